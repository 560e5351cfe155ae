//! The CIS115's readout: everything that is held in reset while the sensor has no power.

use pixseq_plan::{Adc, FRAME_BITS};
use pixseq_rtl::blocks::{FrameFlags, FrameOrders, FrameReport, RollingShutter};
use pixseq_rtl::hdl::*;
use pixseq_rtl::{Conversions, Marks};

use super::capture::Capture;
use super::columns::ColumnCounter;
use super::mode::Mode;
use super::pins::{PinDrivers, Pins};
use super::registers::{Commands, Settings, Status};
use super::row::Row;
use super::window::Window;
use super::{Beat, DATA_BITS, ROW_BITS};
use crate::plan::Sequence;

design_block! {
    /// Joins the shutter, which chooses the rows, to the row timing, the pin drivers and the
    /// capture.
    pub(crate) struct Readout(plan: &Plan, planned: &Settings, adc: &Adc, sequence: Sequence, idle: Pins) as "readout" {
        pub orders: Signal<In, FrameOrders>,
        pub report: Signal<Out, FrameReport>,
        pub settings: Signal<In, Settings>,
        pub commands: Signal<In, Commands>,
        pub status: Signal<Out, Status>,
        pub beat: Signal<Out, Beat>,
        pub frame_start: Signal<Out, Bit>,
        pub exposing: Signal<Out, Bit>,
        pub enable: Signal<Out, Bit>,
        pub pins: Signal<Out, Pins>,
        pub marks: Signal<Out, Marks>,
        pub conversions: Signal<In, Conversions>,
        /// The ADC's codes: 16 bits for each output, with the first in the lowest bits.
        pub codes: Signal<In, Bits<DATA_BITS>>,
        mode: Mode = Mode::new(planned, sequence),
        window: Window = Window::new(plan),
        shutter: RollingShutter<ROW_BITS, FRAME_BITS> = RollingShutter::new(plan, planned.exposure, planned.frame_period),
        row: Row = Row::new(plan, planned, adc, sequence),
        column: ColumnCounter = ColumnCounter::new(),
        drivers: PinDrivers = PinDrivers::new(idle),
        flags: FrameFlags = FrameFlags::new(),
        capture: Capture = Capture::new(),
        /// A row's last codes may arrive while the next row is being sampled.
        adc_lags: Constant<Bit> = Constant::new(adc.runs_freely),
        codes_due: Signal<Local, Bit>,
        was_before_columns: Reg<Bit>,
        may_scrub: Reg<Bit>,
        resting: Signal<Local, Bit>,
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
    enable,
    pins,
    marks,
    conversions,
    codes,
});

impl Logic for Readout {
    #[hdl_gen]
    fn update(&mut self) {
        self.codes_due.next = self.adc_lags.val() & self.conversions.val().busy;
        self.resting.next = self.row.step.val().rest
            & !self.codes_due.val()
            & self.shutter.flushed.val()
            & !self.shutter.busy.val()
            & !self.shutter.slot.val().scrubbing
            & !self.mode.aside.val();
        self.report.next.edge_trigger = self.settings.val().edge_trigger;
        self.report.next.started = self.shutter.started.val();
        self.report.next.finished = self.shutter.finished.val();
        self.report.next.lost = self.shutter.lost.val();
        self.report.next.opens = self.flags.opens.val();
        self.report.next.closes = self.flags.closes.val();
        self.report.next.has_news = false;
        self.report.next.flushed = self.shutter.flushed.val();
        self.report.next.busy = self.shutter.busy.val();
        self.report.next.receptive = !self.shutter.busy.val();
        self.report.next.defer = self.mode.give_way.val();
        self.report.next.awaits_line = false;
        self.report.next.parked = true;
        self.report.next.quiet = self.resting.val() | self.row.step.val().off;

        self.mode.settings.next = self.settings.val();
        self.mode.read_temperature.next = self.commands.val().read_temperature;
        self.mode.vacant.next = self.resting.val() & !self.orders.val().hold;
        self.mode.boundary.next = self.row.boundary.val();

        self.window.settings.next = self.settings.val();
        comment!("The window's limits take a few cycles to follow a commit or a power-up, so");
        comment!("they are reported only afterwards.");
        self.status.next.window_limited =
            self.window.limited.val() & self.shutter.flushed.val() & !self.orders.val().hold;

        self.shutter.first_row.next = self.window.bottom.val();
        self.shutter.last_row.next = self.window.top.val();
        self.shutter.last_cleared.next = self.window.top.val();
        self.shutter.scrub_at_once.next = false;
        self.shutter.stride.next = 1.into();
        self.shutter.may_start.next = true;
        self.shutter.exposure.next = self.settings.val().exposure;
        self.shutter.period.next = self.settings.val().frame_period;
        self.shutter.integrate.next = self.mode.kind.val().rolling;
        self.shutter.interleave.next = self.mode.kind.val().interleaved;
        self.shutter.want.next = self.orders.val().want;
        self.shutter.abort.next = self.orders.val().abort;
        self.shutter.orders.next = self.orders.val();
        self.shutter.unpaced.next = false;
        comment!("In the other modes a running core does not scrub, so that a test address stays");
        comment!("on the pins between frames.");
        self.may_scrub.d.next = !self.orders.val().hold
            & !self.mode.give_way.val()
            & (self.mode.kind.val().rolling | !self.orders.val().running);
        self.shutter.may_scrub.next = self.may_scrub.q.val();
        self.shutter.boundary.next = self.row.boundary.val();
        self.shutter.between_transfers.next = self.row.between_transfers.val();

        self.row.settings.next = self.settings.val();
        self.row.further_columns.next = self.window.steps.val();
        self.row.kind.next = self.mode.kind.val();
        self.row.start_row.next = self.shutter.start_row.val();
        self.row.start_reading.next = self.mode.start_reading.val();
        self.row.start_scrub.next = self.shutter.start_scrub.val();
        self.row.hold.next = self.orders.val().hold;
        self.row.adc_stays_busy.next =
            self.conversions.val().must_wait | (self.mode.aside.val() & self.codes_due.val());

        self.column.first.next = self.window.first_address.val();
        self.column.load.next = self.row.before_columns.val();
        self.column.advance.next = self.row.advance.val();

        self.drivers.step.next = self.row.step.val();
        self.drivers.park.next = self.orders.val().park;
        self.drivers.slot.next = self.shutter.slot.val();
        self.drivers.column.next = self.column.address.val();
        self.drivers.kind.next = self.mode.kind.val();
        self.drivers.settings.next = self.settings.val();
        self.enable.next = self.drivers.enable.val();
        self.pins.next = self.drivers.pins.val();

        self.flags.first_row.next = self.shutter.slot.val().opens_frame;
        self.flags.row_opening.next = self.shutter.slot.val().opens_frame
            & (self.row.step.val().t1 | self.row.step.val().settle);
        self.flags.first_clear.next = self.shutter.slot.val().opens_sweep;
        self.flags.last_clear.next = self.shutter.slot.val().opens_shutter;
        self.flags.exposed.next = self.shutter.slot.val().exposed;
        self.flags.after_read.next = self.row.step.val().t5;
        if self.mode.kind.val().interleaved {
            self.flags.after_clear.next = self.row.step.val().clear_t2;
        } else {
            self.flags.after_clear.next = self.row.step.val().t5;
        }
        self.frame_start.next = self.flags.frame_start.val();
        self.exposing.next = self.flags.exposing.val();

        self.marks.next.pixel_time = self.settings.val().t_data;
        self.marks.next.live = self.shutter.slot.val().reading | self.mode.aside.val();
        self.marks.next.pixel = self.row.pixel.val();
        self.marks.next.last = self.row.last_pixel.val();
        comment!("For an ADC that runs freely, the step before the columns is whole pixels long.");
        self.was_before_columns.d.next = self.row.before_columns.val();
        self.marks.next.sync = self.marks.val().live
            & (self.row.pixel.val()
                | (self.row.before_columns.val() & !self.was_before_columns.q.val()));

        self.capture.codes.next = self.codes.val();
        self.capture.first_output.next = self.window.first_output.val();
        self.capture.first_address.next = self.window.first_address.val();
        self.capture.span.next = self.window.span.val();
        self.capture.load.next = self.row.before_columns.val();
        self.capture.opens_frame.next = self.shutter.slot.val().opens_frame;
        self.capture.aside.next = self.mode.aside.val();
        self.capture.read_temperature.next = self.commands.val().read_temperature;
        self.capture.take.next = self.conversions.val().take;
        self.capture.take_last.next = self.conversions.val().take_last;
        self.status.next.temperature_code = self.capture.temperature_code.val();
        self.status.next.temperature_valid = self.capture.temperature_valid.val();
        self.beat.next = self.capture.beat.val();
    }
}
