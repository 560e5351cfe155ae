//! An SPI master that is given one bit at a time, so that it suits any format of word.

use super::timer_for;
use crate::hdl::*;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Half {
    Idle,
    Lead,
    Shift,
    Sample,
    Trail,
    Gap,
    Rest,
}

record! {
    /// The pins that an SPI master drives.
    pub struct SpiPins {
        /// Chip select, active low.
        cs_n: Bit,
        /// The serial clock.
        sclk: Bit,
        /// Data to the device.
        mosi: Bit,
    }
}

design_block! {
    /// Sends words in any of the four SPI modes. Chip select falls half a period before a word's
    /// first bit, rises half a period after its last bit, and then stays high for a whole period.
    pub struct SpiMaster<const TIME: usize>(plan: &Plan, planned_half: Bits<TIME>, mode: u32, idle: SpiPins) as "spi_master" {
        /// Half the serial clock's period, in cycles. Reading needs 2 or more.
        pub half_period: Signal<In, Bits<TIME>>,
        /// A word is waiting to be sent.
        pub send: Signal<In, Bit>,
        /// The bit to send now.
        pub bit_out: Signal<In, Bit>,
        /// That bit is the word's last.
        pub last_bit: Signal<In, Bit>,
        /// High in the last cycle of each bit. `bit_in` is then valid, and the next bit is due.
        pub step: Signal<Out, Bit>,
        /// The bit that the device has sent.
        pub bit_in: Signal<Out, Bit>,
        /// No word is under way after this cycle, unless `send` starts one.
        pub ready: Signal<Out, Bit>,
        /// Each comes straight from a flip-flop, which resets to the pin's idle level.
        pub pins: Signal<Out, SpiPins>,
        /// Data from the device. It goes straight to a flip-flop.
        pub miso: Signal<In, Bit>,
        cpol: Constant<Bit> = Constant::new(mode & 2 != 0),
        cpha: Constant<Bit> = Constant::new(mode & 1 != 0),
        timer: Timer<TIME> = timer_for(plan, planned_half).at_least_two(),
        /// The half period that is in progress.
        half: Reg<Half>,
        pin: Reg<SpiPins> = Reg::new(idle),
        miso_pin: Reg<Bit>,
        following: Signal<Local, Half>,
        in_bit: Signal<Local, Bit>,
    }
}

impl<const TIME: usize> Logic for SpiMaster<TIME> {
    #[hdl_gen]
    fn update(&mut self) {
        self.following.next = Half::Idle;
        match self.half.q.val() {
            Half::Lead => self.following.next = Half::Shift,
            Half::Shift => self.following.next = Half::Sample,
            Half::Sample => {
                self.following.next = Half::Shift;
                if self.last_bit.val() {
                    self.following.next = Half::Trail;
                }
            }
            Half::Trail => self.following.next = Half::Gap,
            Half::Gap => self.following.next = Half::Rest,
            _ => {
                if self.send.val() {
                    self.following.next = Half::Lead;
                }
            }
        }
        if self.timer.done.val() {
            self.half.d.next = self.following.val();
        }
        self.timer.start.next = self.timer.done.val() & (self.following.val() != Half::Idle);
        self.timer.ticks.next = self.half_period.val();
        self.timer.pause.next = false;
        self.step.next = self.timer.done.val() & (self.half.q.val() == Half::Sample);
        self.ready.next = self.timer.done.val()
            & ((self.half.q.val() == Half::Idle) | (self.half.q.val() == Half::Rest));

        self.in_bit.next = (self.half.q.val() == Half::Shift) | (self.half.q.val() == Half::Sample);
        self.pin.d.next.cs_n = !self.in_bit.val()
            & (self.half.q.val() != Half::Lead)
            & (self.half.q.val() != Half::Trail);
        self.pin.d.next.sclk = self.cpol.val()
            ^ (self.in_bit.val() & ((self.half.q.val() == Half::Shift) == self.cpha.val()));
        self.pin.d.next.mosi = self.in_bit.val() & self.bit_out.val();
        self.miso_pin.d.next = self.miso.val();
        self.pins.next = self.pin.q.val();
        self.bit_in.next = self.miso_pin.q.val();
    }
}
