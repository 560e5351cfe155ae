//! Reading and writing the ports of a live rust-hdl design, which a probe cannot do.

use crate::Domain;
use rust_hdl::prelude::*;

/// A top-level design whose ports the reference engine can reach. Implement it with [`ports!`].
///
/// [`ports!`]: crate::ports
pub trait Ports: Block + Sized {
    /// The design's clock and reset.
    fn clock(&mut self) -> &mut Signal<In, Domain>;

    /// Every other port, in any order.
    fn accessors() -> Vec<Accessor<Self>>;
}

/// The way to one port of a design `B`.
pub struct Accessor<B> {
    /// The field as Rust spells it, such as `s_axi.awaddr`.
    pub field: &'static str,
    /// Reads the port.
    pub get: fn(&B) -> u128,
    /// Writes the port.
    pub set: fn(&mut B, u128),
}

impl<B> Accessor<B> {
    /// The port's name in the netlist.
    pub fn name(&self) -> String {
        let words = self.field.split(['.', '[', ']', ' ', '\n']).filter(|word| !word.is_empty());
        words.collect::<Vec<_>>().join("_")
    }
}

/// A type that a top-level port can carry: `Bit` or `Bits<N>`.
pub trait PinValue: Synth {
    /// The value as a number.
    fn to_number(self) -> u128;

    /// The low bits of `number`.
    fn from_number(number: u128) -> Self;
}

impl PinValue for Bit {
    #[inline]
    fn to_number(self) -> u128 {
        self.into()
    }

    #[inline]
    fn from_number(number: u128) -> Self {
        number & 1 == 1
    }
}

impl<const N: usize> PinValue for Bits<N> {
    #[inline]
    fn to_number(self) -> u128 {
        self.to_u128()
    }

    #[inline]
    fn from_number(number: u128) -> Self {
        let number = number & (u128::MAX >> 128_usize.saturating_sub(N));
        u64::try_from(number).map_or_else(|_| number.to_bits(), Bits::from)
    }
}

/// A signal that can be a top-level port.
pub trait Pin {
    /// The value last written or computed.
    fn read(&self) -> u128;

    /// Sets the value that the design sees when it next settles.
    fn write(&mut self, value: u128);
}

impl<D: rust_hdl::prelude::Direction, T: PinValue> Pin for Signal<D, T> {
    #[inline]
    fn read(&self) -> u128 {
        self.next.to_number()
    }

    #[inline]
    fn write(&mut self, value: u128) {
        self.next = T::from_number(value);
    }
}

/// Implements [`Ports`] for a design with a `clock` field, given all its other ports.
///
/// The reference engine checks the list against the netlist and names any port that is missing.
///
/// ```
/// use pixseq_netlist::{Domain, Reg, dff_setup, ports};
/// use rust_hdl::prelude::*;
///
/// #[derive(LogicBlock, Default)]
/// struct Delay {
///     clock: Signal<In, Domain>,
///     sample: Signal<In, Bits<8>>,
///     delayed: Signal<Out, Bits<8>>,
///     held: Reg<Bits<8>>,
/// }
///
/// impl Logic for Delay {
///     #[hdl_gen]
///     fn update(&mut self) {
///         dff_setup!(self, clock, held);
///         self.held.d.next = self.sample.val();
///         self.delayed.next = self.held.q.val();
///     }
/// }
///
/// // Members of bundles and arrays are written `s_axi.awaddr` and `lanes[0]`.
/// ports!(Delay { sample, delayed });
/// ```
#[macro_export]
macro_rules! ports {
    ($design:ty { $($($field:ident $([$index:literal])?).+),* $(,)? }) => {
        impl $crate::Ports for $design {
            fn clock(
                &mut self,
            ) -> &mut ::rust_hdl::prelude::Signal<::rust_hdl::prelude::In, $crate::Domain> {
                &mut self.clock
            }

            fn accessors() -> Vec<$crate::Accessor<Self>> {
                vec![$($crate::Accessor {
                    field: stringify!($($field $([$index])?).+),
                    get: |design: &Self| $crate::Pin::read(&design$(.$field $([$index])?)+),
                    set: |design: &mut Self, value| {
                        $crate::Pin::write(&mut design$(.$field $([$index])?)+, value)
                    },
                }),*]
            }
        }
    };
}
