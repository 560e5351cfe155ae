//! The MT9M413's rules, and the measurement of its rolling exposure.

use std::collections::HashMap;

use pixseq_rules::{Call, Code, Findings, IntervalId, Monitor, Named, RuleBook, RuleError};
use pixseq_spec::{Hertz, Ticks};

use crate::facts::FACTS;
use crate::facts::pin::{PG_N, ROW_ADDR, TX_N};

/// The rules.
pub fn rules() -> Result<RuleBook, RuleError> {
    RuleBook::parse(include_str!("rules.toml"), &(&*FACTS).into(), &[])
}

/// A monitor of instants that are counted in periods of `clock`, which is SYSCLK.
pub fn monitor(clock: Hertz) -> Result<Monitor, RuleError> {
    let book = rules()?;
    let exposure = IntervalId::find(&book, "exposure")?;
    let rolling = Rolling { exposure, converted: HashMap::new(), last_exposure: None };
    Monitor::new(book, clock, vec![("rolling", Box::new(rolling))])
}

/// In ERS mode a row's exposure lasts from one conversion to its next. It is measured only if the
/// row is then shifted out, since a row that is not was only being cleared.
struct Rolling {
    exposure: IntervalId,
    /// When each row was last converted, since the shutter pins last changed.
    converted: HashMap<u32, Ticks>,
    last_exposure: Option<Ticks>,
}

impl Code for Rolling {
    fn restart(&mut self, _now: Ticks, _joined: bool) {
        (self.converted, self.last_exposure) = Default::default();
    }

    fn call(&mut self, call: &Call<'_>, findings: &mut Findings) -> u64 {
        let [shutter_changes, shift_begins, row_starts] = call.conditions();
        if shutter_changes {
            self.converted.clear();
        }
        let ended = self.last_exposure.take_if(|_| shift_begins || row_starts);
        if let Some(exposure) = ended.filter(|_| shift_begins) {
            findings.measure(self.exposure, exposure);
        }
        if row_starts && call.after[PG_N] != 0 && call.after[TX_N] == 0 {
            let previous = self.converted.insert(call.after[ROW_ADDR], call.now);
            self.last_exposure = previous.map(|previous| call.now - previous);
        }
        0
    }
}
