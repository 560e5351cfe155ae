//! The CIS113's rules, and those of them that follow its reads, its charge and its columns.

mod charge;
mod columns;
mod half;
mod pixels;

use pixseq_rules::{Monitor, RuleBook, RuleError, names};
use pixseq_spec::Hertz;

use crate::facts::FACTS;

/// The rules. An interval on one half's pins is measured once for each half.
pub fn rules() -> Result<RuleBook, RuleError> {
    RuleBook::parse(include_str!("../rules.toml"), &(&*FACTS).into(), &[])
}

/// A monitor of instants that are counted in periods of `clock`.
pub fn monitor(clock: Hertz) -> Result<Monitor, RuleError> {
    let book = rules()?;
    let names = Names::find(&book)?;
    let pixels = Box::new(pixels::Pixels::new(&book, names)?);
    let columns = Box::new(columns::Columns::new(names.precharge, false));
    Monitor::new(book, clock, vec![("pixels", pixels), ("columns", columns)])
}

names!(struct Names {
    RuleId: flush, clear, row_stable, select, read_order, precharge, global_order;
    IntervalId: t2, t3, t_shr, t4, t_tra, t5, t_shs, exposure;
    IntervalId: t_clear, t_rst_global, t_global_rst, t_global_tra;
});

fn name(pin: usize) -> &'static str {
    &FACTS.pins[pin].name
}
