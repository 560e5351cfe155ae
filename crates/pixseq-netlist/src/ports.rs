//! Reading and writing the ports of a running rust-hdl design by name, which a probe cannot do.

use rust_hdl::prelude::*;

use crate::ir::Module;
use crate::{Domain, Error, Member, Netlist, Value};

/// A design that the reference engine can run, and that a [`Circuit`](crate::Circuit) can hold.
/// Implement it with [`ports!`](crate::ports).
pub trait Ports: Block {
    /// The design's modules. Each instantiates only those before it, and the last is the top.
    fn modules(&self) -> Result<Vec<Module>, Error>;

    /// The design's clock and reset.
    fn clock(&mut self) -> &mut Signal<In, Domain>;

    /// Finds any other port by its name in the netlist. `part` counts the nets of a port that has
    /// several, and is 0 for every other.
    fn find(&self, port: &str, part: usize) -> Option<Place>;

    /// The value last written to a port, or computed for it.
    fn get(&self, port: Place) -> u128;

    /// Sets the value that the design sees at an input when it next settles.
    fn set(&mut self, port: Place, value: u128);

    /// The design, lowered and checked.
    fn netlist(&self) -> Result<Netlist, Error> {
        Netlist::new(self.modules()?)
    }
}

/// Where a design keeps one of its ports, from [`Ports::find`].
#[derive(Clone, Copy, Debug)]
pub struct Place {
    /// The position of the signal among those of the design.
    pub signal: usize,
    /// The position of the member, if the signal carries a record.
    pub member: usize,
}

/// A signal of any type and direction, for [`ports!`](crate::ports).
pub trait AnySignal {
    /// [`Value::MEMBERS`] of its type.
    fn members(&self) -> &'static [Member];

    /// As [`Ports::get`].
    fn get(&self, member: usize) -> u128;

    /// As [`Ports::set`].
    fn set(&mut self, member: usize, value: u128);
}

impl<D: Direction, T: Value> AnySignal for Signal<D, T> {
    fn members(&self) -> &'static [Member] {
        T::MEMBERS
    }

    fn get(&self, member: usize) -> u128 {
        self.next.member(member)
    }

    fn set(&mut self, member: usize, value: u128) {
        self.next.set_member(member, value);
    }
}

/// Finds `port` among `signals`, each of which comes with its path as Rust spells it.
pub fn find(signals: &[(&str, &dyn AnySignal)], port: &str) -> Option<Place> {
    signals.iter().enumerate().find_map(|(signal, (path, any))| {
        let words = path.split(['.', '[', ']', ' ', '\n']).filter(|word| !word.is_empty());
        let member = match port.strip_prefix(&words.collect::<Vec<_>>().join("_"))? {
            "" => any.members().is_empty().then_some(0)?,
            rest => any.members().iter().position(|it| rest.strip_prefix('_') == Some(it.name))?,
        };
        Some(Place { signal, member })
    })
}

/// Implements [`Ports`] for a design with a `clock` field, given all its other ports.
///
/// Whatever runs the design checks the list against the netlist, and names a port that is missing.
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
/// // Signals in interfaces and arrays are written `s_axi.awaddr` and `lanes[0]`.
/// ports!(Delay { sample, delayed });
/// ```
#[macro_export]
macro_rules! ports {
    ($design:ident $(<$($param:ident),+>)? { $($($field:ident $([$index:literal])?).+),* $(,)? }) => {
        impl $(<$(const $param: usize),+>)? $crate::Ports for $design $(<$($param),+>)? {
            fn modules(&self) -> Result<Vec<$crate::ir::Module>, $crate::Error> {
                $crate::macro_support::modules(self)
            }

            fn clock(&mut self) -> &mut Signal<In, $crate::Domain> {
                &mut self.clock
            }

            fn find(&self, port: &str, part: usize) -> Option<$crate::Place> {
                $crate::macro_support::find(
                    &[$((stringify!($($field $([$index])?).+), &self$(.$field $([$index])?)+)),*],
                    port,
                )
                .filter(|_| part == 0)
            }

            fn get(&self, port: $crate::Place) -> u128 {
                [$(&self$(.$field $([$index])?)+ as &dyn $crate::macro_support::AnySignal),*]
                    [port.signal]
                    .get(port.member)
            }

            fn set(&mut self, port: $crate::Place, value: u128) {
                let mut signals = 0..;
                $(if signals.next() == Some(port.signal) {
                    let signal = &mut self$(.$field $([$index])?)+;
                    return $crate::macro_support::AnySignal::set(signal, port.member, value);
                })*
            }
        }
    };
}
