//! Finds the pins that never move in a trace, although they must.
//!
//! Rules judge edges, so a pin that is stuck, or a probe that has come off, may break none. Yet a
//! pin may rightly rest for as long as a capture lasts. A bit that never moves is therefore a
//! *suspect*, and the other bits are its *witnesses*. It is cleared if the configured design has a
//! stretch in which that bit stays at that level while each witness changes about as often.

mod activity;
mod reference;
mod search;

use anyhow::Result;
use pixseq_plan::Plan;
use pixseq_sim::Design;
use pixseq_spec::{Part, Role};

pub(crate) use activity::Activity;
use activity::{Bit, Bits};

use crate::Time;
use crate::pins::Signals;
use crate::rehearsal::SharedRehearsal;

/// Why a suspect is at fault.
#[derive(Clone, Copy)]
enum Finding {
    /// The bit `witness` changes more often in the trace than the suspect would let it.
    Outrun {
        witness: usize,
        changes: u64,
    },
    NeverAtLevel,
    /// The trace has a start-up, in which the suspect would have moved.
    MissesStartUp,
    /// No other pin moves from frame to frame, and a whole frame has gone by.
    Overdue,
}

/// A bit that never moves in the trace.
#[derive(Clone)]
struct Suspect {
    bit: usize,
    level: bool,
    finding: Option<Finding>,
    /// The shortest time for which the design takes the bit to the other level.
    shortest_pulse: Option<Time>,
    /// How often each of its witnesses changes in the trace. It is 0 for any other bit.
    testimony: Vec<u64>,
}

impl Suspect {
    fn new(bit: usize, level: bool) -> Self {
        Self { bit, level, finding: None, shortest_pulse: None, testimony: Vec::new() }
    }
}

#[derive(Default)]
pub(crate) struct Stillness {
    pub faults: Vec<String>,
    pub warnings: Vec<String>,
}

impl Stillness {
    /// For a trace with this `activity`, in which a pulse of up to `uncertainty` may have gone unseen.
    pub fn of(
        design: &Design,
        signals: &Signals,
        activity: Activity,
        uncertainty: Time,
        rehearsal: &SharedRehearsal<'_>,
    ) -> Result<Self> {
        let (bits, seen) = activity.finish();
        let mut found = Self::default();
        let Some(seen) = seen else { return Ok(found) };
        let is_at_work = |bit: &Bit, level| bit.role == Role::Enable && level != bit.idle;
        let still = seen.still.iter().filter(|&&(bit, level)| !is_at_work(&bits.list[bit], level));
        let mut suspects: Vec<_> = still.map(|&(bit, level)| Suspect::new(bit, level)).collect();
        // Only a drive tells which pins should move.
        let has_drive = design.plan.sensor.has(Part::Drive);
        if has_drive && !suspects.is_empty() {
            reference::examine(design, signals, &bits, &seen, &mut suspects)?;
        }
        let mut untried = Vec::new();
        for suspect in &suspects {
            let bit = &bits.list[suspect.bit];
            let is_visible = suspect.shortest_pulse.is_none_or(|pulse| pulse > uncertainty);
            if let Some(finding) = suspect.finding.filter(|_| is_visible) {
                found.faults.push(fault(&design.plan, &bits, suspect, finding));
            } else if bit.is_alone && (!has_drive || rehearsal.get()?.changes_in_readout(bit.pin)) {
                untried.push(&*bit.name);
            }
        }
        found.warnings.extend((!untried.is_empty()).then(|| {
            format!(
                "the trace shows no edge of {}, so some rules were not tried; capture a readout, or \
                 check the pins and their probes",
                untried.join(", ")
            )
        }));
        Ok(found)
    }
}

fn fault(plan: &Plan, bits: &Bits, suspect: &Suspect, finding: Finding) -> String {
    let evidence = match finding {
        Finding::Outrun { witness, changes } => {
            format!("while {} changes {changes} times", bits.list[witness].name)
        }
        Finding::NeverAtLevel => "although the configuration never has it so".to_owned(),
        Finding::MissesStartUp => "through the start-up".to_owned(),
        Finding::Overdue => {
            format!(
                "although a frame is due every {}",
                plan.clock.duration(plan.frame.period.achieved)
            )
        }
    };
    format!(
        "{} never moves: it stays {} {evidence}; check the pin and its probe, and that the \
         configuration is the design's",
        bits.list[suspect.bit].name,
        if suspect.level { "high" } else { "low" }
    )
}
