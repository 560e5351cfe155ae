//! Blocks that any sensor's readout can use.

mod checksum;
mod clamp;
mod counter;
mod deep_memory;
mod frame_control;
mod frame_flags;
mod pacer;
mod rolling_shutter;
mod serialiser;
mod spi_master;
mod step_timer;
mod synchroniser;
mod table_banks;

use checksum::Checksum;
pub use clamp::{Clamp, MARGIN_BITS, margin_sign};
pub use counter::Counter;
pub use deep_memory::DeepMemory;
pub(crate) use frame_control::{Cues, FrameControl, HostOrders};
pub use frame_control::{FrameOrders, FrameReport};
pub use frame_flags::FrameFlags;
pub use pacer::{Pacer, Start};
pub use rolling_shutter::{RollingShutter, Slot};
pub use serialiser::Serialiser;
pub use spi_master::{SpiMaster, SpiPins};
pub use step_timer::StepTimer;
pub use synchroniser::Synchroniser;
pub use table_banks::{TableBanks, bank_bits, banked};

use pixseq_plan::Control;

use crate::hdl::*;

/// A timer for a setting whose planned value is `planned`.
pub fn timer_for<const N: usize>(plan: &Plan, planned: Bits<N>) -> Timer<N> {
    timer_up_to(plan, planned.to_u64())
}

/// A timer whose longest interval is `longest` with the plan's settings. With registers it has all
/// `N` bits. With fixed settings it has only as many as `longest` needs.
pub fn timer_up_to<const N: usize>(plan: &Plan, longest: u64) -> Timer<N> {
    match plan.control {
        Control::Axi => Timer::default(),
        Control::Fixed => timer_of(longest),
    }
}

/// A timer with just enough bits for `longest`.
pub fn timer_of<const N: usize>(longest: u64) -> Timer<N> {
    Timer::new((u64::BITS - longest.leading_zeros()) as usize)
}

/// A block that guards against bad settings, as a list of one or none. Only a core with registers
/// has it, since the planner has checked fixed settings already.
pub fn with_registers<T>(plan: &Plan, guard: impl FnOnce() -> T) -> Vec<T> {
    (plan.control == Control::Axi).then(guard).into_iter().collect()
}
