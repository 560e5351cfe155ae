//! Says why no frame comes.

use anyhow::Result;
use pixseq_plan::Refusal;
use pixseq_spec::words::counted;

use super::{Camera, Subject};
use crate::device::ADC_FIX;
use crate::{ADC_FAULT, refusal};

/// A field of the core, the value at which it keeps frames from coming, what that means after the
/// words "the board", and what to do.
const FLAGS: [(&str, u64, &str, &str); 5] = [
    ("power_off", 1, "has its sensor shut down", "run `pixseq device power on`"),
    ("enable", 0, "has been stopped", "run `pixseq device start`"),
    ("awaits_trigger", 1, "waits for a trigger within its frame", "run `pixseq device step`"),
    (
        "in_sync",
        0,
        "has no pulses on sync_in that are one frame period apart",
        "check the wire from the leader's sync_out, and give both the same frame_period",
    ),
    (
        "adc_ready",
        0,
        "has an ADC that is not ready",
        "check the ADC's supplies, or use a longer --wait",
    ),
];

/// A field that counts a fault, what has happened after the words "the board", and what to do.
const COUNTS: [(&str, &str, &str); 2] = [
    (
        "sync_losses",
        "has lost its sync pulses, and frames with them,",
        "check the wire to sync_in, unless the leader was reset or given another period",
    ),
    (
        "encoder_errors",
        "has lost its place in the scan, as both of the encoder's channels changed at once,",
        "check the encoder's wires for noise",
    ),
];

impl Camera {
    /// The faults that the core has found in its ADC, its sensor, its sync line and its encoder.
    /// Frames may come in spite of them.
    pub fn faults(&mut self) -> Result<Vec<Refusal>> {
        let Some(core) = &mut self.board.core else { return Ok(Vec::new()) };
        let (state, flags) = (core.device.state()?, self.sensor.fault_flags());
        let fault = |(name, _): &(String, u64)| {
            if name == "adc_fault" {
                return Some(refusal(ADC_FAULT, ADC_FIX));
            }
            let about = core.device.about(name).filter(|_| flags.contains(&name.as_str()))?;
            let message = format!("has a sensor that does not answer properly ({name}: {about})");
            Some(refusal(
                message,
                "check the sensor's supplies, its clock and the wires of its outputs",
            ))
        };
        let counts = COUNTS.iter().filter_map(|&(field, what, fix)| {
            let (_, count) = state.iter().find(|(name, count)| name == field && *count > 0)?;
            Some(refusal(format!("{what} {} since it started", counted(*count, "time")), fix))
        });
        let faults = state.iter().filter(|(_, value)| *value == 1).filter_map(fault);
        Ok(faults.chain(counts).collect())
    }

    /// What keeps the sensor from giving frames.
    fn sensor_obstacles(&mut self, power_good: bool, run: bool) -> Result<Vec<Refusal>> {
        let state = self.board.core.as_mut().map(|core| core.device.state()).transpose()?;
        let is = |name: &str, value| state.iter().flatten().any(|it| it.0 == name && it.1 == value);
        let mut found = Vec::new();
        if !power_good {
            let fix =
                "bring up the sensor's supplies and raise power_good; --test-pattern needs neither";
            found.push(refusal("has power_good low", fix));
        }
        if !run {
            found
                .push(refusal("has its input run low", "raise run; the wiring page gives its pin"));
        }
        // An ADC is not set up until there is power.
        let is_running = power_good && !is("power_off", 1);
        let flags = FLAGS.iter().filter(|flag| is_running || flag.0 != "adc_ready");
        found.extend(flags.filter(|it| is(it.0, it.1)).map(|it| refusal(it.2, it.3)));
        found.extend(self.faults()?);
        if is_running && is("flushed", 0) {
            found.push(refusal("has not finished its sensor's start-up", "use a longer --wait"));
        }
        if self.label().is_triggered && self.label().geometry.numbers_lines() {
            let fix = "move the object onward, and check encoder.direction; after a rewind, `pixseq device abort` starts afresh";
            found.push(refusal("waits for its encoder", fix));
        } else if self.label().is_triggered {
            let fix = "give its input trigger an edge, or run `pixseq device trigger`; --wait gives more time";
            found.push(refusal("waits for a trigger", fix));
        }
        let budget = self.budget(self.label());
        if !budget.fits() {
            let fix = "apply smaller or slower frames, or for a still scene use --strips";
            found.push(refusal(format!("cannot send a whole frame ({})", budget.verdict()), fix));
        }
        Ok(found)
    }

    /// Why no whole frame came in `seconds` of the board's time: that fact, and then every cause
    /// that the board shows.
    pub fn diagnose(&mut self, seconds: f64) -> Result<Refusal> {
        let mut causes = Vec::new();
        if let Some(state) = self.board.link_state()? {
            causes.extend(state.fault().map(|(message, fix)| refusal(message, fix)));
            if self.subject == Subject::Sensor {
                causes.extend(self.sensor_obstacles(state.power_good, state.run)?);
            }
        }
        let fix = match (causes.is_empty(), self.losses.is_clean()) {
            (false, _) => "mend what follows, and try again",
            (true, true) => "use a longer --wait, and try --test-pattern to test the link alone",
            (true, false) => "check the cable, and try --test-pattern to test the link alone",
        };
        let time = pixseq_spec::words::brief_seconds(seconds);
        let first = self.losses.first.as_ref().map_or(String::new(), |first| format!("; {first}"));
        let mut all = refusal(format!("sent no whole frame in {time}{first}"), fix);
        all.0.extend(causes.into_iter().flat_map(|cause| cause.0));
        Ok(all)
    }
}
