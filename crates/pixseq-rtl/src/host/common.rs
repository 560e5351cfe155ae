//! The registers that every core has. Addresses from 0x030 up belong to the sensor.

use std::collections::BTreeMap;

use anyhow::Result;
use pixseq_spec::Seconds;

use crate::hdl::*;
use crate::{Bank, Field, Register, RegisterMap};

record! {
    /// The commands and switches of the common registers.
    pub(crate) struct Commands {
        commit: Bit,
        trigger: Bit,
        abort: Bit,
        clear_overflow: Bit,
        enable: Bit,
        power_off: Bit,
    }
}

record! {
    /// What the common registers show.
    pub(crate) struct Status {
        powered: Bit,
        flushed: Bit,
        busy: Bit,
        ready: Bit,
        commit_pending: Bit,
        overflow: Bit,
        off: Bit,
        limited: Bit,
        frames: Bits<32>,
        missed_triggers: Bits<32>,
        lost_frames: Bits<16>,
    }
}

/// Identity, control, status and counters. `sensor` is the four characters that name the sensor.
#[rustfmt::skip]
pub(crate) fn bank(plan: &Plan, sensor: [u8; 4]) -> Result<Bank> {
    let word = |name, about| Field::new(0, name, 32, about);
    let alone = |address, field: Field| Register::read(address, &field.name.clone(), vec![field]);
    let clock_hz = plan.clock.nearest(Seconds::us(1_000_000)).0;
    let has_real_adc = plan.adc.as_ref().is_some_and(|adc| adc.runs_freely);
    let options = plan.config.options() | if has_real_adc { RegisterMap::REAL_ADC } else { 0 };
    let registers = vec![
        alone(0x000, word("id", "\"PXSQ\" in ASCII, first letter in the top byte").identity(*b"PXSQ")),
        alone(0x004, word("sensor", "Four ASCII characters that name the sensor").identity(sensor)),
        alone(0x008, word("map_version", "Version of this register map").constant(RegisterMap::VERSION.into())),
        alone(0x00c, word("clock_hz", "The clock that the reset values were planned for, to the nearest hertz").constant(clock_hz)),
        Register::live(0x010, "control", vec![
            Field::bit(0, "enable", "Frames are taken only while this bit and the run input are both high").resetting_to(1),
        ]),
        Register::pulse(0x014, "command", vec![
            Field::bit(0, "commit", "Apply all shadowed registers together, between frames"),
            Field::bit(1, "trigger", "Has the same effect as a rising edge of the trigger input"),
            Field::bit(2, "abort", "Has the same effect as a pulse on the abort input"),
            Field::bit(3, "clear_overflow", "Clear status.overflow"),
        ]),
        Register::read(0x018, "status", vec![
            Field::bit(0, "powered", "power_good is high"),
            Field::bit(1, "flushed", "The power-up sequence is over"),
            Field::bit(2, "busy", "A frame is being exposed or read"),
            Field::bit(3, "ready", "A trigger would be accepted"),
            Field::bit(4, "commit_pending", "A commit is waiting for the end of a frame"),
            Field::bit(5, "overflow", "The pixel stream has dropped a beat"),
            Field::bit(6, "off", "power_good is high, but a shutdown has put every sensor pin at its idle level"),
            Field::bit(7, "limited", "A setting has been held at its limit since the last commit; the limits register says which"),
        ]),
        alone(0x01c, word("frames", "The number of frames read to their end; wraps")),
        alone(0x020, word("missed_triggers", "The number of triggers that came while the core was not ready; wraps")),
        Register::live(0x024, "shutdown", vec![
            Field::bit(0, "power_off", "1: shut the sensor down after the frame in progress. 0: start it up"),
        ]),
        alone(0x028, Field::new(0, "lost_frames", 16, "The number of free-running frames, or a line sensor's lines, that were due and were not taken, as around a commit; wraps")),
        alone(RegisterMap::OPTIONS, word("options", "Which optional hardware the core has, and so which further registers").constant(options.into())),
    ];
    Bank::new("common_registers", registers, &BTreeMap::new())
}
