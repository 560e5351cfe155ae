//! Hardware that knows no sensor.

mod adc_strobe;
mod clamp;
mod counter;
mod deep_memory;
mod frame_control;
mod frame_flags;
mod phase_timer;
mod rolling_shutter;
mod serialiser;
mod spi_master;
mod stream;
mod synchroniser;

pub(crate) use adc_strobe::{AdcStrobe, code_bits};
pub(crate) use clamp::{Clamp, MARGIN_BITS, margin_sign};
pub(crate) use counter::Counter;
pub(crate) use deep_memory::DeepMemory;
pub(crate) use frame_control::{FrameControl, FrameLink, FrameOrders, HostSide};
pub(crate) use frame_flags::FrameFlags;
pub(crate) use phase_timer::PhaseTimer;
pub(crate) use rolling_shutter::RollingShutter;
pub(crate) use serialiser::Serialiser;
pub(crate) use spi_master::SpiMaster;
pub(crate) use stream::{AxiStream, BeatSource, StreamOutput};
pub(crate) use synchroniser::Synchroniser;

use pixseq_plan::{Control, Plan};

use crate::hdl::*;

/// A timer for the settings `names`. Fixed settings need only as many bits as their values have.
pub(crate) fn timer_for<const N: usize>(plan: &Plan, names: &[&str]) -> Timer<N> {
    timer_up_to(plan, names.iter().map(|&name| plan.settings[name]).max().unwrap_or(0))
}

/// A timer for a sequence whose phases last as long as the settings `names`.
pub(crate) fn phase_timer<const N: usize, const LENGTHS: usize>(
    plan: &Plan,
    names: [&str; LENGTHS],
) -> PhaseTimer<N, LENGTHS> {
    PhaseTimer::new(plan, names.map(|name| plan.settings[name]))
}

/// A timer for what comes to `longest` with the plan's settings.
pub(crate) fn timer_up_to<const N: usize>(plan: &Plan, longest: u64) -> Timer<N> {
    match plan.control {
        Control::Axi => Timer::default(),
        Control::Fixed => timer_of(longest),
    }
}

/// A block that only a core with registers has, as a list of one or none. Fixed settings need no
/// guard, since the planner has checked them.
pub(crate) fn with_registers<T>(plan: &Plan, guard: fn(&Plan) -> T) -> Vec<T> {
    (plan.control == Control::Axi).then(|| guard(plan)).into_iter().collect()
}

/// A timer with just enough bits for `longest`.
pub(crate) fn timer_of<const N: usize>(longest: u64) -> Timer<N> {
    Timer::new((u64::BITS - longest.leading_zeros()) as usize)
}
