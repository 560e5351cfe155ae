//! Structs that travel on one signal, and signal values as plain numbers.

use rust_hdl::prelude::*;

/// A type that a port can carry: `Bit`, `Bits<N>`, or a struct declared with [`record!`].
///
/// [`record!`]: crate::record
pub trait Value: Synth {
    /// The members of a record, lowest bits first. `Bit` and `Bits<N>` have none.
    const MEMBERS: &'static [Member] = &[];

    /// The member at this position as a number. A type without members gives its whole value.
    fn member(&self, position: usize) -> u128;

    /// Sets that member to the low bits of `number`.
    fn set_member(&mut self, position: usize, number: u128);
}

/// One member of a record.
#[derive(Clone, Copy, Debug)]
pub struct Member {
    /// Its name in Rust. In Verilog this follows the signal's name and an underscore.
    pub name: &'static str,
    /// Its width.
    pub bits: usize,
    /// The lines of its doc comment.
    pub doc: &'static [&'static str],
}

impl Value for Bit {
    fn member(&self, _: usize) -> u128 {
        (*self).into()
    }

    fn set_member(&mut self, _: usize, number: u128) {
        *self = number & 1 == 1;
    }
}

impl<const N: usize> Value for Bits<N> {
    #[inline(never)]
    fn member(&self, _: usize) -> u128 {
        self.to_u128()
    }

    #[inline(never)]
    fn set_member(&mut self, _: usize, number: u128) {
        let number = number & (u128::MAX >> 128_usize.saturating_sub(N));
        *self = u64::try_from(number).map_or_else(|_| number.to_bits(), Bits::from);
    }
}

/// Declares a struct of `Bit`s and `Bits<N>`s that a signal or a [`Reg`](crate::Reg) can hold.
///
/// Read a member with `self.signal.val().member`, and assign it with `self.signal.next.member`. In
/// Verilog each member is a net of its own, `signal_member`, with the member's doc comment. A
/// module has input ports only for the members that it reads or passes on.
///
/// ```
/// use rust_hdl::prelude::*;
///
/// pixseq_netlist::record! {
///     /// A row, and what to do with it.
///     pub struct Order {
///         /// The row's address.
///         row: Bits<11>,
///         /// Read the row. Low only clears it.
///         read: Bit,
///     }
/// }
/// assert_eq!(Order::BITS, 12);
/// ```
#[macro_export]
macro_rules! record {
    (
        $(#[doc = $doc:literal])+
        $vis:vis struct $name:ident $(<$(const $param:ident: usize),+>)? {
            $($(#[doc = $member_doc:literal])* $member:ident: $type:ty,)+
        }
    ) => {
        $(#[doc = $doc])+
        #[derive(Clone, Copy, Debug, Default, PartialEq)]
        $vis struct $name $(<$(const $param: usize),+>)? {
            $($(#[doc = $member_doc])* pub $member: $type,)+
        }

        // `#[hdl_gen]` calls these two methods to find out which member a block refers to.
        $crate::macro_support::paste! {
            #[doc(hidden)]
            #[allow(dead_code)]
            impl $(<$(const $param: usize),+>)? $name $(<$($param),+>)? {
                $(
                    #[inline]
                    pub fn [<get_my_width_ $member>](&self) -> usize {
                        <$type as Synth>::BITS
                    }

                    #[inline]
                    pub fn [<get_my_offset_ $member>](&self) -> usize {
                        $crate::macro_support::offset(<Self as $crate::Value>::MEMBERS, stringify!($member))
                    }
                )+
            }
        }

        impl $(<$(const $param: usize),+>)? $crate::Value for $name $(<$($param),+>)? {
            const MEMBERS: &'static [$crate::Member] = &[$($crate::Member {
                name: stringify!($member),
                bits: <$type as Synth>::BITS,
                doc: &[$($member_doc),*],
            }),+];

            fn member(&self, position: usize) -> u128 {
                [$(&self.$member as &dyn $crate::macro_support::Number),+][position].get()
            }

            fn set_member(&mut self, position: usize, number: u128) {
                [$(&mut self.$member as &mut dyn $crate::macro_support::Number),+][position].set(number)
            }
        }

        impl $(<$(const $param: usize),+>)? Synth for $name $(<$($param),+>)? {
            const BITS: usize = 0 $(+ <$type as Synth>::BITS)+;

            fn descriptor() -> TypeDescriptor {
                $crate::macro_support::descriptor(<Self as $crate::Value>::MEMBERS)
            }

            fn vcd(self) -> VCDValue {
                VCDValue::String(self.verilog().to_string())
            }

            fn verilog(self) -> VerilogLiteral {
                let member = |position| $crate::Value::member(&self, position);
                $crate::macro_support::packed(<Self as $crate::Value>::MEMBERS, &member)
            }
        }
    };
}

/// The name under which a record describes its type to the lowering.
pub(crate) const RECORD: &str = "record";

/// A member of any width, for [`record!`].
pub trait Number {
    /// Its value.
    fn get(&self) -> u128;

    /// Sets it to the low bits of `number`.
    fn set(&mut self, number: u128);
}

impl<T: Value> Number for T {
    fn get(&self) -> u128 {
        self.member(0)
    }

    fn set(&mut self, number: u128) {
        self.set_member(0, number);
    }
}

/// The position of the lowest bit of the member `name`.
pub fn offset(members: &[Member], name: &str) -> usize {
    members.iter().take_while(|member| member.name != name).map(|member| member.bits).sum()
}

/// Describes a record. rust-hdl has no place for a comment, so it goes where a type's name would.
pub fn descriptor(members: &[Member]) -> TypeDescriptor {
    let field = |member: &Member| {
        let name = crate::primitives::prose(member.doc);
        let kind = TypeDescriptor { name, kind: TypeKind::Bits(member.bits) };
        Box::new(TypeField { fieldname: member.name.to_owned(), kind })
    };
    let kind = TypeKind::Composite(members.iter().map(field).collect());
    TypeDescriptor { name: RECORD.to_owned(), kind }
}

/// The low 128 bits of a record. The lowering refuses a constant record that has more.
pub fn packed(members: &[Member], value: &dyn Fn(usize) -> u128) -> VerilogLiteral {
    let from_the_top = members.iter().enumerate().rev();
    let append = |bits: u128, (position, member): (_, &Member)| {
        bits.unbounded_shl(member.bits as u32) | value(position)
    };
    from_the_top.fold(0, append).into()
}
