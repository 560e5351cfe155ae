//! The KLI-2113's rules, and the measurement of its exposures.

use pixseq_rules::{Call, Code, Findings, Monitor, RuleBook, RuleError, names};
use pixseq_spec::{Hertz, Ticks};

use super::Step;
use crate::facts::pin::{LOG, TG1};
use crate::facts::{FACTS, OUTPUTS};

const RULES: &str = include_str!("rules.toml");

/// The rules.
pub fn rules() -> Result<RuleBook, RuleError> {
    RuleBook::parse(RULES, &(&*FACTS).into(), &[])
}

/// A monitor of instants that are counted in periods of `clock`, for a part that has `leading_cells`
/// before its first photodiode's.
pub fn monitor(clock: Hertz, leading_cells: u32) -> Result<Monitor, RuleError> {
    let book =
        RuleBook::parse(RULES, &(&*FACTS).into(), &[("leading", &leading_cells.to_string())])?;
    let exposures =
        Exposures { names: Names::find(&book)?, emptied: [None; OUTPUTS], joined: false };
    Monitor::new(book, clock, vec![("exposures", Box::new(exposures))])
}

names!(struct Names { IntervalId: exposure_r, exposure_g, exposure_b, exposure });

/// Measures each colour's exposure, from the later of its LOG's fall and the previous transfer to
/// the fall of TG1. `exposure` is the longest of the three.
struct Exposures {
    names: Names,
    emptied: [Option<Ticks>; OUTPUTS],
    /// Whether an exposure may have begun before the recording did.
    joined: bool,
}

impl Code for Exposures {
    fn restart(&mut self, _now: Ticks, joined: bool) {
        (self.emptied, self.joined) = ([None; OUTPUTS], joined);
    }

    fn call(&mut self, call: &Call<'_>, findings: &mut Findings) -> u64 {
        let (step, names, mut longest) = (Step::of(call), self.names, None);
        let colours = [names.exposure_r, names.exposure_g, names.exposure_b];
        for ((log, colour), emptied) in LOG.into_iter().zip(colours).zip(&mut self.emptied) {
            if let Some(since) = emptied.filter(|_| step.fell(TG1) && !step.was_high(log)) {
                findings.measure(colour, step.now - since);
                longest = longest.max(Some(step.now - since));
            }
            if step.fell(log) || step.fell(TG1) {
                *emptied = Some(step.now);
            }
        }
        if let Some(longest) = longest.filter(|_| !self.joined) {
            findings.measure(names.exposure, longest);
        }
        self.joined &= !step.fell(TG1);
        0
    }
}
