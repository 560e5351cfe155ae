//! The column scan and the temperature sensor: CIS115 datasheet, Tables 1, 4 and 11.

use pixseq_spec::sensors::cis115::pin::{C_ADDR, C_ADDR_EN, SEL, SHR, SHS};
use pixseq_spec::sensors::cis115::{T_DATA_MIN, T_START_MIN};
use pixseq_spec::{Hertz, Ticks};

use super::{Measure, name};
use crate::Findings;
use crate::monitor::Minimum;
use crate::sensors::cis115::address::Column;
use crate::sensors::cis115::{Levels, Step, rules};

pub(super) struct Columns {
    t_data: Minimum,
    t_start: Minimum,
    /// The end of a read whose columns have not been enabled yet.
    read_ended: Option<Ticks>,
    selected: Column,
    since: Ticks,
    /// False from an edge of C_ADDR_EN to the first change of address.
    stepped: bool,
    sampled: bool,
}

impl Columns {
    pub fn new(clock: Hertz) -> Self {
        Self {
            t_data: Minimum::new(&rules::T_DATA, T_DATA_MIN, clock),
            t_start: Minimum::new(&rules::T_START, T_START_MIN, clock),
            read_ended: None,
            selected: Column::Nothing,
            since: Ticks(0),
            stepped: true,
            sampled: false,
        }
    }

    #[inline]
    pub fn observe(&mut self, step: &Step, findings: &mut Findings) {
        if step.fell(SEL) {
            self.read_ended = Some(step.now);
        }
        if step.rose(C_ADDR_EN) {
            findings.meet(&rules::COLUMN_HOLD);
            if let Some(read_ended) = self.read_ended.take() {
                findings.measure(Measure::T7, step.now - read_ended);
            }
            self.select(step, false);
        } else if step.fell(C_ADDR_EN) {
            if self.stepped_to_pixels() {
                findings.measure(Measure::LastColumn, step.now - self.since);
            }
            self.select(step, false);
        } else if step.is_high(C_ADDR_EN) && step.changed(C_ADDR) {
            if self.stepped_to_pixels() {
                findings.measure(Measure::TData, step.now - self.since);
                findings.require(&self.t_data, self.since, step.now);
            } else if !self.stepped {
                findings.measure(Measure::T9, step.now - self.since);
            }
            self.select(step, true);
        }
        if step.is_high(SHR) || step.is_high(SHS) {
            check_holds(step, findings);
        }
    }

    #[inline]
    pub fn sampled(&mut self, now: Ticks, findings: &mut Findings) {
        if std::mem::replace(&mut self.sampled, true) {
            return;
        }
        if self.stepped_to_pixels() {
            findings.measure(Measure::SamplePoint, now - self.since);
        } else if self.selected == Column::Temperature {
            findings.measure(Measure::TStart, now - self.since);
            findings.require(&self.t_start, self.since, now);
        }
    }

    #[inline]
    fn stepped_to_pixels(&self) -> bool {
        self.stepped && matches!(self.selected, Column::Pixels(_))
    }

    #[inline]
    fn select(&mut self, step: &Step, stepped: bool) {
        self.selected = Column::selected_by(step.after);
        self.since = step.now;
        self.stepped = stepped;
        self.sampled = false;
    }
}

fn check_holds(step: &Step, findings: &mut Findings) {
    let outputting = |pins: &Levels| matches!(Column::selected_by(pins), Column::Pixels(_));
    for pin in [SHR, SHS] {
        if step.began(|pins| pins[pin] != 0 && outputting(pins)) {
            let measured = format_args!("{} high with a column selected", name(pin));
            findings.violate(&rules::COLUMN_HOLD, step.now, measured, "SHR and SHS low");
        }
    }
}
