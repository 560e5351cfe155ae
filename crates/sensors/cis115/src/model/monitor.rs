//! The CIS115's rules, and the part of them that needs a record of every row.

use pixseq_rules::{Call, Code, Findings, Monitor, RuleBook, RuleError, names};
use pixseq_spec::{Hertz, Ticks};

use super::Step;
use super::address::Row;
use crate::facts::{FACTS, ROWS, T_ENABLE_MIN};

/// The rules.
pub fn rules() -> Result<RuleBook, RuleError> {
    RuleBook::parse(include_str!("rules.toml"), &(&*FACTS).into(), &[])
}

/// A monitor of instants that are counted in periods of `clock`.
pub fn monitor(clock: Hertz) -> Result<Monitor, RuleError> {
    let book = rules()?;
    let (names, t_enable) = (Names::find(&book)?, clock.at_least(T_ENABLE_MIN));
    let rows = Rows { names, t_enable, flushing_from: None, emptied: Vec::new(), last_read: None };
    Monitor::new(book, clock, vec![("rows", Box::new(rows))])
}

names!(struct Names { RuleId: flush; IntervalId: exposure, row });

/// Checks the flush (power-up steps 5 to 7), and measures the exposure and the time from a row's
/// read to the next row's.
struct Rows {
    names: Names,
    t_enable: Ticks,
    /// Until the flush is checked: the instant from which a clear counts towards it.
    flushing_from: Option<Ticks>,
    /// For each row, TRA's last fall and the end of its last clear.
    emptied: Vec<(Option<Ticks>, Option<Ticks>)>,
    /// The row of the last read, and its start.
    last_read: Option<(Row, Ticks)>,
}

impl Code for Rows {
    fn restart(&mut self, now: Ticks, joined: bool) {
        self.flushing_from = (!joined).then(|| now + self.t_enable);
        (self.emptied, self.last_read) = (vec![(None, None); ROWS as usize], None);
    }

    fn call(&mut self, call: &Call<'_>, findings: &mut Findings) -> u64 {
        let (Step { now, before, after }, names) = (Step::of(call), self.names);
        let [tra_ends, in_read, is_clear, read_begins] = call.conditions();
        if let (Row::Pixels(y), true) = (Row::selected_by(before), tra_ends) {
            let (tra_fell, cleared) = &mut self.emptied[y];
            if let Some(previous) = tra_fell.replace(now).filter(|_| in_read) {
                findings.measure(names.exposure, now - previous);
            }
            *cleared = is_clear.then_some(now).or(*cleared);
        }
        let row = Row::selected_by(after);
        let last_read = read_begins.then(|| self.last_read.replace((row, now)));
        let (Row::Pixels(y), Some(last_read)) = (row, last_read) else { return 0 };
        if let Some((_, began)) = last_read.filter(|last| last.0 == Row::Pixels(y.wrapping_sub(1)))
        {
            findings.measure(names.row, now - began);
        }
        if let Some(from) = self.flushing_from.take() {
            findings.meet(names.flush);
            let cleared = self.emptied.iter().filter(|row| row.1 >= Some(from)).count();
            if cleared < self.emptied.len() {
                let found = format_args!("a read with {cleared} rows cleared");
                findings.violate(names.flush, now, found, format_args!("all {ROWS}"));
            }
        }
        0
    }
}
