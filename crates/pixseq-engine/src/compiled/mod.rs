//! The netlist as native code, made in process by Cranelift.
//!
//! A sequencer is mostly idle: its registers wait for a timer, and its bus for a host. The engine
//! does no work for the idle parts.
//!
//! - A *group* is the registers and timers of one instance that share a reset. A group is *due*, and
//!   is evaluated at the next clock edge, only after something that it reads has changed.
//! - A *wire* is a sizeable one-bit expression that several groups read. Its value is stored, so its
//!   readers become due only when that value changes, and not whenever one of its operands does.
//! - A running timer is stored as the edge at which it will expire. The *alarm* is the earliest such
//!   edge. When no group is due, nothing can happen before the alarm, and the engine jumps to it.

// This module calls the machine code that it generates.
#![allow(unsafe_code)]

mod cycle;
mod layout;
mod machine_code;
mod ram;
mod state;
mod values;

use std::ops::Range;

use cranelift_codegen::ir::{AbiParam, types};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Module, default_libcall_names};
use pixseq_netlist::{Netlist, mask};

use crate::{Engine, Error, PortSet, Stop};
use layout::{CHANGED, DUE, Layout, Place};
use machine_code::MachineCode;

/// Runs the design in `memory` for up to `limit` edges, and returns how many passed.
type Code = unsafe extern "C" fn(memory: *mut u64, limit: u64) -> u64;

/// What `set` and `get` need to know of a port.
struct Terminal {
    place: Place,
    mask: u128,
    /// The bits of [`DUE`] to set when the port changes.
    readers: u64,
}

/// Runs a netlist as native code.
pub struct Compiled {
    memory: Vec<u64>,
    ports: Vec<Terminal>,
    /// The words of `memory` after [`CHANGED`] that stand for ports beyond the first 64.
    changed_rest: Range<usize>,
    code: Code,
    /// Owns `code`. It is `None` only during `drop`.
    module: Option<JITModule>,
}

fn host_module(verify: bool) -> Result<JITModule, Error> {
    let unsupported = |reason: &dyn ToString| Error::UnsupportedHost(reason.to_string());
    if cfg!(target_endian = "big") {
        return Err(unsupported(&"it is big-endian"));
    }
    let mut flags = settings::builder();
    let verify = if verify { "true" } else { "false" };
    for (name, value) in [("opt_level", "speed"), ("enable_verifier", verify), ("is_pic", "false")]
    {
        flags.set(name, value).map_err(|error| unsupported(&error))?;
    }
    let isa = cranelift_native::builder().map_err(|error| unsupported(&error))?;
    let isa = isa.finish(settings::Flags::new(flags)).map_err(|error| unsupported(&error))?;
    Ok(JITModule::new(JITBuilder::with_isa(isa, default_libcall_names())))
}

impl Compiled {
    /// Compiles `netlist`. Without `jump`, idle edges pass one at a time.
    pub fn new(netlist: &Netlist, watched: &PortSet, jump: bool) -> Result<Self, Error> {
        let layout = Layout::new(netlist, watched);
        // Cranelift's verifier is slow, so it runs only on the variant without jumps, which every
        // test of the engines also compiles.
        let mut module = host_module(cfg!(debug_assertions) && !jump)?;
        let mut context = module.make_context();
        context.func.signature.params = vec![AbiParam::new(types::I64); 2];
        context.func.signature.returns = vec![AbiParam::new(types::I64)];
        let mut scratch = FunctionBuilderContext::new();
        cycle::emit(
            FunctionBuilder::new(&mut context.func, &mut scratch),
            &layout,
            jump,
            module.target_config(),
        );

        let failed = |error| Error::Design(format!("{error:?}"));
        let function =
            module.declare_anonymous_function(&context.func.signature).map_err(failed)?;
        let MachineCode { bytes, alignment } = &*MachineCode::of(&mut context, module.isa())?;
        module.define_function_bytes(function, *alignment, bytes, &[]).map_err(failed)?;
        // This fails where the system forbids making memory executable.
        module.finalize_definitions().map_err(|error| Error::UnsupportedHost(error.to_string()))?;
        // SAFETY: the function was given this signature, in the host's calling convention.
        let code = unsafe {
            std::mem::transmute::<*const u8, Code>(module.get_finalized_function(function))
        };

        let ports = netlist.ports().iter().zip(&layout.ports).zip(&netlist.flat().ports);
        let ports = ports.map(|((port, &place), &node)| Terminal {
            place,
            mask: mask(port.width),
            readers: layout.readers[node],
        });
        let mut compiled = Self {
            ports: ports.collect(),
            changed_rest: CHANGED + 1..CHANGED + layout.changed_words,
            memory: layout.memory,
            code,
            module: Some(module),
        };
        // A run of no edges computes the outputs at power-on.
        compiled.call(0);
        Ok(compiled)
    }

    #[inline]
    fn call(&mut self, limit: u64) -> Stop {
        // SAFETY: `memory` is from the layout that the code was made for, and the code uses only
        // that layout's places.
        let edges = unsafe { (self.code)(self.memory.as_mut_ptr(), limit) };
        let rest = &self.memory[self.changed_rest.clone()];
        Stop { edges, changed: PortSet::from_words(self.memory[CHANGED], rest) }
    }
}

impl Engine for Compiled {
    #[inline]
    fn set(&mut self, port: usize, value: u128) {
        let Terminal { place, mask, readers } = self.ports[port];
        if place.read(&self.memory) != value & mask {
            place.write(&mut self.memory, value & mask);
            self.memory[DUE] |= readers;
        }
    }

    #[inline]
    fn get(&self, port: usize) -> u128 {
        self.ports[port].place.read(&self.memory)
    }

    #[inline]
    fn run(&mut self, limit: u64) -> Stop {
        if limit == 0 { Stop::default() } else { self.call(limit) }
    }
}

impl Drop for Compiled {
    fn drop(&mut self) {
        if let Some(module) = self.module.take() {
            // SAFETY: `code` is the only pointer into the module, and is not called again.
            unsafe { module.free_memory() }
        }
    }
}
