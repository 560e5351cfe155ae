//! The AD9826's serial port.

use pixseq_rtl::blocks::{SpiMaster, SpiPins};
use pixseq_rtl::hdl::*;

/// Bits in half a period of SCLK.
pub(crate) const HALF_BITS: usize = 8;
/// Bits in the number of a chip.
pub(super) const CHIP_BITS: usize = 5;
/// Bits in the number of a register among those of all chips.
const SLOT_BITS: usize = CHIP_BITS + 3;

design_block! {
    /// Writes all eight registers of each chip, after power-up and after each commit. If SDATA is
    /// wired both ways, it reads each back before the next.
    pub(super) struct Programmer(plan: &Plan, planned_half: u64, chips: usize, reads_back: bool) as "ad9826_programmer" {
        settings_adc_half_sclk: Signal<In, Bits<HALF_BITS>>,
        /// High for one cycle as a commit is applied.
        apply: Signal<In, Bit>,
        /// The register that comes next: eight times its chip's number, plus its address.
        slot: Signal<Out, Bits<SLOT_BITS>>,
        /// What that register is to hold. It may follow `slot` by a cycle.
        value: Signal<In, Bits<9>>,
        /// The chip that the word under way is for.
        chip: Signal<Out, Bits<CHIP_BITS>>,
        /// That chip's SLOAD is to be low from the next cycle.
        selecting: Signal<Out, Bit>,
        /// The chips do not yet hold the settings.
        preparing: Signal<Out, Bit>,
        /// SCLK of every AD9826.
        adc_sclk: Signal<Out, Bit>,
        /// The level for their SDATA.
        adc_sdata: Signal<Out, Bit>,
        /// Drive SDATA with adc_sdata only while this is high.
        adc_sdata_oe: Signal<Out, Bit>,
        /// The level on SDATA, for the read-back.
        adc_sdata_in: Signal<In, Bit>,
        /// A register did not read back as it was written, the last time that they were all written.
        adc_fault: Signal<Out, Bit>,
        reads_back: Constant<Bit> = Constant::new(reads_back),
        last_slot: Constant<Bits<SLOT_BITS>> = Constant::new((8 * chips as u64 - 1).into()),
        spi: SpiMaster<HALF_BITS> = SpiMaster::new(plan, planned_half.into(), 0, SpiPins { cs_n: true, ..SpiPins::default() }),
        /// The registers have to be written.
        stale: Reg<Bit> = Reg::new(true),
        /// They are being written.
        active: Reg<Bit>,
        place: Reg<Bits<SLOT_BITS>>,
        at_last: Reg<Bit>,
        /// The next word, or the one under way, is a read.
        reading: Reg<Bit>,
        selected: Reg<Bits<CHIP_BITS>>,
        /// The bits that are still to be sent, or to be compared, from the top.
        word: Reg<Bits<16>>,
        bits_sent: Reg<Bits<4>>,
        /// SDATA is left to the chip.
        released: Reg<Bit>,
        sclk_pin: Reg<Bit>,
        sclk_before: Reg<Bit>,
        sdata_pin: Reg<Bit>,
        oe_pin: Reg<Bit>,
        differs: Reg<Bit>,
        fault: Reg<Bit>,
        busy: Reg<Bit> = Reg::new(true),
        last_bit: Signal<Local, Bit>,
        /// The word is its register's last.
        register_done: Signal<Local, Bit>,
    }
}

ports!(Programmer {
    settings_adc_half_sclk,
    apply,
    slot,
    value,
    chip,
    selecting,
    preparing,
    adc_sclk,
    adc_sdata,
    adc_sdata_oe,
    adc_sdata_in,
    adc_fault,
});

impl Logic for Programmer {
    #[hdl_gen]
    fn update(&mut self) {
        self.last_bit.next = self.bits_sent.q.val().all();
        self.register_done.next = self.reading.q.val() | !self.reads_back.val();
        self.spi.half_period.next = self.settings_adc_half_sclk.val();
        self.spi.send.next = self.active.q.val();
        self.spi.bit_out.next = self.word.q.val().get_bit(15);
        self.spi.last_bit.next = self.last_bit.val();
        self.spi.miso.next = self.adc_sdata_in.val();

        self.stale.d.next = self.apply.val() | (self.stale.q.val() & self.active.q.val());
        if !self.active.q.val() {
            self.active.d.next = self.stale.q.val();
        }
        self.at_last.d.next = self.place.q.val() == self.last_slot.val();
        if self.spi.ready.val() {
            comment!("A word is read or write, the address, three unused bits, and the value.");
            self.word.d.next = (bit_cast::<16, 1>(self.reading.q.val().into()) << 15)
                | (bit_cast::<16, 3>(self.place.q.val().get_bits::<3>(0)) << 12)
                | bit_cast::<16, 9>(self.value.val());
            self.selected.d.next = self.place.q.val().get_bits::<CHIP_BITS>(3);
            self.released.d.next = false;
        } else if self.spi.step.val() {
            self.word.d.next = self.word.q.val() << 1;
            self.bits_sent.d.next = self.bits_sent.q.val() + 1;
            self.released.d.next =
                self.released.q.val() | (self.reading.q.val() & (self.bits_sent.q.val() == 6));
        }
        if self.spi.step.val() & self.last_bit.val() {
            self.reading.d.next = self.reads_back.val() & !self.reading.q.val();
            if self.register_done.val() {
                self.place.d.next = self.place.q.val() + 1;
            }
            comment!("After a commit, the writes start again with the first.");
            if (self.register_done.val() & self.at_last.q.val()) | self.stale.q.val() {
                self.place.d.next = 0.into();
                self.reading.d.next = false;
                self.active.d.next = false;
            }
        }

        self.sclk_pin.d.next = self.spi.pins.val().sclk;
        self.sdata_pin.d.next = self.spi.pins.val().mosi;
        self.oe_pin.d.next = !self.spi.pins.val().cs_n & !self.released.q.val();
        self.sclk_before.d.next = self.sclk_pin.q.val();
        comment!("Each bit that is read is taken as SCLK rises.");
        if self.released.q.val() & self.sclk_pin.q.val() & !self.sclk_before.q.val() {
            self.differs.d.next =
                self.differs.q.val() | (self.spi.bit_in.val() != self.word.q.val().get_bit(15));
        }
        if !self.active.q.val() & self.stale.q.val() {
            self.differs.d.next = false;
        } else if !self.active.q.val() {
            self.fault.d.next = self.differs.q.val();
        }
        self.busy.d.next =
            self.apply.val() | self.stale.q.val() | self.active.q.val() | !self.spi.pins.val().cs_n;

        self.slot.next = self.place.q.val();
        self.chip.next = self.selected.q.val();
        self.selecting.next = !self.spi.pins.val().cs_n;
        self.preparing.next = self.busy.q.val();
        self.adc_sclk.next = self.sclk_pin.q.val();
        self.adc_sdata.next = self.sdata_pin.q.val();
        self.adc_sdata_oe.next = self.oe_pin.q.val();
        self.adc_fault.next = self.fault.q.val();
    }
}
