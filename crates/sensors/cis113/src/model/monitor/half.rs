//! The pulses on one half: CIS113 datasheet, Figure 12, "Global shutter" and "Electrical transfer
//! function test mode".
//!
//! PIX_SHR and PIX_SHS are common to both halves. A half takes part in a read only if it was given
//! the reset that starts one, or is selected and holds the charge of a global transfer.

use std::fmt::Display;

use pixseq_rules::{Findings, RuleId};
use pixseq_spec::Ticks;

use super::super::Step;
use super::super::address::Reach;
use super::charge::Charge;
use super::{Names, name};
use crate::facts::pin::*;
use Stage::*;

/// How far a read has come.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Stage {
    /// A rule was broken. Nothing more is said about this read, so one fault gives one message.
    Abandoned,
    Idle,
    Resetting,
    Reset,
    SamplingReset,
    ResetHeld,
    Transferring,
    /// The transfer-function test has a second PIX_RST in the place of PIX_TRA.
    Stepping,
    SignalReady,
    SamplingSignal,
}

/// A pulse that reaches at least one row.
#[derive(Clone, Copy)]
pub(super) struct Pulse {
    pub since: Ticks,
    reach: Reach,
}

pub(super) struct Half {
    names: Names,
    side: usize,
    pub charge: Charge,
    row: Option<usize>,
    rst: Option<Pulse>,
    tra: Option<Pulse>,
    pub drain: Option<Pulse>,
    /// Whether PIX_RST has been high during the PIX_TRA in progress.
    clearing: bool,
    stage: Stage,
    since: Ticks,
    /// These two are kept until the next pulse shows that they were part of a read.
    t2: Ticks,
    exposure: Option<Ticks>,
}

impl Half {
    pub fn new(names: Names, side: usize, charge: Charge) -> Self {
        let (row, rst, tra, drain, clearing, since, t2, exposure) = Default::default();
        Self {
            names,
            side,
            charge,
            row,
            rst,
            tra,
            drain,
            clearing,
            stage: Idle,
            since,
            t2,
            exposure,
        }
    }

    /// From the first sampling pulse's rise to the last one's fall.
    pub fn is_mid_read(&self) -> bool {
        self.stage >= SamplingReset
    }

    /// The sampling pulse that is high for this half.
    pub fn sampler(&self) -> Option<usize> {
        let pins = [(SamplingReset, PIX_SHR), (SamplingSignal, PIX_SHS)];
        pins.into_iter().find_map(|(stage, pin)| (stage == self.stage).then_some(pin))
    }

    /// Reports that `rule` is broken, and abandons the read.
    fn fail(
        &mut self,
        rule: RuleId,
        at: (&Step, &mut Findings),
        found: String,
        limit: impl Display,
    ) {
        at.1.violate(rule, at.0.now, found, limit);
        self.stage = Abandoned;
    }

    pub fn end_pulses(&mut self, step: &Step, findings: &mut Findings) {
        let (rst, tra, now) = (PIX_RST[self.side], PIX_TRA[self.side], step.now);
        if let Some(Pulse { reach, .. }) = self.drain.take_if(|_| step.fell(PIX_RST_GLOBAL)) {
            self.charge.empty(reach, now);
            self.charge.exposing_since =
                (reach == Reach::All).then_some(now).or(self.charge.exposing_since);
        }
        match self.rst.take_if(|_| step.fell(rst)) {
            Some(Pulse { reach: Reach::All, since }) => {
                findings.measure(self.names.t_global_rst, now - since);
                self.charge.nodes_ready = true;
            }
            Some(_) => self.advance(step, rst, findings),
            None => {}
        }
        if let Some(pulse) = self.tra.take_if(|_| step.fell(tra)) {
            self.end_transfer(pulse, step, findings);
        }
        for pin in [PIX_SHR, PIX_SHS].into_iter().filter(|&pin| step.fell(pin)) {
            self.advance(step, pin, findings);
        }
    }

    fn end_transfer(
        &mut self,
        Pulse { since, reach }: Pulse,
        step: &Step,
        findings: &mut Findings,
    ) {
        let (rst, tra, names) = (PIX_RST[self.side], PIX_TRA[self.side], self.names);
        if reach == Reach::All {
            findings.measure(names.t_global_tra, step.now - since);
            if !self.clearing {
                return self.store(since, step.now, findings);
            }
        }
        let exposure = self.charge.empty(reach, step.now);
        if self.is_mid_read() {
            self.exposure = exposure;
            self.advance(step, tra, findings);
        } else if self.clearing {
            findings.meet(names.clear);
            findings.measure(names.t_clear, step.now - since);
        } else if self.stage != Abandoned {
            let found = format!("a pulse of {} outside a read", name(tra));
            let limit = format_args!("{} with it or PIX_SHR before it", name(rst));
            self.fail(names.clear, (step, findings), found, limit);
        }
    }

    /// Ends a global transfer that began at `since`.
    fn store(&mut self, since: Ticks, now: Ticks, findings: &mut Findings) {
        let (charge, rule) = (&mut self.charge, self.names.global_order);
        let missing = match charge.exposing_since {
            _ if charge.joined => None,
            Some(start) if start <= since => {
                findings.meet(rule);
                findings.measure(self.names.exposure, now - start);
                (!charge.nodes_ready).then_some(PIX_RST[self.side])
            }
            _ => Some(PIX_RST_GLOBAL),
        };
        if let Some(missing) = missing.map(name) {
            let found = format_args!("a global transfer by {}", name(PIX_TRA[self.side]));
            findings.violate(rule, now, found, format_args!("a global pulse of {missing} first"));
        }
        (charge.nodes_ready, charge.joined, charge.stored_at) = (false, false, Some(now));
        charge.empty(Reach::All, now);
    }

    pub fn follow_row(&mut self, row: Option<usize>, step: &Step, findings: &mut Findings) {
        if std::mem::replace(&mut self.row, row) == row {
            return;
        }
        let (rule, load) = (self.names.row_stable, name(ROW_LOAD[self.side]));
        findings.meet(rule);
        let gated = [PIX_RST[self.side], PIX_TRA[self.side], PIX_RST_GLOBAL];
        let high = gated.into_iter().find(|&it| step.is_high(it) && !step.is_high(PIX_GLB_SHUTTER));
        if let Some(pin) = high.map(name) {
            let found = format!("{load} changed the row with {pin} high");
            self.fail(rule, (step, findings), found, format_args!("{pin} low"));
        } else if self.is_mid_read() {
            let found = format!("{load} changed the row within a read");
            self.fail(rule, (step, findings), found, "PIX_SHS to fall first");
        } else {
            self.stage = Idle;
        }
    }

    /// The rule file reports an `overlap`, and PIX_RST rising while PIX_SHS is high.
    pub fn start_pulses(&mut self, step: &Step, overlap: bool, findings: &mut Findings) {
        if overlap {
            self.stage = Abandoned;
        }
        let all = step.is_high(PIX_GLB_SHUTTER).then_some(Reach::All);
        let Some(reach) = all.or(self.row.map(Reach::Row)) else { return };
        let (rst, tra) = (PIX_RST[self.side], PIX_TRA[self.side]);
        let pulse = Some(Pulse { since: step.now, reach });
        if step.rose(PIX_RST_GLOBAL) {
            self.drain = pulse;
        }
        // A global exposure may be started again at any point.
        if step.rose(PIX_RST_GLOBAL) && reach == Reach::All {
            let charge = &mut self.charge;
            (charge.exposing_since, charge.nodes_ready, charge.joined) = (None, false, false);
        }
        self.check_drain(step, findings);
        if step.rose(rst) {
            self.rst = pulse;
            self.charge.reset.set(reach, step.now);
        }
        if step.rose(tra) {
            (self.tra, self.clearing) = (pulse, false);
        }
        self.clearing |= step.is_high(tra) && step.is_high(rst);
        for pin in [rst, tra].into_iter().filter(|&pin| step.rose(pin)) {
            match reach {
                _ if pin == rst && step.is_high(PIX_SHS) => self.stage = Abandoned,
                Reach::Row(_) => self.advance(step, pin, findings),
                Reach::All if self.is_mid_read() => {
                    let (rule, limit) = (self.names.global_order, "PIX_SHS to fall first");
                    let found = format!("a global pulse of {} within a read", name(pin));
                    self.fail(rule, (step, findings), found, limit);
                }
                Reach::All => self.stage = Idle,
            }
        }
    }

    /// Whether `pin` is PIX_SHS, and the row's sense nodes hold the charge of a global transfer.
    fn reads_stored(&self, pin: usize) -> bool {
        pin == PIX_SHS && self.row.is_some_and(|y| self.charge.stored_at > self.charge.reset.get(y))
    }

    /// `pin` is PIX_SHR or PIX_SHS. Returns whether this half takes part.
    pub fn start_sampling(&mut self, step: &Step, pin: usize, findings: &mut Findings) -> bool {
        if self.stage == Idle && self.reads_stored(pin) && step.is_high(PIX_SEL[self.side]) {
            self.stage = SamplingSignal;
        } else {
            self.advance(step, pin, findings);
        }
        self.stage != Idle
    }

    /// Neither half takes part in a sampling pulse, which is a fault if this half has a row.
    pub fn reject_sampling(&mut self, step: &Step, pin: usize, findings: &mut Findings) {
        if self.reads_stored(pin) {
            // Only PIX_SEL is missing, which `check_select` reports.
            self.stage = SamplingSignal;
        } else if self.row.is_some() {
            self.take_in_order(step, pin, findings);
        }
    }

    /// From PIX_SHR's rise to PIX_TRA's fall, the photodiodes must be left alone.
    pub fn check_drain(&mut self, step: &Step, findings: &mut Findings) {
        if step.is_high(PIX_RST_GLOBAL) && (SamplingReset..=Transferring).contains(&self.stage) {
            let found = "PIX_RST_GLOBAL high within a read".to_owned();
            self.fail(self.names.read_order, (step, findings), found, "PIX_RST_GLOBAL low");
        }
    }

    pub fn check_select(&mut self, step: &Step, findings: &mut Findings) {
        let (Some(pin), sel) = (self.sampler(), PIX_SEL[self.side]) else { return };
        if step.rose(pin) {
            findings.meet(self.names.select);
        }
        if !step.is_high(sel) {
            let found = format!("{} high with {} low", name(pin), name(sel));
            self.fail(
                self.names.select,
                (step, findings),
                found,
                format_args!("{} high", name(sel)),
            );
        }
    }

    /// Follows an edge of PIX_RST or PIX_TRA on the addressed row, or of PIX_SHR or PIX_SHS.
    fn advance(&mut self, step: &Step, pin: usize, findings: &mut Findings) {
        let (rst, rose) = (PIX_RST[self.side], step.is_high(pin));
        let is_sampler = pin == PIX_SHR || pin == PIX_SHS;
        // PIX_RST together with PIX_TRA is a clear, and starts no read.
        let is_resetting = step.is_high(rst) && !step.is_high(PIX_TRA[self.side]);
        let afresh = (if is_resetting { Resetting } else { Idle }, step.now);
        match self.stage {
            _ if self.is_mid_read() => self.take_in_order(step, pin, findings),
            Resetting | Reset if is_sampler && rose => self.take_in_order(step, pin, findings),
            Abandoned if pin == PIX_SHS && !rose => (self.stage, self.since) = afresh,
            _ if is_sampler => {}
            _ if pin == rst && rose => ((self.stage, self.since), self.exposure) = (afresh, None),
            Resetting if pin == rst => self.take_in_order(step, pin, findings),
            Abandoned => {}
            _ => self.stage = Idle,
        }
    }

    /// Moves the read on if this edge of `pin` is the one that it awaits, and else reports it.
    fn take_in_order(&mut self, step: &Step, pin: usize, findings: &mut Findings) {
        let (rst, tra, names) = (PIX_RST[self.side], PIX_TRA[self.side], self.names);
        // The widths of the two common pulses are measured once, for both halves.
        let (awaited, rises, next, ended) = match self.stage {
            Abandoned | Idle => (rst, true, Resetting, None),
            Resetting => (rst, false, Reset, None),
            Reset => (PIX_SHR, true, SamplingReset, Some(names.t3)),
            SamplingReset => (PIX_SHR, false, ResetHeld, None),
            ResetHeld if pin == rst && step.is_high(rst) => (rst, true, Stepping, Some(names.t4)),
            ResetHeld => (tra, true, Transferring, Some(names.t4)),
            Transferring => (tra, false, SignalReady, Some(names.t_tra)),
            Stepping => (rst, false, SignalReady, Some(names.t_tra)),
            SignalReady => (PIX_SHS, true, SamplingSignal, Some(names.t5)),
            SamplingSignal => (PIX_SHS, false, Idle, None),
        };
        if (pin, step.is_high(pin)) != (awaited, rises) {
            let found =
                format!("{} {}", name(pin), if step.is_high(pin) { "rose" } else { "fell" });
            let limit =
                format!("{} to {} first", name(awaited), if rises { "rise" } else { "fall" });
            return self.fail(names.read_order, (step, findings), found, limit);
        }
        let length = step.now - self.since;
        (self.stage, self.since) = (next, step.now);
        let confirmed = match next {
            Reset => return self.t2 = length,
            SamplingReset => Some((names.t2, self.t2)),
            SamplingSignal => self.exposure.take().map(|exposure| (names.exposure, exposure)),
            _ => None,
        };
        for (interval, length) in ended.map(|it| (it, length)).into_iter().chain(confirmed) {
            findings.measure(interval, length);
        }
    }
}
