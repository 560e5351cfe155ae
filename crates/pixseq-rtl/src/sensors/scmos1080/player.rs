//! Writes the register table, and reads it back.

use pixseq_plan::Plan;
use pixseq_plan::sensors::scmos1080::{BLOCK_BITS, LINE_BITS, ROW_BITS, SPI_BITS, Table};

use super::INDEX_BITS;
use super::script::{ADDRESS_BITS, STEP_BITS, steps};
use crate::blocks::SpiMaster;
use crate::hdl::*;

design_block! {
    /// Plays the table once to write every register, and again to read each and compare it.
    ///
    /// The table has a step for each SPI clock. Bits 5:0 pick one of `sources`. Bit 6 marks the
    /// read flag, bit 7 a data bit, bit 8 the end of a word and bit 9 the end of the table.
    pub(crate) struct Player(plan: &Plan, table: &Table) as "player" {
        pub clock: Signal<In, Domain>,
        pub global: Signal<In, Bit>,
        pub anti_bleed: Signal<In, Bit>,
        pub fast_tx1: Signal<In, Bit>,
        pub first_row: Signal<In, Bits<ROW_BITS>>,
        pub last_row: Signal<In, Bits<ROW_BITS>>,
        pub first_block: Signal<In, Bits<BLOCK_BITS>>,
        pub last_block: Signal<In, Bits<BLOCK_BITS>>,
        pub t_line: Signal<In, Bits<LINE_BITS>>,
        pub spi_half: Signal<In, Bits<SPI_BITS>>,
        pub read_back: Signal<In, Bit>,
        /// Only with `idle`. The first word starts with the next tick.
        pub start: Signal<In, Bit>,
        pub idle: Signal<Out, Bit>,
        /// A register has read back wrong since `start`.
        pub failed: Signal<Out, Bit>,
        pub failed_register: Signal<Out, Bits<INDEX_BITS>>,
        pub spi_cs_n: Signal<Out, Bit>,
        pub spi_sclk: Signal<Out, Bit>,
        pub spi_mosi: Signal<Out, Bit>,
        pub spi_miso: Signal<In, Bit>,
        script: Memory<ADDRESS_BITS, STEP_BITS> = Memory::new(steps(table)),
        spi: SpiMaster<SPI_BITS> = SpiMaster::new(plan, "spi_half", table.interface.spi.mode),
        at: Reg<Bits<ADDRESS_BITS>>,
        playing: Reg<Bit>,
        reading: Reg<Bit>,
        wrong: Reg<Bit>,
        /// Registers that have read back right, up to the first that has not.
        right: Reg<Bits<INDEX_BITS>>,
        sources: Signal<Local, Bits<64>>,
        level: Signal<Local, Bit>,
        is_flag: Signal<Local, Bit>,
        is_answer: Signal<Local, Bit>,
        ends_word: Signal<Local, Bit>,
        ends_table: Signal<Local, Bit>,
        differs: Signal<Local, Bit>,
        following: Signal<Local, Bits<ADDRESS_BITS>>,
    }
}

impl Logic for Player {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, script, spi);
        dff_setup!(self, clock, at, playing, reading, wrong, right);
        self.sources.next = (bit_cast::<64, LINE_BITS>(self.t_line.val()) << 48)
            | (bit_cast::<64, BLOCK_BITS>(self.last_block.val()) << 40)
            | (bit_cast::<64, BLOCK_BITS>(self.first_block.val()) << 32)
            | (bit_cast::<64, ROW_BITS>(self.last_row.val()) << 20)
            | (bit_cast::<64, ROW_BITS>(self.first_row.val()) << 8)
            | (bit_cast::<64, 1>(self.fast_tx1.val().into()) << 4)
            | (bit_cast::<64, 1>(self.anti_bleed.val().into()) << 3)
            | (bit_cast::<64, 1>(self.global.val().into()) << 2)
            | 0b10;
        self.level.next =
            (self.sources.val() >> self.script.read_data.val().get_bits::<6>(0)).get_bit(0);
        self.is_flag.next = self.script.read_data.val().get_bit(6);
        self.is_answer.next = self.script.read_data.val().get_bit(7) & self.reading.q.val();
        self.ends_word.next = self.script.read_data.val().get_bit(8);
        self.ends_table.next = self.script.read_data.val().get_bit(9);

        self.spi.half_period.next = self.spi_half.val();
        self.spi.send.next = self.start.val() | self.playing.q.val();
        self.spi.bit_out.next = !self.is_answer.val()
            & (self.level.val() ^ (self.is_flag.val() & self.reading.q.val()));
        self.spi.last_bit.next = self.ends_word.val();
        self.spi.miso.next = self.spi_miso.val();
        self.spi_cs_n.next = self.spi.cs_n.val();
        self.spi_sclk.next = self.spi.sclk.val();
        self.spi_mosi.next = self.spi.mosi.val();

        self.differs.next = self.is_answer.val() & (self.spi.bit_in.val() != self.level.val());
        self.following.next = self.at.q.val();
        if self.start.val() {
            self.playing.d.next = true;
            self.wrong.d.next = false;
            self.right.d.next = 0.into();
        } else if self.spi.step.val() {
            self.following.next = self.at.q.val() + 1;
            self.wrong.d.next = self.wrong.q.val() | self.differs.val();
            if self.ends_word.val()
                & self.reading.q.val()
                & !self.wrong.q.val()
                & !self.differs.val()
            {
                self.right.d.next = self.right.q.val() + 1;
            }
            if self.ends_table.val() {
                self.following.next = 0.into();
                self.reading.d.next = self.read_back.val() & !self.reading.q.val();
                self.playing.d.next = self.read_back.val() & !self.reading.q.val();
            }
        }
        self.at.d.next = self.following.val();
        self.script.read_address.next = self.following.val();
        self.script.write.next = false;
        self.script.write_address.next = 0.into();
        self.script.write_data.next = 0.into();

        self.idle.next = !self.playing.q.val() & self.spi.ready.val();
        self.failed.next = self.wrong.q.val();
        self.failed_register.next = self.right.q.val();
    }
}
