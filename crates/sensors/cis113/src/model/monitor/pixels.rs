//! The pixel pulses that both halves share: CIS113 datasheet, "Read timing" and "Global shutter".

use pixseq_rules::{Call, Code, Findings, Named, NumberId, RuleBook, RuleError};
use pixseq_spec::Ticks;

use super::super::Step;
use super::super::address::decode_row;
use super::Names;
use super::charge::Charge;
use super::half::Half;
use crate::facts::ROWS;
use crate::facts::pin::{CHIP_RST, PIX_RST_GLOBAL, PIX_SHR, PIX_SHS};

/// Follows both halves, and gives the signals `read_ends` and `mid_read`.
pub(super) struct Pixels {
    names: Names,
    addresses: [NumberId; 2],
    halves: [Half; 2],
    /// The rise of the last sampling pulse.
    sampling_since: Ticks,
    flush_checked: bool,
}

impl Pixels {
    pub fn new(book: &RuleBook, names: Names) -> Result<Self, RuleError> {
        let addresses = [Named::find(book, "row_L")?, Named::find(book, "row_R")?];
        let halves = [0, 1].map(|side| Half::new(names, side, Charge::default()));
        Ok(Self { names, addresses, halves, sampling_since: Ticks(0), flush_checked: false })
    }

    /// Takes the falling edges of a step, and returns whether they complete a read.
    fn end_pulses(&mut self, step: &Step, findings: &mut Findings) -> bool {
        let (names, halves) = (self.names, &mut self.halves);
        let ends = |pin| step.fell(pin) && halves.iter().any(|half| half.sampler() == Some(pin));
        let completes = ends(PIX_SHS);
        if completes {
            findings.meet(names.read_order);
            findings.measure(names.t_shs, step.now - self.sampling_since);
        } else if ends(PIX_SHR) {
            findings.measure(names.t_shr, step.now - self.sampling_since);
        }
        let drain = halves.iter().find_map(|half| half.drain).filter(|_| step.fell(PIX_RST_GLOBAL));
        if let Some(drain) = drain {
            findings.measure(names.t_rst_global, step.now - drain.since);
        }
        halves.iter_mut().for_each(|half| half.end_pulses(step, findings));
        completes
    }

    /// `pin` is PIX_SHR or PIX_SHS. At least one half must be ready for it.
    fn start_sampling(&mut self, step: &Step, pin: usize, findings: &mut Findings) {
        self.sampling_since = step.now;
        let taking_part = self.halves.each_mut().map(|it| it.start_sampling(step, pin, findings));
        if taking_part == [false; 2] {
            self.halves.iter_mut().for_each(|half| half.reject_sampling(step, pin, findings));
        } else if !std::mem::replace(&mut self.flush_checked, true) {
            findings.meet(self.names.flush);
            let rows =
                |half: &Half| (0..ROWS as usize).flat_map(|y| half.charge.emptied.get(y)).count();
            let (cleared, all) = (self.halves.iter().map(rows).sum::<usize>(), 2 * ROWS as usize);
            if cleared < all {
                let found = format_args!("a read with {cleared} half rows cleared");
                findings.violate(self.names.flush, step.now, found, format_args!("all {all}"));
            }
        }
    }
}

impl Code for Pixels {
    fn restart(&mut self, _now: Ticks, joined: bool) {
        self.halves = [0, 1].map(|side| Half::new(self.names, side, Charge::new(joined)));
        self.flush_checked = joined;
    }

    fn call(&mut self, call: &Call<'_>, findings: &mut Findings) -> u64 {
        let (step, overlaps) = (&Step::of(call), call.conditions::<2>());
        if !step.is_high(CHIP_RST) {
            for (side, half) in self.halves.iter_mut().enumerate() {
                *half = Half::new(self.names, side, std::mem::take(&mut half.charge));
            }
            return 0;
        }
        let read_ends = self.end_pulses(step, findings);
        let mid_read = self.halves.iter().any(Half::is_mid_read);
        for (side, half) in self.halves.iter_mut().enumerate() {
            let row = call.number(self.addresses[side]).and_then(|it| decode_row(it as u32));
            half.follow_row(row, step, findings);
            half.start_pulses(step, overlaps[side], findings);
        }
        for pin in [PIX_SHR, PIX_SHS].into_iter().filter(|&pin| step.rose(pin)) {
            self.start_sampling(step, pin, findings);
        }
        for half in &mut self.halves {
            half.check_select(step, findings);
            half.check_drain(step, findings);
        }
        u64::from(read_ends) | u64::from(mid_read) << 1
    }
}
