//! The parts of a slot, and the clocks within them (Figure 6).

use pixseq_rtl::hdl::*;

use super::clocks;
use super::registers::Settings;
use crate::facts::{
    MEMORY_RESET, READ_TO_START, ROW_PERIOD, ROW_STRT_MIN, SHORT_PG_CLOCK, SHUTTER_FIRST_CLOCK,
};
use crate::plan::INTERVAL_BITS;

/// The parts of a slot, in order. All but the blanking last 132 clocks.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub(crate) enum Part {
    Idle,
    /// The conversion and the shutter's pulses. Every slot has this part.
    Main,
    Blanking,
    /// In burst mode, the wait for the row to be shifted out.
    Shifting,
    /// In ERS, a second conversion that only clears a row.
    Clearing,
}

record! {
    /// Where the slot is within a part of 132 clocks.
    pub(crate) struct Clocks {
        /// Clock 0.
        first: Bit,
        /// Clocks 2 and 3, in which ROW_STRT_N may be low.
        row_start: Bit,
        /// Clock 22, in which the row's pixel memory is about to be reset.
        sampling: Bit,
        /// Clocks 66 to 129, in which PG_N or TX_N may be low.
        long_pulse: Bit,
        /// Clock 130, in which PG_N may be low for one clock.
        short_pulse: Bit,
        /// Clock 131.
        last: Bit,
    }
}

design_block! {
    /// Steps through a slot's parts, and counts the clocks of each.
    pub(crate) struct Slot() as "slot_timing" {
        /// With `boundary`: another slot follows.
        pub start: Signal<In, Bit>,
        /// The slot has all its parts. Otherwise it has only the main part.
        pub whole: Signal<In, Bit>,
        pub settings: Signal<In, Settings>,
        /// The slot has a part that clears a second row.
        pub interleave: Signal<In, Bit>,
        /// The part that is in progress.
        pub part: Signal<Out, Part>,
        pub at: Signal<Out, Clocks>,
        /// High in the last cycle of the main part, or of its blanking if it has any.
        pub converted: Signal<Out, Bit>,
        /// A slot can start after this cycle.
        pub boundary: Signal<Out, Bit>,
        row_start_clock: Constant<Bits<8>> = clocks(READ_TO_START),
        row_start_end: Constant<Bits<8>> = clocks(READ_TO_START + ROW_STRT_MIN),
        sampling_clock: Constant<Bits<8>> = clocks(READ_TO_START + MEMORY_RESET),
        long_pulse_clock: Constant<Bits<8>> = clocks(SHUTTER_FIRST_CLOCK),
        short_pulse_clock: Constant<Bits<8>> = clocks(SHORT_PG_CLOCK),
        blanking: Timer<INTERVAL_BITS>,
        current: Reg<Part>,
        count: Reg<Bits<8>>,
        at_last: Reg<Bit>,
        /// This register and the next are one cycle behind the settings, which are steady for
        /// longer than that before a slot.
        has_blanking: Reg<Bit>,
        after_blanking: Reg<Part>,
        counting: Signal<Local, Bit>,
        ending: Signal<Local, Bit>,
        following: Signal<Local, Part>,
    }
}

const _: () = assert!(SHORT_PG_CLOCK.0 + 2 == ROW_PERIOD.0, "the last clock follows that pulse");

impl Logic for Slot {
    #[hdl_gen]
    fn update(&mut self) {
        self.has_blanking.d.next = self.settings.val().line_blanking.any();
        if self.settings.val().burst {
            self.after_blanking.d.next = Part::Shifting;
        } else if self.interleave.val() {
            self.after_blanking.d.next = Part::Clearing;
        } else {
            self.after_blanking.d.next = Part::Idle;
        }

        self.ending.next = self.at_last.q.val();
        self.following.next = Part::Idle;
        match self.current.q.val() {
            Part::Idle => self.ending.next = true,
            Part::Main => {
                if self.whole.val() & self.has_blanking.q.val() {
                    self.following.next = Part::Blanking;
                } else if self.whole.val() {
                    self.following.next = self.after_blanking.q.val();
                }
            }
            Part::Blanking => {
                self.ending.next = self.blanking.done.val();
                self.following.next = self.after_blanking.q.val();
            }
            Part::Shifting => {
                if self.interleave.val() {
                    self.following.next = Part::Clearing;
                }
            }
            _ => {}
        }
        self.boundary.next = self.ending.val() & (self.following.val() == Part::Idle);
        if self.boundary.val() & self.start.val() {
            self.current.d.next = Part::Main;
        } else if self.ending.val() {
            self.current.d.next = self.following.val();
        }
        self.blanking.start.next = self.ending.val() & (self.following.val() == Part::Blanking);
        self.blanking.ticks.next = self.settings.val().line_blanking;
        self.blanking.pause.next = false;

        self.counting.next =
            (self.current.q.val() != Part::Idle) & (self.current.q.val() != Part::Blanking);
        self.count.d.next = 0.into();
        if self.counting.val() & !self.at_last.q.val() {
            self.count.d.next = self.count.q.val() + 1;
        }
        self.at.next.first = self.counting.val() & (self.count.q.val() == 0);
        self.at.next.row_start = (self.count.q.val() >= self.row_start_clock.val())
            & (self.count.q.val() < self.row_start_end.val());
        self.at.next.sampling = self.count.q.val() == self.sampling_clock.val();
        self.at.next.long_pulse = (self.count.q.val() >= self.long_pulse_clock.val())
            & (self.count.q.val() < self.short_pulse_clock.val());
        self.at.next.short_pulse = self.count.q.val() == self.short_pulse_clock.val();
        self.at_last.d.next = self.at.val().short_pulse;
        self.at.next.last = self.at_last.q.val();

        self.part.next = self.current.q.val();
        self.converted.next = self.ending.val()
            & ((self.current.q.val() == Part::Blanking)
                | ((self.current.q.val() == Part::Main) & !self.has_blanking.q.val()));
    }
}
