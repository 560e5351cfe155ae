//! The column side of a slot (Figures 7 to 9 and 11).

use pixseq_plan::sensors::cis113::{COLUMN_CLOCK_BITS, COLUMN_CLOCKS, INTERVAL_BITS};

use super::registers::Settings;
use super::stage::Pair;
use super::{PAIR_BITS, WORD_BITS};
use crate::blocks::{Serialiser, timer_up_to};
use crate::hdl::*;

record! {
    /// Where the pixels of one conversion lie.
    pub(crate) struct Tag {
        /// A word of addresses that the ADC is to convert is being loaded.
        valid: Bit,
        /// The row of each half.
        rows: Bits<PAIR_BITS>,
        /// The column address of each channel.
        columns: Bits<WORD_BITS>,
        /// The word ends its line.
        last: Bit,
    }
}

design_block! {
    /// Outputs the pair of half rows that the slot before sampled.
    ///
    /// Each word's first clock loads the word before it. An entry's last word is all pre-charge, and
    /// stays in the sensor's shift registers until the next slot loads it.
    pub(crate) struct Scan(plan: &Plan, planned: &Settings) as "column_scan" {
        pub settings: Signal<In, Settings>,
        pub simple: Signal<In, Bit>,
        /// The slot ends. If it has read or output rows, another of the frame is sure to follow.
        pub boundary: Signal<In, Bit>,
        /// With `done`: a frame's slot starts with the next tick. The next three describe the
        /// slot that ends, and stay for that tick.
        pub start: Signal<In, Bit>,
        /// The pair of the slot that ends. It stays for the first cycle of the next slot.
        pub pulsed: Signal<In, Pair>,
        /// That pair's columns are to be scanned.
        pub scanned: Signal<In, Bit>,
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
        pub tag: Signal<Out, Tag>,
        pub bank: Signal<Out, Bit>,
        pub serial_clock: Signal<Out, Bit>,
        pub load: Signal<Out, Bit>,
        pub shifted: Signal<Out, Bits<WORD_BITS>>,
        precharge: Constant<Bits<WORD_BITS>> = Constant::new(!Bits::default()),
        port: Serialiser<WORD_BITS, COLUMN_CLOCK_BITS> = Serialiser::new(plan, planned.t_col_clk, COLUMN_CLOCKS),
        timer: Timer<INTERVAL_BITS> = timer_up_to(plan, planned.t6.to_u64().max(planned.t_data.to_u64())).at_least_two(),
        // Reset to what they will compute, so that with fixed settings they are constants.
        send_time: Reg<Bits<INTERVAL_BITS>> = Reg::new((COLUMN_CLOCKS * planned.t_col_clk.to_u64()).into()),
        is_rushed: Reg<Bit>,
        word_time: Reg<Bits<INTERVAL_BITS>> = Reg::new(planned.t_data),
        t6_is_longer: Reg<Bit> = Reg::new(planned.t6 > planned.t_data),
        open_time: Reg<Bits<INTERVAL_BITS>> = Reg::new(planned.t6.to_u64().max(planned.t_data.to_u64()).into()),
        /// The first tick of a slot, of a word that was taken, and of the closing word. What follows
        /// from them comes a tick or two into the word, which lasts at least 16.
        started: Reg<Bit>,
        took: Reg<Bit>,
        closed: Reg<Bit>,
        /// The outputs pre-charge while the first addresses are sent. That lasts `t6` or more.
        opening: Reg<Bit>,
        /// In the simple schedule, they pre-charge again before PIX_LOAD_BUF goes back.
        must_close: Reg<Bit>,
        /// Another word of the slot follows this one.
        more: Reg<Bit>,
        /// The next word, if there is one, is from `word`, and reaches the pins.
        takes: Reg<Bit>,
        moves: Reg<Bit>,
        entry_rows: Reg<Bits<PAIR_BITS>>,
        /// The pins move. In a sweep that only clears, the scan just takes its time.
        live: Reg<Bit>,
        flush: Reg<Bit>,
        sent: Reg<Bits<WORD_BITS>>,
        sent_selects: Reg<Bit>,
        converts: Reg<Bit>,
        loaded: Reg<Bit>,
        /// PIX_LOAD_BUF toggles as this word ends.
        toggles: Reg<Bit>,
        load_buf: Reg<Bit>,
        next_word: Signal<Local, Bit>,
    }
}

impl Logic for Scan {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Whatever the settings, a word lasts until it is sent and the next one is ready.");
        self.send_time.d.next = 16.into();
        if (self.settings.val().t_col_clk >> 1).any() {
            self.send_time.d.next =
                bit_cast::<INTERVAL_BITS, COLUMN_CLOCK_BITS>(self.settings.val().t_col_clk) << 3;
        }
        self.is_rushed.d.next = self.send_time.q.val() > self.settings.val().t_data;
        self.word_time.d.next = self.settings.val().t_data;
        if self.is_rushed.q.val() {
            self.word_time.d.next = self.send_time.q.val();
        }
        self.t6_is_longer.d.next = self.settings.val().t6 > self.word_time.q.val();
        self.open_time.d.next = self.word_time.q.val();
        if self.t6_is_longer.q.val() {
            self.open_time.d.next = self.settings.val().t6;
        }

        self.next_word.next = self.timer.done.val() & self.more.q.val();
        self.done.next = self.timer.done.val() & !self.more.q.val();
        self.opened.next = self.timer.done.val() | !self.opening.q.val();
        self.timer.start.next = self.start.val() | self.next_word.val();
        self.timer.pause.next = false;
        self.timer.ticks.next = self.open_time.q.val();
        if self.more.q.val() {
            self.timer.ticks.next = self.word_time.q.val();
        }

        self.started.d.next = self.start.val();
        self.took.d.next = (self.start.val() & self.scanned.val())
            | (self.timer.done.val() & self.sent_selects.q.val());
        self.closed.d.next = self.next_word.val() & !self.sent_selects.q.val();
        self.opening.d.next =
            self.started.q.val() | (self.opening.q.val() & !self.timer.done.val());
        if self.started.q.val() {
            self.entry_rows.d.next = self.pulsed.val().rows;
            self.must_close.d.next = self.simple.val() & self.scanned.val();
            self.live.d.next = self.pulsed.val().read;
            self.flush.d.next = self.live.q.val() & !self.pulsed.val().read;
        } else if self.closed.q.val() {
            self.must_close.d.next = false;
        }
        if self.took.q.val() {
            self.sent.d.next = self.word.val();
            self.sent_selects.d.next = self.word_selects.val();
        }
        self.take_word.next = self.took.q.val();
        self.more.d.next = self.sent_selects.q.val() | self.must_close.q.val();
        self.takes.d.next = self.sent_selects.q.val() | (!self.more.q.val() & self.scanned.val());
        self.moves.d.next = self.live.q.val() | (!self.more.q.val() & self.pulsed.val().read);

        self.port.word.next = self.precharge.val();
        if self.takes.q.val() {
            self.port.word.next = self.word.val();
        }
        self.port.period.next = self.settings.val().t_col_clk;
        self.port.start.next = self.moves.q.val() & (self.boundary.val() | self.next_word.val());
        self.port.with_load.next = true;
        self.port.brief.next = false;

        comment!("The toggle comes half a column clock before the first column is selected.");
        self.toggles.d.next = (self.started.q.val() & self.pulsed.val().read)
            | (self.closed.q.val() & self.live.q.val())
            | (self.toggles.q.val() & !self.timer.done.val());
        self.load_buf.d.next =
            self.load_buf.q.val() ^ (self.toggles.q.val() & self.timer.done.val());

        self.tag.next.valid = self.took.q.val() & !self.started.q.val() & self.live.q.val();
        if self.port.ready.val() {
            self.converts.d.next = self.live.q.val()
                & (self.sent_selects.q.val() | (!self.more.q.val() & !self.pulsed.val().read));
        } else if self.port.rising.val() {
            self.converts.d.next = false;
        }
        self.loaded.d.next = self.port.rising.val() & self.converts.q.val();

        self.outputting.next = self.live.q.val();
        self.flushing.next = self.flush.q.val();
        self.pixel.next = self.loaded.q.val();
        self.tag.next.rows = self.entry_rows.q.val();
        self.tag.next.columns = self.sent.q.val();
        self.tag.next.last = !self.word_selects.val();
        self.bank.next = self.load_buf.q.val();
        self.serial_clock.next = self.port.serial_clock.val();
        self.load.next = self.port.load.val();
        self.shifted.next = self.port.shifted.val();
    }
}
