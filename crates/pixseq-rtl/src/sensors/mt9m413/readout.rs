//! Everything that is held in reset while the sensor has no power.

use pixseq_plan::{FRAME_BITS, Plan};

use super::capture::Capture;
use super::mode::Mode;
use super::registers::Fields;
use super::row_pins::RowPins;
use super::rows::{POINTER_BITS, Rows};
use super::shutter_pins::ShutterPins;
use super::slot::{Part, Slot};
use super::start_up::StartUp;
use super::{BUS_BITS, Beat, ROW_BITS};
use crate::blocks::{FrameFlags, FrameOrders, RollingShutter};
use crate::hdl::*;

design_block! {
    /// Joins the shutter, which says which rows, the slot, which says when, and the pins and capture.
    /// To the shutter, a global exposure starts with a clear sweep of one slot.
    pub(crate) struct Readout(plan: &Plan) as "readout" {
        pub clock: Signal<In, Domain>,
        pub frame: FrameOrders,
        pub field: Fields,
        pub beat: Beat,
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
        pub sensor_fault: Signal<Out, Bit>,
        pub data: Signal<In, Bits<BUS_BITS>>,
        pub row_done_n: Signal<In, Bit>,
        pub cal_done_n: Signal<In, Bit>,
        mode: Mode = Mode::new(),
        start_up: StartUp = StartUp::new(),
        shutter: RollingShutter<POINTER_BITS, FRAME_BITS> = RollingShutter::new(plan),
        slot: Slot = Slot::new(),
        rows: Rows = Rows::new(),
        row_pins: RowPins = RowPins::new(),
        shutter_pins: ShutterPins = ShutterPins::new(),
        flags: FrameFlags = FrameFlags::new(),
        capture: Capture = Capture::new(),
        global: Signal<Local, Bit>,
        interleave: Signal<Local, Bit>,
        want: Signal<Local, Bit>,
        busy: Signal<Local, Bit>,
        resting: Signal<Local, Bit>,
        main: Signal<Local, Bit>,
        shift: Signal<Local, Bit>,
    }
}

impl Logic for Readout {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, start_up, shutter, slot, rows, row_pins, shutter_pins, flags, capture);
        self.mode.mode.next = self.field.mode.val();
        self.global.next = !self.mode.rolling.val();
        self.interleave.next = self.mode.rolling.val() & self.field.interleave.val();
        self.want.next = self.frame.want.val() & self.start_up.available.val();
        self.busy.next =
            self.shutter.busy.val() | self.rows.delivers.val() | self.capture.busy.val();
        self.resting.next = (self.slot.part.val() == Part::Idle) & !self.busy.val();
        self.main.next = self.slot.part.val() == Part::Main;
        self.shift.next = self.slot.converted.val() & self.rows.delivers.val();

        self.frame.edge_trigger.next = self.field.edge_trigger.val();
        self.frame.started.next = self.shutter.started.val();
        self.frame.finished.next = self.shutter.finished.val();
        self.frame.flushed.next = self.start_up.available.val();
        self.frame.busy.next = self.busy.val();
        self.frame.receptive.next = !self.busy.val();
        self.frame.defer.next = false;
        self.frame.awaits_line.next = false;
        self.frame.parked.next = self.start_up.asleep.val();
        self.frame.quiet.next = self.resting.val() & self.shutter_pins.settled.val();

        self.start_up.t_standby.next = self.field.t_standby.val();
        comment!("A shutdown starts with standby, since the other pins are active low.");
        self.start_up.standby.next = self.field.standby.val() | self.frame.park.val();
        self.start_up.calibrate.next = self.field.calibrate.val();
        self.start_up.clear_timeout.next = self.field.clear_timeouts.val();
        self.start_up.resting.next = self.resting.val();
        self.start_up.cal_done_n.next = self.cal_done_n.val();
        self.standby_n.next = self.start_up.standby_n.val();
        self.lrst_n.next = self.start_up.lrst_n.val();
        self.cal_strt_n.next = self.start_up.cal_strt_n.val();
        self.field.calibrated.next = self.start_up.calibrated.val();
        self.field.asleep.next = self.start_up.asleep.val();
        self.field.cal_timeout.next = self.start_up.timed_out.val();
        self.field.row_timeout.next = self.row_pins.timed_out.val();
        self.sensor_fault.next = self.start_up.timed_out.val() | self.row_pins.timed_out.val();

        self.shutter.first_row.next =
            bit_cast::<POINTER_BITS, ROW_BITS>(self.field.first_row.val());
        self.shutter.last_row.next = bit_cast::<POINTER_BITS, ROW_BITS>(self.field.last_row.val());
        self.shutter.stride.next = 1.into();
        if self.field.row_step.val().any() {
            self.shutter.stride.next =
                bit_cast::<POINTER_BITS, ROW_BITS>(self.field.row_step.val());
        }
        self.shutter.exposure.next = self.field.exposure.val();
        self.shutter.period.next = self.field.frame_period.val();
        self.shutter.integrate.next = true;
        self.shutter.want.next = self.want.val();
        if self.global.val() {
            self.shutter.last_cleared.next = 0.into();
            comment!("PG_N never shares a slot with TX_N, and only in one mode with a row.");
            self.shutter.may_start.next = !self.shutter.slot.exposed.val()
                & (self.mode.simultaneous.val() | !self.shutter.slot.reading.val());
        } else {
            self.shutter.last_cleared.next =
                bit_cast::<POINTER_BITS, ROW_BITS>(self.field.last_row.val());
            self.shutter.may_start.next = true;
        }
        self.shutter.interleave.next = self.global.val() | self.interleave.val();
        comment!(
            "The shutter drops an exposure that overlaps the last frame, but for its last row."
        );
        self.shutter.abort.next =
            self.frame.abort.val() | (self.rows.trailing.val() & !self.want.val());
        self.shutter.unpaced.next = self.frame.abort.val()
            | self.frame.hold.val()
            | !self.frame.running.val()
            | !self.start_up.available.val()
            | self.field.edge_trigger.val();
        comment!("The flush is PG_N and TX_N being low during the start-up, and needs no slot.");
        self.shutter.scrub_at_once.next = true;
        self.shutter.may_scrub.next =
            self.mode.rolling.val() & self.start_up.available.val() & !self.frame.hold.val();
        self.shutter.boundary.next = self.slot.boundary.val();
        self.shutter.between_transfers.next =
            self.interleave.val() & (self.slot.part.val() != Part::Clearing);

        self.slot.start.next = self.shutter.start_row.val()
            | (self.shutter.start_scrub.val() & self.start_up.awake.val())
            | (self.shutter.slot.reading.val() & self.global.val());
        self.slot.whole.next = self.shutter.slot.reading.val()
            | self.rows.delivers.val()
            | (self.mode.rolling.val() & !self.shutter.slot.scrubbing.val());
        self.slot.line_blanking.next = self.field.line_blanking.val();
        self.slot.burst.next = self.field.burst.val();
        self.slot.interleave.next = self.interleave.val();

        self.rows.rolling.next = self.mode.rolling.val();
        self.rows.interleave.next = self.interleave.val();
        self.rows.part.next = self.slot.part.val();
        self.rows.boundary.next = self.slot.boundary.val();
        self.rows.reading.next = self.shutter.slot.reading.val();
        self.rows.read_row.next = self.shutter.slot.read_row.val();
        self.rows.opens_frame.next = self.shutter.slot.opens_frame.val();
        self.rows.clearing.next = self.shutter.slot.clearing.val();
        self.rows.scrubbing.next = self.shutter.slot.scrubbing.val();
        self.rows.clear_row.next = self.shutter.slot.clear_row.val();

        self.row_pins.converting.next = self.rows.converting.val();
        self.row_pins.row.next = self.rows.row.val();
        self.row_pins.row_start.next = self.slot.at.row_start.val();
        self.row_pins.last_clock.next = self.slot.at.last.val();
        self.row_pins.shift.next = self.shift.val();
        self.row_pins.dark_offset.next = self.field.dark_offset.val();
        self.row_pins.capture_delay.next = self.field.capture_delay.val();
        self.row_pins.clear_timeout.next = self.field.clear_timeouts.val();
        self.row_pins.row_done_n.next = self.row_done_n.val();
        self.dark_off_en_n.next = self.row_pins.dark_off_en_n.val();
        self.row_addr.next = self.row_pins.row_addr.val();
        self.row_strt_n.next = self.row_pins.row_strt_n.val();
        self.ld_shft_n.next = self.row_pins.ld_shft_n.val();
        self.data_read_en_n.next = self.row_pins.data_read_en_n.val();

        self.shutter_pins.simultaneous.next = self.mode.simultaneous.val();
        self.shutter_pins.single.next = self.mode.single.val();
        self.shutter_pins.rolling.next = self.mode.rolling.val() & self.start_up.awake.val();
        self.shutter_pins.idle.next = self.slot.part.val() == Part::Idle;
        self.shutter_pins.exposed.next = self.shutter.slot.exposed.val();
        self.shutter_pins.opening.next = self.main.val() & self.shutter.slot.clearing.val();
        self.shutter_pins.transferring.next = self.main.val() & self.shutter.slot.opens_frame.val();
        self.shutter_pins.reading.next = self.main.val() & self.rows.delivers.val();
        self.shutter_pins.first_clock.next = self.slot.at.first.val();
        self.shutter_pins.long_pulse.next = self.slot.at.long_pulse.val();
        self.shutter_pins.short_pulse.next = self.slot.at.short_pulse.val();
        self.pg_n.next = self.shutter_pins.pg_n.val();
        self.tx_n.next = self.shutter_pins.tx_n.val();

        self.flags.row_opening.next =
            self.rows.first.val() & self.main.val() & self.slot.at.first.val();
        self.flags.first_row.next = self.shutter.slot.opens_frame.val();
        self.flags.last_clear.next = self.shutter.slot.opens_shutter.val();
        self.flags.exposed.next = self.shutter.slot.exposed.val();
        if self.global.val() {
            self.flags.after_read.next = self.main.val() & self.slot.at.short_pulse.val();
            self.flags.after_clear.next = self.main.val() & self.slot.at.short_pulse.val();
        } else {
            self.flags.after_read.next = self.main.val() & self.slot.at.sampling.val();
            self.flags.after_clear.next = self.slot.at.sampling.val()
                & self.rows.converting.val()
                & (!self.main.val() | !self.interleave.val());
        }
        self.frame_start.next = self.flags.frame_start.val();
        self.exposing.next = self.flags.exposing.val();

        self.capture.data.next = self.data.val();
        self.capture.shift.next = self.shift.val();
        self.capture.opens_frame.next = self.rows.first.val();
        self.capture.capture_delay.next = self.field.capture_delay.val();
        self.capture.first_word.next = self.field.first_word.val();
        self.capture.last_word.next = self.field.last_word.val();
        self.capture.first_lane.next = self.field.first_lane.val();
        self.capture.spare_lanes.next = self.field.spare_lanes.val();
        Beat::link(&mut self.beat, &mut self.capture.beat);
    }
}
