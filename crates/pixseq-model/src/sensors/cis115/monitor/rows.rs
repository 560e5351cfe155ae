//! Row addressing, clears and exposure: CIS115 datasheet, Table 4 and power-up steps 5 to 9.

use pixseq_spec::sensors::cis115::pin::{R_ADDR, R_ADDR_EN, RST, SEL, SHR, SHS, TRA};
use pixseq_spec::sensors::cis115::{FACTS, ROWS, T1_MIN, T8_MIN};
use pixseq_spec::{Hertz, Ticks};

use super::buffer_test::BufferTest;
use super::read::Read;
use super::{Measure, name};
use crate::Findings;
use crate::monitor::{Minimum, check_apart};
use crate::sensors::cis115::address::Row;
use crate::sensors::cis115::{Step, rules};

#[derive(Clone, Copy, Default)]
struct History {
    cleared: bool,
    tra_fell: Option<Ticks>,
}

/// One TRA pulse.
struct Transfer {
    since: Ticks,
    in_read: bool,
    met_reset: bool,
}

pub(super) struct Rows {
    t1: Minimum,
    t8: Minimum,
    /// Until the flush is checked: a clear that is over before this does not count towards it.
    flushing_from: Option<Ticks>,
    history: Vec<History>,
    addressed_at: Option<Ticks>,
    rst_rose: Option<Ticks>,
    transfer: Option<Transfer>,
    read: Option<Read>,
    buffer_test: Option<BufferTest>,
    /// The row of the last read and its start.
    last_read: Option<(Row, Ticks)>,
    /// The end of the last read, until its address changes.
    read_ended: Option<Ticks>,
}

impl Rows {
    /// `since` is when ENABLE rose, if that was seen.
    pub fn new(clock: Hertz, since: Option<Ticks>, t_enable: Ticks) -> Self {
        Self {
            t1: Minimum::new(&rules::T1, T1_MIN, clock),
            t8: Minimum::new(&rules::T8, T8_MIN, clock),
            flushing_from: since.map(|since| since + t_enable),
            history: vec![History::default(); ROWS as usize],
            addressed_at: since,
            rst_rose: since,
            transfer: None,
            read: None,
            buffer_test: None,
            last_read: None,
            read_ended: None,
        }
    }

    pub fn observe(&mut self, step: &Step, findings: &mut Findings) {
        if step.rose(RST) {
            self.rst_rose = Some(step.now);
        }
        self.check_overlap(step, findings);
        if let Some(read) = &mut self.read {
            read.observe(step, findings);
        }
        if let Some(test) = &mut self.buffer_test {
            test.observe(step, findings);
        }
        if step.fell(SEL) {
            (self.read, self.buffer_test, self.read_ended) = (None, None, Some(step.now));
        }
        self.follow_transfer(step, findings);
        self.follow_address(step, findings);
        if step.rose(SEL) {
            self.begin_read(step, findings);
        } else if !step.is_high(SEL) {
            check_no_sampling(step, findings);
        }
    }

    fn check_overlap(&mut self, step: &Step, findings: &mut Findings) {
        let pairs = [(SHR, TRA), (TRA, SHS), (SHR, SHS)];
        if check_apart(&FACTS, &rules::OVERLAP, &pairs, step, findings)
            && let Some(read) = &mut self.read
        {
            read.abandon();
        }
    }

    fn follow_address(&mut self, step: &Step, findings: &mut Findings) {
        let Some(moved) = [R_ADDR, R_ADDR_EN].into_iter().find(|&pin| step.changed(pin)) else {
            return;
        };
        self.addressed_at = Some(step.now);
        findings.meet(&rules::ROW_STABLE);
        // t1 and t8 guard the edges of SEL. TRA has no such figures, but with none at all, skew
        // decides which row is emptied.
        let in_sel = step.stayed_high(SEL);
        if in_sel || step.was_high(TRA) || step.is_high(TRA) {
            let pulse = name(if in_sel { SEL } else { TRA });
            let measured = format_args!("{} changed with {pulse} high", name(moved));
            findings.violate(&rules::ROW_STABLE, step.now, measured, "SEL and TRA low");
        }
        if let Some(read_ended) = self.read_ended.take_if(|_| moved == R_ADDR) {
            findings.measure(Measure::T8, step.now - read_ended);
            findings.require(&self.t8, read_ended, step.now);
        }
    }

    fn follow_transfer(&mut self, step: &Step, findings: &mut Findings) {
        let now = step.now;
        if step.rose(TRA) {
            self.transfer = Some(Transfer { since: now, in_read: false, met_reset: false });
        } else if let Some(transfer) = &mut self.transfer {
            transfer.in_read |= step.was_high(SEL);
            transfer.met_reset |= step.was_high(RST);
        }
        let Some(transfer) = self.transfer.take_if(|_| step.fell(TRA)) else { return };
        let Row::Pixels(y) = Row::selected_by(step.before) else { return };
        let history = &mut self.history[y];
        let previous = history.tra_fell.replace(now);
        if transfer.in_read {
            if let Some(previous) = previous {
                findings.measure(Measure::Exposure, now - previous);
            }
        } else if transfer.met_reset {
            findings.measure(Measure::TClear, now - transfer.since);
            findings.meet(&rules::CLEAR);
            history.cleared |= Some(now) >= self.flushing_from;
        } else {
            findings.violate(&rules::CLEAR, now, "a TRA pulse with RST and SEL low", "RST high");
        }
    }

    fn begin_read(&mut self, step: &Step, findings: &mut Findings) {
        let (now, row) = (step.now, Row::selected_by(step.after));
        findings.meet(&rules::ROW_ENABLE);
        if !step.is_high(R_ADDR_EN) {
            let measured = "SEL rose with R_ADDR_EN low";
            findings.violate(&rules::ROW_ENABLE, now, measured, "R_ADDR_EN high");
        }
        if let Some(set_up) = self.addressed_at.max(self.rst_rose.filter(|_| step.is_high(RST))) {
            if step.is_high(RST) {
                findings.measure(Measure::T1, now - set_up);
            }
            findings.require(&self.t1, set_up, now);
        }

        if let Row::Pixels(y) = row {
            self.check_flush(now, findings);
            if let Some((Row::Pixels(last), began)) = self.last_read
                && y == last + 1
            {
                findings.measure(Measure::RowPeriod, now - began);
            }
        }
        match row {
            Row::ColumnBuffers => self.buffer_test = Some(BufferTest::begin(now)),
            _ => self.read = Some(Read::begin(step, matches!(row, Row::Pixels(_)), findings)),
        }
        self.last_read = Some((row, now));
        self.read_ended = None;
    }

    fn check_flush(&mut self, now: Ticks, findings: &mut Findings) {
        if self.flushing_from.take().is_none() {
            return;
        }
        findings.meet(&rules::FLUSH);
        let cleared = self.history.iter().filter(|row| row.cleared).count();
        if cleared < self.history.len() {
            let measured = format_args!("a read with {cleared} rows cleared");
            findings.violate(&rules::FLUSH, now, measured, format_args!("all {ROWS}"));
        }
    }
}

/// With SEL low the columns are at ground, so there is nothing to sample.
fn check_no_sampling(step: &Step, findings: &mut Findings) {
    for pin in [SHR, SHS] {
        if step.rose(pin) && matches!(Row::selected_by(step.after), Row::Pixels(_)) {
            let measured = format_args!("{} rose", name(pin));
            findings.violate(&rules::READ_ORDER, step.now, measured, "SEL to rise first");
        }
    }
}
