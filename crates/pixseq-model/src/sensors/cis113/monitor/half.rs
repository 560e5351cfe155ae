//! One half's address and pulses: CIS113 datasheet, "Row address loading" and "Read timing".

use pixseq_spec::Ticks;
use pixseq_spec::sensors::cis113::FACTS;
use pixseq_spec::sensors::cis113::pin::{
    PIX_GLB_SHUTTER, PIX_RST, PIX_RST_GLOBAL, PIX_SEL, PIX_SHR, PIX_SHS, PIX_TRA,
};

use super::charge::Charge;
use super::clocking::Clocking;
use super::read::Read;
use super::{Measure, name};
use crate::Findings;
use crate::monitor::check_apart;
use crate::sensors::cis113::address::{ROW_BITS, Reach, RowRegisters};
use crate::sensors::cis113::serial::Port;
use crate::sensors::cis113::{Step, rules};

/// A pulse that reaches at least one row. One that reaches none does nothing, so it is ignored.
#[derive(Clone, Copy)]
struct Pulse {
    since: Ticks,
    reach: Reach,
}

pub(super) struct Half {
    side: usize,
    clocking: Clocking,
    registers: RowRegisters,
    /// The load of a row that has had no pulse yet.
    loaded_at: Option<Ticks>,
    rst: Option<Pulse>,
    tra: Option<Pulse>,
    drain: Option<Pulse>,
    /// Whether RST has been high during the TRA in progress.
    clearing: bool,
    pub read: Read,
}

impl Half {
    pub fn new(side: usize) -> Self {
        Self {
            side,
            clocking: Clocking::new(Port::row(side), &rules::ROW_SETUP, Measure::TRowClk),
            registers: RowRegisters::default(),
            loaded_at: None,
            rst: None,
            tra: None,
            drain: None,
            clearing: false,
            read: Read::new(side),
        }
    }

    /// Its row is unknown until a whole address has been loaded.
    pub fn joined(side: usize) -> Self {
        let mut half = Self::new(side);
        half.clocking.unknown_bits = ROW_BITS;
        half
    }

    /// When the PIX_RST_GLOBAL that reaches this half began.
    pub fn draining_since(&self) -> Option<Ticks> {
        self.drain.map(|pulse| pulse.since)
    }

    pub fn end_pulses(&mut self, step: &Step, charge: &mut Charge, findings: &mut Findings) {
        let (side, now) = (self.side, step.now);
        if let Some(pulse) = self.drain.take_if(|_| step.fell(PIX_RST_GLOBAL)) {
            charge.end_drain(side, pulse.reach, now);
        }
        match self.rst.take_if(|_| step.fell(PIX_RST[side])) {
            Some(Pulse { reach: Reach::All, since }) => {
                findings.measure(Measure::TGlobalRst, now - since);
                charge.end_global_reset(side);
            }
            Some(_) => self.read.advance(step, PIX_RST[side], findings),
            None => {}
        }
        if let Some(pulse) = self.tra.take_if(|_| step.fell(PIX_TRA[side])) {
            self.end_transfer(pulse, step, charge, findings);
        }
        for pin in [PIX_SHR, PIX_SHS] {
            if step.fell(pin) {
                self.read.advance(step, pin, findings);
            }
        }
    }

    fn end_transfer(
        &mut self,
        pulse: Pulse,
        step: &Step,
        charge: &mut Charge,
        findings: &mut Findings,
    ) {
        let (side, now, Pulse { since, reach }) = (self.side, step.now, pulse);
        if reach == Reach::All {
            findings.measure(Measure::TGlobalTra, now - since);
            if !self.clearing {
                return charge.store(side, since, now, findings);
            }
        }
        let exposure = charge.empty(side, reach, now);
        if self.read.is_under_way() {
            self.read.exposed(exposure);
            self.read.advance(step, PIX_TRA[side], findings);
        } else if self.clearing {
            findings.meet(&rules::CLEAR);
            findings.measure(Measure::TClear, now - since);
        } else if !self.read.is_abandoned() {
            let measured = format_args!("a pulse of {} outside a read", name(PIX_TRA[side]));
            let limit = format_args!("{} with it or PIX_SHR before it", name(PIX_RST[side]));
            findings.violate(&rules::CLEAR, now, measured, limit);
            self.read.abandon();
        }
    }

    pub fn follow_address(&mut self, step: &Step, findings: &mut Findings) {
        let Some(edge) = self.clocking.observe(step.now, step.before, step.after, findings) else {
            return;
        };
        let previous = self.registers.row;
        self.registers.clock(edge);
        if edge.load {
            self.loaded_at = self.registers.row.map(|_| step.now);
        }
        if self.registers.row == previous {
            return;
        }
        findings.meet(&rules::ROW_STABLE);
        let load = name(Port::row(self.side).load);
        let gated = [PIX_RST[self.side], PIX_TRA[self.side], PIX_RST_GLOBAL];
        let high =
            gated.into_iter().find(|&pin| step.is_high(pin) && !step.is_high(PIX_GLB_SHUTTER));
        if let Some(pin) = high.map(name) {
            let measured = format_args!("{load} changed the row with {pin} high");
            findings.violate(&rules::ROW_STABLE, step.now, measured, format_args!("{pin} low"));
        } else if self.read.is_under_way() {
            let measured = format_args!("{load} changed the row within a read");
            findings.violate(&rules::ROW_STABLE, step.now, measured, "PIX_SHS to fall first");
        } else {
            return self.read.forget();
        }
        self.read.abandon();
    }

    pub fn start_pulses(&mut self, step: &Step, charge: &mut Charge, findings: &mut Findings) {
        let Some(reach) = self.registers.reach(step.after) else { return };
        let (side, now) = (self.side, step.now);
        let (rst, tra) = (PIX_RST[side], PIX_TRA[side]);
        if [rst, tra, PIX_RST_GLOBAL, PIX_SHS].into_iter().any(|pin| step.rose(pin))
            && let Some(loaded_at) = self.loaded_at.take()
            && reach != Reach::All
        {
            findings.measure(Measure::T1, now - loaded_at);
        }
        if check_apart(&FACTS, &rules::OVERLAP, &[(PIX_SHR, tra), (tra, PIX_SHS)], step, findings) {
            self.read.abandon();
        }

        let pulse = Some(Pulse { since: now, reach });
        if step.rose(PIX_RST_GLOBAL) {
            self.drain = pulse;
            if reach == Reach::All {
                charge.begin_global_drain(side);
            }
        }
        if step.is_high(PIX_RST_GLOBAL) && self.read.awaits_transfer() {
            let measured = "PIX_RST_GLOBAL high within a read";
            findings.violate(&rules::READ_ORDER, now, measured, "PIX_RST_GLOBAL low");
            self.read.abandon();
        }
        if step.rose(rst) {
            self.rst = pulse;
            charge.begin_reset(side, reach, now);
            findings.meet(&rules::NEXT_RESET);
            if step.is_high(PIX_SHS) {
                let measured = format_args!("{} rose with PIX_SHS high", name(rst));
                findings.violate(&rules::NEXT_RESET, now, measured, "PIX_SHS to fall first");
                self.read.abandon();
            } else {
                self.start_gate(rst, reach, step, findings);
            }
        }
        if step.rose(tra) {
            (self.tra, self.clearing) = (pulse, false);
            self.start_gate(tra, reach, step, findings);
        }
        self.clearing |= step.is_high(tra) && step.is_high(rst);
    }

    fn start_gate(&mut self, pin: usize, reach: Reach, step: &Step, findings: &mut Findings) {
        match reach {
            Reach::Row(_) => self.read.advance(step, pin, findings),
            Reach::All if self.read.is_under_way() => {
                let measured = format_args!("a global pulse of {} within a read", name(pin));
                findings.violate(&rules::GLOBAL_ORDER, step.now, measured, "PIX_SHS to fall first");
                self.read.abandon();
            }
            Reach::All => self.read.forget(),
        }
    }

    /// `pin` is PIX_SHR or PIX_SHS. Returns whether this half takes part.
    pub fn start_sampling(
        &mut self,
        step: &Step,
        pin: usize,
        charge: &Charge,
        findings: &mut Findings,
    ) -> bool {
        if self.read.is_idle() && self.is_stored(pin, charge) && step.is_high(PIX_SEL[self.side]) {
            self.read.begin_stored();
        } else {
            self.read.advance(step, pin, findings);
        }
        !self.read.is_idle()
    }

    /// Neither half takes part in a sampling pulse, which is a fault if this one has a row.
    pub fn reject_sampling(
        &mut self,
        step: &Step,
        pin: usize,
        charge: &Charge,
        findings: &mut Findings,
    ) {
        if self.is_stored(pin, charge) {
            // All that it lacks is PIX_SEL, which `check_select` reports.
            self.read.begin_stored();
        } else if self.registers.row.is_some() {
            self.read.reject(step, pin, findings);
        }
    }

    fn is_stored(&self, pin: usize, charge: &Charge) -> bool {
        pin == PIX_SHS && self.registers.row.is_some_and(|y| charge.is_stored(self.side, y))
    }

    pub fn check_select(&mut self, step: &Step, findings: &mut Findings) {
        let sel = PIX_SEL[self.side];
        if self.read.sampler().is_some_and(|pin| step.rose(pin)) {
            findings.meet(&rules::SELECT);
        }
        if let Some(pin) = self.read.sampler().filter(|_| !step.is_high(sel)) {
            let sel = name(sel);
            let measured = format_args!("{} high with {sel} low", name(pin));
            findings.violate(&rules::SELECT, step.now, measured, format_args!("{sel} high"));
            self.read.abandon();
        }
    }
}
