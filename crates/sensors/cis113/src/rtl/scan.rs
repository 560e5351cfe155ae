//! The column side of a slot (Figures 7 to 9 and 11).

use pixseq_rtl::blocks::{Serialiser, timer_up_to};
use pixseq_rtl::hdl::*;

use super::registers::Settings;
use super::stage::Pair;
use super::{PAIR_BITS, WORD_BITS};
use crate::plan::{COLUMN_CLOCK_BITS, COLUMN_CLOCKS, INTERVAL_BITS};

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
    /// Outputs the pair of half rows that the previous slot sampled.
    ///
    /// The first serial clock of each word loads the word before it. An entry's last word only
    /// pre-charges the outputs, and stays in the sensor's shift registers until the next slot loads
    /// it.
    pub(crate) struct Scan(plan: &Plan, planned: &Settings) as "column_scan" {
        pub settings: Signal<In, Settings>,
        /// The schedule is the simple one.
        pub simple: Signal<In, Bit>,
        /// The slot ends with this cycle. If it has read or output rows, another slot of the frame
        /// is sure to follow.
        pub boundary: Signal<In, Bit>,
        /// A slot of a frame starts with the next cycle. Assert it only while `done` is high.
        pub start: Signal<In, Bit>,
        /// The pair of the slot that ends. It stays for the first cycle of the next slot.
        pub pulsed: Signal<In, Pair>,
        /// That pair's columns are to be scanned.
        pub scanned: Signal<In, Bit>,
        /// The next eight column addresses.
        pub word: Signal<In, Bits<WORD_BITS>>,
        /// At least one of them selects a column.
        pub word_selects: Signal<In, Bit>,
        /// That word has been used, so the next one is needed.
        pub take_word: Signal<Out, Bit>,
        /// PIX_LOAD_BUF has toggled by the next cycle, if it is going to.
        pub opened: Signal<Out, Bit>,
        /// The slot's scan is over after this cycle.
        pub done: Signal<Out, Bit>,
        /// The slot outputs pixels, so another slot must follow to put the outputs to rest.
        pub outputting: Signal<Out, Bit>,
        /// This is that following slot. Its one conversion starts to empty the ADC's pipeline.
        pub flushing: Signal<Out, Bit>,
        /// High in the cycle before the pins load a word that the ADC is to convert.
        pub pixel: Signal<Out, Bit>,
        /// The same for any word, such as the pre-charge before a slot's first column.
        pub word_loaded: Signal<Out, Bit>,
        pub tag: Signal<Out, Tag>,
        /// The level for PIX_LOAD_BUF.
        pub bank: Signal<Out, Bit>,
        /// This output and the next two are those of the column port.
        pub serial_clock: Signal<Out, Bit>,
        pub load: Signal<Out, Bit>,
        pub shifted: Signal<Out, Bits<WORD_BITS>>,
        precharge: Pattern<WORD_BITS> = Pattern::new(!Bits::default()),
        port: Serialiser<WORD_BITS, COLUMN_CLOCK_BITS> = Serialiser::new(plan, planned.t_col_clk, COLUMN_CLOCKS),
        timer: Timer<INTERVAL_BITS> = timer_up_to(plan, planned.t6.to_u64().max(planned.t_data.to_u64())).at_least_two(),
        /// This register and the next four reset to what they will compute, so that with fixed
        /// settings they are constants.
        send_time: Reg<Bits<INTERVAL_BITS>> = Reg::new((COLUMN_CLOCKS * planned.t_col_clk.to_u64()).into()),
        is_rushed: Reg<Bit>,
        word_time: Reg<Bits<INTERVAL_BITS>> = Reg::new(planned.t_data),
        t6_is_longer: Reg<Bit> = Reg::new(planned.t6 > planned.t_data),
        open_time: Reg<Bits<INTERVAL_BITS>> = Reg::new(planned.t6.to_u64().max(planned.t_data.to_u64()).into()),
        /// High in the first cycle of a slot. What follows from this register and the next two is
        /// ready a cycle or two into a word, which lasts at least 16.
        started: Reg<Bit>,
        /// High in the first cycle of a word that came from `word`.
        took: Reg<Bit>,
        /// High in the first cycle of the extra pre-charge of the simple schedule.
        closed: Reg<Bit>,
        /// The outputs pre-charge while the first addresses are sent. This lasts t6 or more.
        opening: Reg<Bit>,
        /// In the simple schedule, the outputs pre-charge again before PIX_LOAD_BUF toggles back.
        must_close: Reg<Bit>,
        /// Another word follows this one in the slot.
        more: Reg<Bit>,
        /// The next word, if there is one, comes from `word`.
        takes: Reg<Bit>,
        /// The next word, if there is one, reaches the pins.
        moves: Reg<Bit>,
        entry_rows: Reg<Bits<PAIR_BITS>>,
        /// The scan moves the pins. In a sweep that only clears, it only takes the same time.
        live: Reg<Bit>,
        flush: Reg<Bit>,
        sent: Reg<Bits<WORD_BITS>>,
        sent_selects: Reg<Bit>,
        converts: Reg<Bit>,
        loaded: Reg<Bit>,
        /// The port has not yet made the first clock of its word.
        unclocked: Reg<Bit>,
        any_loaded: Reg<Bit>,
        /// PIX_LOAD_BUF toggles as this word ends.
        toggles: Reg<Bit>,
        load_buf: Reg<Bit>,
        next_word: Signal<Local, Bit>,
    }
}

impl Logic for Scan {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Whatever the settings, a word lasts until it has been sent and the next one is");
        comment!("ready.");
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

        comment!("PIX_LOAD_BUF toggles half a column clock before the first column is selected.");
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
        self.unclocked.d.next =
            self.port.ready.val() | (self.unclocked.q.val() & !self.port.rising.val());
        self.any_loaded.d.next = self.port.rising.val() & self.unclocked.q.val();

        self.outputting.next = self.live.q.val();
        self.flushing.next = self.flush.q.val();
        self.pixel.next = self.loaded.q.val();
        self.word_loaded.next = self.any_loaded.q.val();
        self.tag.next.rows = self.entry_rows.q.val();
        self.tag.next.columns = self.sent.q.val();
        self.tag.next.last = !self.word_selects.val();
        self.bank.next = self.load_buf.q.val();
        self.serial_clock.next = self.port.serial_clock.val();
        self.load.next = self.port.load.val();
        self.shifted.next = self.port.shifted.val();
    }
}
