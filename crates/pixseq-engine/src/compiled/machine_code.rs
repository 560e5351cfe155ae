//! Turns a function into machine code, and remembers the results.
//!
//! Optimising a design takes longer than many a simulation of it. Photon transfer runs one design
//! dozens of times, and a test suite runs many designs that differ only in their reset values.

use std::collections::VecDeque;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, Mutex, PoisonError};

use cranelift_codegen::Context;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::isa::TargetIsa;
use sha2::{Digest, Sha256};

use crate::Error;

/// How many functions are remembered. The code of a core takes about 60 kB.
const REMEMBERED: usize = 64;

/// The functions that were last used, the latest first.
static RECENT: Mutex<VecDeque<(Fingerprint, Arc<MachineCode>)>> = Mutex::new(VecDeque::new());

/// The SHA-256 of a function's instructions.
type Fingerprint = [u8; 32];

/// A function that refers to nothing outside itself, and so can be copied to any address.
pub(super) struct MachineCode {
    pub bytes: Vec<u8>,
    pub alignment: u64,
}

impl MachineCode {
    /// The code of the function in `context`. `host` must be the same processor in every call.
    pub fn of(context: &mut Context, host: &dyn TargetIsa) -> Result<Arc<Self>, Error> {
        let recent = || RECENT.lock().unwrap_or_else(PoisonError::into_inner);
        let fingerprint = fingerprint(context);
        let known = recent().iter().find(|entry| entry.0 == fingerprint).map(|it| it.1.clone());
        let code = match known {
            Some(code) => code,
            None => Arc::new(Self::compile(context, host)?),
        };
        let mut recent = recent();
        recent.retain(|entry| entry.0 != fingerprint);
        recent.push_front((fingerprint, code.clone()));
        recent.truncate(REMEMBERED);
        Ok(code)
    }

    fn compile(context: &mut Context, host: &dyn TargetIsa) -> Result<Self, Error> {
        let compiled = context.compile(host, &mut ControlPlane::default());
        let buffer = &compiled.map_err(|error| Error::Design(format!("{:?}", error.inner)))?.buffer;
        if !buffer.relocs().is_empty() {
            return Err(Error::UnsupportedHost("its code needs a support library".to_owned()));
        }
        Ok(Self { bytes: buffer.data().to_vec(), alignment: buffer.alignment.into() })
    }
}

fn fingerprint(context: &Context) -> Fingerprint {
    /// Collects what is hashed, since SHA-256 is slow on a few bytes at a time.
    struct Bytes(Vec<u8>);

    impl Hasher for Bytes {
        fn write(&mut self, bytes: &[u8]) {
            self.0.extend_from_slice(bytes);
        }

        fn finish(&self) -> u64 {
            0
        }
    }

    // The stencil is all of a function that its machine code depends on.
    let mut bytes = Bytes(Vec::new());
    context.func.stencil.hash(&mut bytes);
    Sha256::digest(bytes.0).into()
}

#[cfg(test)]
mod tests {
    use cranelift_codegen::cursor::{Cursor, FuncCursor};
    use cranelift_codegen::ir::{AbiParam, InstBuilder, types};
    use cranelift_module::Module;

    use super::*;

    /// The code of a function that returns `value`.
    fn returning(value: usize) -> Arc<MachineCode> {
        let module = super::super::host_module(true).unwrap();
        let mut context = module.make_context();
        context.func.signature.returns.push(AbiParam::new(types::I64));
        let block = context.func.dfg.make_block();
        let mut cursor = FuncCursor::new(&mut context.func);
        cursor.insert_block(block);
        let value = cursor.ins().iconst(types::I64, value as i64);
        cursor.ins().return_(&[value]);
        MachineCode::of(&mut context, module.isa()).unwrap()
    }

    #[test]
    fn code_is_reused_only_for_the_same_function_and_only_while_it_is_recent() {
        let (one, two) = (returning(1), returning(2));
        assert_ne!(one.bytes, two.bytes);
        assert!(Arc::ptr_eq(&one, &returning(1)));
        // These push out the function that was used least recently.
        (0..REMEMBERED - 1).for_each(|index| _ = returning(100 + index));
        assert!(Arc::ptr_eq(&one, &returning(1)));
        assert!(!Arc::ptr_eq(&two, &returning(2)));
    }
}
