//! The MT9M413's readout: everything that is held in reset while the sensor has no power.

use pixseq_plan::FRAME_BITS;
use pixseq_rtl::blocks::{FrameFlags, FrameOrders, FrameReport, RollingShutter};
use pixseq_rtl::hdl::*;

use super::capture::Capture;
use super::registers::{Commands, Settings, Status};
use super::row_pins::RowPins;
use super::rows::{POINTER_BITS, Rows};
use super::shutter_pins::ShutterPins;
use super::slot::{Part, Slot};
use super::start_up::StartUp;
use super::{BUS_BITS, Beat, ROW_BITS};

/// The codes of the `mode` register, other than that of the sequential mode.
const SIMULTANEOUS: u64 = 0;
const SINGLE: u64 = 2;
const ERS: u64 = 3;

design_block! {
    /// Joins the shutter, which chooses the rows, to the slot timing, the pins and the capture.
    /// Give the sensor this module's clock, inverted, as SYSCLK.
    ///
    /// The shutter treats a global exposure as one that starts with a clear sweep of a single slot.
    pub(crate) struct Readout(plan: &Plan, planned: &Settings) as "readout" {
        pub orders: Signal<In, FrameOrders>,
        pub report: Signal<Out, FrameReport>,
        pub settings: Signal<In, Settings>,
        pub commands: Signal<In, Commands>,
        pub status: Signal<Out, Status>,
        pub beat: Signal<Out, Beat>,
        pub frame_start: Signal<Out, Bit>,
        pub exposing: Signal<Out, Bit>,
        pub standby_n: Signal<Out, Bit>,
        pub lrst_n: Signal<Out, Bit>,
        pub cal_strt_n: Signal<Out, Bit>,
        pub dark_off_en_n: Signal<Out, Bit>,
        pub row_addr: Signal<Out, Bits<ROW_BITS>>,
        pub row_strt_n: Signal<Out, Bit>,
        pub ld_shft_n: Signal<Out, Bit>,
        pub data_read_en_n: Signal<Out, Bit>,
        pub pg_n: Signal<Out, Bit>,
        pub tx_n: Signal<Out, Bit>,
        /// CAL_DONE_N or ROW_DONE_N did not come in time.
        pub sensor_fault: Signal<Out, Bit>,
        /// Each of the sensor's outputs goes straight to a flip-flop.
        pub data: Signal<In, Bits<BUS_BITS>>,
        pub row_done_n: Signal<In, Bit>,
        pub cal_done_n: Signal<In, Bit>,
        mode_simultaneous: Constant<Bits<2>> = Constant::new(SIMULTANEOUS.into()),
        mode_single: Constant<Bits<2>> = Constant::new(SINGLE.into()),
        mode_ers: Constant<Bits<2>> = Constant::new(ERS.into()),
        start_up: StartUp = StartUp::new(),
        shutter: RollingShutter<POINTER_BITS, FRAME_BITS> = RollingShutter::new(plan, planned.exposure, planned.frame_period),
        slot: Slot = Slot::new(),
        rows: Rows = Rows::new(),
        row_pins: RowPins = RowPins::new(),
        shutter_pins: ShutterPins = ShutterPins::new(),
        flags: FrameFlags = FrameFlags::new(),
        capture: Capture = Capture::new(),
        simultaneous: Signal<Local, Bit>,
        single: Signal<Local, Bit>,
        rolling: Signal<Local, Bit>,
        is_global: Signal<Local, Bit>,
        interleave: Signal<Local, Bit>,
        want: Signal<Local, Bit>,
        busy: Signal<Local, Bit>,
        resting: Signal<Local, Bit>,
        main: Signal<Local, Bit>,
        shift: Signal<Local, Bit>,
    }
}

ports!(Readout {
    orders,
    report,
    settings,
    commands,
    status,
    beat,
    frame_start,
    exposing,
    standby_n,
    lrst_n,
    cal_strt_n,
    dark_off_en_n,
    row_addr,
    row_strt_n,
    ld_shft_n,
    data_read_en_n,
    pg_n,
    tx_n,
    sensor_fault,
    data,
    row_done_n,
    cal_done_n,
});

impl Logic for Readout {
    #[hdl_gen]
    fn update(&mut self) {
        self.simultaneous.next = self.settings.val().mode == self.mode_simultaneous.val();
        self.single.next = self.settings.val().mode == self.mode_single.val();
        self.rolling.next = self.settings.val().mode == self.mode_ers.val();
        self.is_global.next = !self.rolling.val();
        self.interleave.next = self.rolling.val() & self.settings.val().interleave;
        self.want.next = self.orders.val().want & self.start_up.available.val();
        self.busy.next =
            self.shutter.busy.val() | self.rows.delivers.val() | self.capture.busy.val();
        self.resting.next = (self.slot.part.val() == Part::Idle) & !self.busy.val();
        self.main.next = self.slot.part.val() == Part::Main;
        self.shift.next = self.slot.converted.val() & self.rows.delivers.val();

        self.report.next.edge_trigger = self.settings.val().edge_trigger;
        self.report.next.started = self.shutter.started.val();
        self.report.next.finished = self.shutter.finished.val();
        self.report.next.lost = self.shutter.lost.val();
        self.report.next.opens = self.flags.opens.val();
        self.report.next.closes = self.flags.closes.val();
        self.report.next.has_news = false;
        self.report.next.flushed = self.start_up.available.val();
        self.report.next.busy = self.busy.val();
        self.report.next.receptive = !self.busy.val();
        self.report.next.defer = false;
        self.report.next.awaits_line = false;
        self.report.next.parked = self.start_up.asleep.val();
        self.report.next.quiet = self.resting.val() & self.shutter_pins.settled.val();

        self.start_up.settings.next = self.settings.val();
        comment!("A shutdown starts with standby, since taking the other pins low would activate");
        comment!("them.");
        self.start_up.standby.next = self.commands.val().standby | self.orders.val().park;
        self.start_up.calibrate.next = self.commands.val().calibrate;
        self.start_up.clear_timeout.next = self.commands.val().clear_timeouts;
        self.start_up.resting.next = self.resting.val();
        self.start_up.cal_done_n.next = self.cal_done_n.val();
        self.standby_n.next = self.start_up.standby_n.val();
        self.lrst_n.next = self.start_up.lrst_n.val();
        self.cal_strt_n.next = self.start_up.cal_strt_n.val();
        self.status.next.calibrated = self.start_up.calibrated.val();
        self.status.next.asleep = self.start_up.asleep.val();
        self.status.next.cal_timeout = self.start_up.timed_out.val();
        self.status.next.row_timeout = self.row_pins.timed_out.val();
        self.sensor_fault.next = self.start_up.timed_out.val() | self.row_pins.timed_out.val();

        self.shutter.first_row.next =
            bit_cast::<POINTER_BITS, ROW_BITS>(self.settings.val().first_row);
        self.shutter.last_row.next =
            bit_cast::<POINTER_BITS, ROW_BITS>(self.settings.val().last_row);
        self.shutter.stride.next = 1.into();
        if self.settings.val().row_step.any() {
            self.shutter.stride.next =
                bit_cast::<POINTER_BITS, ROW_BITS>(self.settings.val().row_step);
        }
        self.shutter.exposure.next = self.settings.val().exposure;
        self.shutter.period.next = self.settings.val().frame_period;
        self.shutter.integrate.next = true;
        self.shutter.want.next = self.want.val();
        if self.is_global.val() {
            self.shutter.last_cleared.next = 0.into();
            comment!("A PG_N pulse never shares a slot with a TX_N pulse. Only in the");
            comment!("simultaneous mode may it share one with a row.");
            self.shutter.may_start.next = !self.shutter.slot.val().exposed
                & (self.simultaneous.val() | !self.shutter.slot.val().reading);
        } else {
            self.shutter.last_cleared.next =
                bit_cast::<POINTER_BITS, ROW_BITS>(self.settings.val().last_row);
            self.shutter.may_start.next = true;
        }
        self.shutter.interleave.next = self.is_global.val() | self.interleave.val();
        comment!("When no more frames are wanted, the shutter drops an exposure that overlaps");
        comment!("the last read. It does not know of the slot that converts the last row, so");
        comment!("that case is added here.");
        self.shutter.abort.next =
            self.orders.val().abort | (self.rows.trailing.val() & !self.want.val());
        self.shutter.orders.next = self.orders.val();
        self.shutter.unpaced.next = !self.start_up.available.val();
        comment!("PG_N and TX_N are low during the start-up, which flushes the array. So the");
        comment!("flush needs no slots.");
        self.shutter.scrub_at_once.next = true;
        self.shutter.may_scrub.next =
            self.rolling.val() & self.start_up.available.val() & !self.orders.val().hold;
        self.shutter.boundary.next = self.slot.boundary.val();
        self.shutter.between_transfers.next =
            self.interleave.val() & (self.slot.part.val() != Part::Clearing);

        self.slot.start.next = self.shutter.start_row.val()
            | (self.shutter.start_scrub.val() & self.start_up.awake.val())
            | (self.shutter.slot.val().reading & self.is_global.val());
        self.slot.whole.next = self.shutter.slot.val().reading
            | self.rows.delivers.val()
            | (self.rolling.val() & !self.shutter.slot.val().scrubbing);
        self.slot.settings.next = self.settings.val();
        self.slot.interleave.next = self.interleave.val();

        self.rows.rolling.next = self.rolling.val();
        self.rows.interleave.next = self.interleave.val();
        self.rows.part.next = self.slot.part.val();
        self.rows.boundary.next = self.slot.boundary.val();
        self.rows.slot.next = self.shutter.slot.val();

        self.row_pins.converting.next = self.rows.converting.val();
        self.row_pins.row.next = self.rows.row.val();
        self.row_pins.at.next = self.slot.at.val();
        self.row_pins.shift.next = self.shift.val();
        self.row_pins.settings.next = self.settings.val();
        self.row_pins.clear_timeout.next = self.commands.val().clear_timeouts;
        self.row_pins.row_done_n.next = self.row_done_n.val();
        self.dark_off_en_n.next = self.row_pins.dark_off_en_n.val();
        self.row_addr.next = self.row_pins.row_addr.val();
        self.row_strt_n.next = self.row_pins.row_strt_n.val();
        self.ld_shft_n.next = self.row_pins.ld_shft_n.val();
        self.data_read_en_n.next = self.row_pins.data_read_en_n.val();

        self.shutter_pins.simultaneous.next = self.simultaneous.val();
        self.shutter_pins.single.next = self.single.val();
        self.shutter_pins.rolling.next = self.rolling.val() & self.start_up.awake.val();
        self.shutter_pins.idle.next = self.slot.part.val() == Part::Idle;
        self.shutter_pins.exposed.next = self.shutter.slot.val().exposed;
        self.shutter_pins.opening.next = self.main.val() & self.shutter.slot.val().clearing;
        self.shutter_pins.transferring.next = self.main.val() & self.shutter.slot.val().opens_frame;
        self.shutter_pins.reading.next = self.main.val() & self.rows.delivers.val();
        self.shutter_pins.at.next = self.slot.at.val();
        self.pg_n.next = self.shutter_pins.pg_n.val();
        self.tx_n.next = self.shutter_pins.tx_n.val();

        self.flags.row_opening.next =
            self.rows.first.val() & self.main.val() & self.slot.at.val().first;
        self.flags.first_row.next = self.shutter.slot.val().opens_frame;
        self.flags.first_clear.next = self.shutter.slot.val().opens_sweep;
        self.flags.last_clear.next = self.shutter.slot.val().opens_shutter;
        self.flags.exposed.next = self.shutter.slot.val().exposed;
        if self.is_global.val() {
            self.flags.after_read.next = self.main.val() & self.slot.at.val().short_pulse;
            self.flags.after_clear.next = self.main.val() & self.slot.at.val().short_pulse;
        } else {
            self.flags.after_read.next = self.main.val() & self.slot.at.val().sampling;
            self.flags.after_clear.next = self.slot.at.val().sampling
                & self.rows.converting.val()
                & (!self.main.val() | !self.interleave.val());
        }
        self.frame_start.next = self.flags.frame_start.val();
        self.exposing.next = self.flags.exposing.val();

        self.capture.data.next = self.data.val();
        self.capture.shift.next = self.shift.val();
        self.capture.opens_frame.next = self.rows.first.val();
        self.capture.settings.next = self.settings.val();
        self.beat.next = self.capture.beat.val();
    }
}
