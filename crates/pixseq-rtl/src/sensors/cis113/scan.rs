//! The column side of a slot (Figures 7 to 9 and 11).

use pixseq_plan::Plan;
use pixseq_plan::sensors::cis113::{COLUMN_CLOCK_BITS, COLUMN_CLOCKS, INTERVAL_BITS};

use super::{PAIR_BITS, WORD_BITS};
use crate::blocks::{Serialiser, timer_for};
use crate::hdl::*;

#[derive(Copy, Clone, Debug, PartialEq, LogicState)]
enum Step {
    Idle,
    /// The outputs pre-charge while the first addresses are sent. It lasts `t6` or more.
    Open,
    /// Once for each word.
    Output,
    /// In the simple schedule, the outputs pre-charge again before PIX_LOAD_BUF goes back.
    Close,
}

design_block! {
    /// Outputs the pair of half rows that the slot before sampled.
    ///
    /// Each word's first clock loads the word before it. An entry's last word is all pre-charge, and
    /// stays in the sensor's shift registers until the next slot loads it.
    pub(crate) struct Scan(plan: &Plan) as "scan" {
        pub clock: Signal<In, Domain>,
        pub t6: Signal<In, Bits<INTERVAL_BITS>>,
        pub t_data: Signal<In, Bits<INTERVAL_BITS>>,
        pub t_col_clk: Signal<In, Bits<COLUMN_CLOCK_BITS>>,
        pub simple: Signal<In, Bit>,
        /// A frame's slot starts with the next tick. The next three describe the slot that ends.
        pub start: Signal<In, Bit>,
        pub rows: Signal<In, Bits<PAIR_BITS>>,
        pub scanned: Signal<In, Bit>,
        pub read: Signal<In, Bit>,
        pub word: Signal<In, Bits<WORD_BITS>>,
        pub word_selects: Signal<In, Bit>,
        pub take_word: Signal<Out, Bit>,
        pub opened: Signal<Out, Bit>,
        pub done: Signal<Out, Bit>,
        /// The slot outputs pixels, so another must follow to put the outputs to rest.
        pub outputting: Signal<Out, Bit>,
        /// It is that other slot, whose one conversion empties the ADC.
        pub flushing: Signal<Out, Bit>,
        /// The tick before the pins load a word that the ADC is to convert.
        pub pixel: Signal<Out, Bit>,
        /// Such a word is about to be loaded. The next three describe it.
        pub tag: Signal<Out, Bit>,
        pub tag_rows: Signal<Out, Bits<PAIR_BITS>>,
        pub tag_columns: Signal<Out, Bits<WORD_BITS>>,
        pub tag_last: Signal<Out, Bit>,
        pub bank: Signal<Out, Bit>,
        pub serial_clock: Signal<Out, Bit>,
        pub load: Signal<Out, Bit>,
        pub shifted: Signal<Out, Bits<WORD_BITS>>,
        precharge: Constant<Bits<WORD_BITS>> = Constant::new(!Bits::default()),
        port: Serialiser<WORD_BITS, COLUMN_CLOCK_BITS> = Serialiser::new(plan, "t_col_clk", COLUMN_CLOCKS),
        timer: Timer<INTERVAL_BITS> = timer_for(plan, &["t6", "t_data"]),
        state: Reg<Step>,
        word_time: Reg<Bits<INTERVAL_BITS>>,
        open_time: Reg<Bits<INTERVAL_BITS>>,
        entry_rows: Reg<Bits<PAIR_BITS>>,
        has_entry: Reg<Bit>,
        /// The pins move. In a sweep that only clears, the scan just takes its time.
        live: Reg<Bit>,
        flush: Reg<Bit>,
        sent: Reg<Bits<WORD_BITS>>,
        sent_selects: Reg<Bit>,
        converts: Reg<Bit>,
        loaded: Reg<Bit>,
        load_buf: Reg<Bit>,
        send_time: Signal<Local, Bits<INTERVAL_BITS>>,
        ending: Signal<Local, Bit>,
        next_word: Signal<Local, Bit>,
        closing: Signal<Local, Bit>,
    }
}

impl Logic for Scan {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, port, timer);
        dff_setup!(self, clock, state, word_time, open_time, entry_rows, has_entry, live, flush);
        dff_setup!(self, clock, sent, sent_selects, converts, loaded, load_buf);
        self.ending.next = self.timer.done.val() & (self.state.q.val() != Step::Idle);
        self.next_word.next = self.ending.val() & self.sent_selects.q.val();
        self.closing.next = self.ending.val()
            & !self.sent_selects.q.val()
            & self.simple.val()
            & self.has_entry.q.val()
            & (self.state.q.val() != Step::Close);
        self.opened.next = self.ending.val() | (self.state.q.val() != Step::Open);
        self.done.next = (self.state.q.val() == Step::Idle)
            | (self.ending.val() & !self.next_word.val() & !self.closing.val());

        if self.start.val() {
            self.state.d.next = Step::Open;
            self.entry_rows.d.next = self.rows.val();
            self.has_entry.d.next = self.scanned.val();
            self.live.d.next = self.read.val();
            self.flush.d.next = self.live.q.val() & !self.read.val();
        } else if self.next_word.val() {
            self.state.d.next = Step::Output;
        } else if self.closing.val() {
            self.state.d.next = Step::Close;
        } else if self.ending.val() {
            self.state.d.next = Step::Idle;
        }
        comment!("Whatever the settings, a word lasts until it is sent and the next one is ready.");
        if self.t_col_clk.val() < 2 {
            self.send_time.next = 16.into();
        } else {
            self.send_time.next =
                bit_cast::<INTERVAL_BITS, COLUMN_CLOCK_BITS>(self.t_col_clk.val()) << 3;
        }
        if self.send_time.val() > self.t_data.val() {
            self.word_time.d.next = self.send_time.val();
        } else {
            self.word_time.d.next = self.t_data.val();
        }
        if self.t6.val() > self.word_time.q.val() {
            self.open_time.d.next = self.t6.val();
        } else {
            self.open_time.d.next = self.word_time.q.val();
        }
        self.timer.start.next = self.start.val() | self.next_word.val() | self.closing.val();
        self.timer.pause.next = false;
        if self.start.val() {
            self.timer.ticks.next = self.open_time.q.val();
        } else {
            self.timer.ticks.next = self.word_time.q.val();
        }

        self.take_word.next = (self.start.val() & self.scanned.val()) | self.next_word.val();
        if self.take_word.val() {
            self.sent.d.next = self.word.val();
            self.sent_selects.d.next = self.word_selects.val();
            self.port.word.next = self.word.val();
        } else {
            self.port.word.next = self.precharge.val();
        }
        self.port.period.next = self.t_col_clk.val();
        self.port.start.next = (self.start.val() & self.read.val())
            | (self.live.q.val() & (self.start.val() | self.next_word.val() | self.closing.val()));
        self.port.with_load.next = true;
        self.port.brief.next = false;

        comment!("The toggle comes half a column clock before the first column is selected.");
        if self.ending.val() & self.live.q.val() & (self.state.q.val() != Step::Output) {
            self.load_buf.d.next = !self.load_buf.q.val();
        }

        self.tag.next = self.next_word.val() & self.live.q.val();
        if self.port.rising.val() {
            self.converts.d.next = false;
        } else if self.tag.val() | (self.start.val() & self.live.q.val() & !self.read.val()) {
            self.converts.d.next = true;
        }
        self.loaded.d.next = self.port.rising.val() & self.converts.q.val();

        self.outputting.next = self.live.q.val();
        self.flushing.next = self.flush.q.val();
        self.pixel.next = self.loaded.q.val();
        self.tag_rows.next = self.entry_rows.q.val();
        self.tag_columns.next = self.sent.q.val();
        self.tag_last.next = !self.word_selects.val();
        self.bank.next = self.load_buf.q.val();
        self.serial_clock.next = self.port.serial_clock.val();
        self.load.next = self.port.load.val();
        self.shifted.next = self.port.shifted.val();
    }
}
