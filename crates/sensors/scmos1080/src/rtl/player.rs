//! Writes the sensor's registers over SPI, and reads them back.

use pixseq_rtl::blocks::{SpiMaster, SpiPins};
use pixseq_rtl::hdl::*;

use super::INDEX_BITS;
use super::bounds::Bounded;
use super::registers::{ColumnSettings, Settings};
use super::script::{ADDRESS_BITS, STEP_BITS, steps};
use super::thermometer::Thermometer;
use crate::plan::{BLOCK_BITS, LINE_BITS, ROW_BITS, SPI_BITS, TEMPERATURE_BITS, Table};

design_block! {
    /// Plays a script once to write every register of the sensor, and again to read each one back
    /// and compare it.
    ///
    /// The script has a step for each SPI clock. Bits 5:0 of a step choose one bit of `sources`.
    /// Bit 6 marks the read flag, bit 7 a data bit, bit 8 the end of a word, and bit 9 the end of
    /// the script. Bits 6 and 7 together mark a bit of the temperature, which is always read.
    pub(crate) struct Player(plan: &Plan, planned: &Settings, table: &Table, idle: SpiPins) as "register_player" {
        pub settings: Signal<In, Settings>,
        pub columns: Signal<In, ColumnSettings>,
        /// The window and the line time, within their limits.
        pub bounded: Signal<In, Bounded>,
        /// Starts the first word with the next cycle. Assert it only while `idle` is high.
        pub start: Signal<In, Bit>,
        /// The player is sending nothing after this cycle.
        pub idle: Signal<Out, Bit>,
        /// A register has read back wrong since `start`.
        pub failed: Signal<Out, Bit>,
        /// With `failed`: the position of the first such register in the table.
        pub failed_register: Signal<Out, Bits<INDEX_BITS>>,
        /// The code that the sensor last gave for its temperature.
        pub temperature: Signal<Out, Bits<TEMPERATURE_BITS>>,
        pub pins: Signal<Out, SpiPins>,
        pub spi_miso: Signal<In, Bit>,
        script: Memory<ADDRESS_BITS, STEP_BITS> = Memory::new(steps(table)),
        spi: SpiMaster<SPI_BITS> = SpiMaster::new(plan, planned.spi_half, table.interface.spi.mode, idle),
        thermometer: Vec<Thermometer> = table.readings.iter().take(1).map(|_| Thermometer::new()).collect(),
        at: Reg<Bits<ADDRESS_BITS>>,
        playing: Reg<Bit>,
        reading: Reg<Bit>,
        wrong: Reg<Bit>,
        /// The number of registers that have read back correctly, up to the first that has not.
        right: Reg<Bits<INDEX_BITS>>,
        /// Every bit that a step can send: 0, 1, and the settings.
        sources: Signal<Local, Bits<64>>,
        level: Signal<Local, Bit>,
        is_flag: Signal<Local, Bit>,
        is_reading: Signal<Local, Bit>,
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
        self.sources.next = (bit_cast::<64, LINE_BITS>(self.bounded.val().t_line) << 48)
            | (bit_cast::<64, BLOCK_BITS>(self.bounded.val().last_block) << 40)
            | (bit_cast::<64, BLOCK_BITS>(self.bounded.val().first_block) << 32)
            | (bit_cast::<64, ROW_BITS>(self.bounded.val().last_row) << 20)
            | (bit_cast::<64, 1>((self.columns.val().gains == 2).into()) << 19)
            | (bit_cast::<64, ROW_BITS>(self.bounded.val().first_row) << 8)
            | (bit_cast::<64, 1>((self.columns.val().gains == 3).into()) << 7)
            | (bit_cast::<64, 2>(self.columns.val().input) << 5)
            | (bit_cast::<64, 1>(self.settings.val().fast_tx1.into()) << 4)
            | (bit_cast::<64, 1>(self.settings.val().anti_bleed.into()) << 3)
            | (bit_cast::<64, 1>(self.settings.val().mode.into()) << 2)
            | 0b10;
        self.level.next =
            (self.sources.val() >> self.script.read_data.val().get_bits::<6>(0)).get_bit(0);
        self.is_flag.next = self.script.read_data.val().get_bit(6);
        self.is_reading.next = false;
        self.temperature.next = 0.into();
        for part in 0..self.thermometer.len() {
            self.is_reading.next = self.is_flag.val() & self.script.read_data.val().get_bit(7);
            self.thermometer[part].take.next = self.is_reading.val() & self.spi.step.val();
            self.thermometer[part].level.next = self.spi.bit_in.val();
            self.thermometer[part].position.next = self.script.read_data.val().get_bits::<6>(0);
            self.thermometer[part].idle.next = !self.playing.q.val();
            self.temperature.next = self.thermometer[part].temperature.val();
        }
        self.is_answer.next =
            self.script.read_data.val().get_bit(7) & self.reading.q.val() & !self.is_reading.val();
        self.ends_word.next = self.script.read_data.val().get_bit(8);
        self.ends_table.next = self.script.read_data.val().get_bit(9);

        self.spi.half_period.next = self.settings.val().spi_half;
        self.spi.send.next = self.start.val() | self.playing.q.val();
        self.spi.bit_out.next = !self.is_answer.val()
            & !self.is_reading.val()
            & (self.level.val() ^ (self.is_flag.val() & self.reading.q.val()));
        self.spi.last_bit.next = self.ends_word.val();
        self.spi.miso.next = self.spi_miso.val();
        self.pins.next = self.spi.pins.val();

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
                self.reading.d.next = self.settings.val().read_back & !self.reading.q.val();
                self.playing.d.next = self.settings.val().read_back & !self.reading.q.val();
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
