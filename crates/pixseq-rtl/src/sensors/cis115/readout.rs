//! Everything that is held in reset while the sensor has no power.

use pixseq_plan::FRAME_BITS;
use pixseq_plan::Plan;
use pixseq_plan::sensors::cis115::INTERVAL_BITS;

use super::capture::Capture;
use super::columns::ColumnCounter;
use super::mode::Mode;
use super::pins::Pins;
use super::registers::Fields;
use super::row::{Phase, Row};
use super::window::Window;
use super::{Beat, COLUMN_BITS, ROW_BITS};
use crate::blocks::{AdcStrobe, FrameFlags, FrameOrders, RollingShutter};
use crate::hdl::*;

design_block! {
    /// Joins the shutter, which says which rows, the row, which says when, and the pins and capture.
    pub(crate) struct Readout(plan: &Plan) as "readout" {
        pub clock: Signal<In, Domain>,
        pub frame: FrameOrders,
        pub field: Fields,
        pub beat: Beat,
        pub frame_start: Signal<Out, Bit>,
        pub exposing: Signal<Out, Bit>,
        pub enable: Signal<Out, Bit>,
        pub r_addr_en: Signal<Out, Bit>,
        pub r_addr: Signal<Out, Bits<ROW_BITS>>,
        pub pix_rst: Signal<Out, Bit>,
        pub sel: Signal<Out, Bit>,
        pub shr: Signal<Out, Bit>,
        pub tra: Signal<Out, Bit>,
        pub shs: Signal<Out, Bit>,
        pub c_addr_en: Signal<Out, Bit>,
        pub c_addr: Signal<Out, Bits<COLUMN_BITS>>,
        pub vrefr_sel: Signal<Out, Bit>,
        pub adc_convert: Signal<Out, Bit>,
        pub adc_data: Signal<In, Bits<64>>,
        mode: Mode = Mode::new(plan),
        window: Window = Window::new(plan),
        shutter: RollingShutter<ROW_BITS, FRAME_BITS> = RollingShutter::new(plan),
        row: Row = Row::new(plan),
        column: ColumnCounter = ColumnCounter::new(),
        pins: Pins = Pins::new(),
        flags: FrameFlags = FrameFlags::new(),
        adc: AdcStrobe<INTERVAL_BITS> = AdcStrobe::new(plan, plan.settings["t_data"]),
        capture: Capture = Capture::new(plan.converter().expect("planned")),
        may_scrub: Reg<Bit>,
        resting: Signal<Local, Bit>,
    }
}

impl Logic for Readout {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, mode, window, shutter, row, column, pins, flags, adc, capture);
        dff_setup!(self, clock, may_scrub);
        self.resting.next = self.row.phase.rest.val()
            & self.shutter.flushed.val()
            & !self.shutter.busy.val()
            & !self.shutter.slot.scrubbing.val()
            & !self.mode.aside.val();
        self.frame.edge_trigger.next = self.field.edge_trigger.val();
        self.frame.started.next = self.shutter.started.val();
        self.frame.finished.next = self.shutter.finished.val();
        self.frame.flushed.next = self.shutter.flushed.val();
        self.frame.busy.next = self.shutter.busy.val();
        self.frame.receptive.next = !self.shutter.busy.val();
        self.frame.defer.next = self.mode.give_way.val();
        self.frame.awaits_line.next = false;
        self.frame.parked.next = true;
        self.frame.quiet.next = self.resting.val() | self.row.phase.off.val();

        self.mode.mode.next = self.field.mode.val();
        self.mode.test_address.next = self.field.test_address.val();
        self.mode.interleave_setting.next = self.field.interleave.val();
        self.mode.read_temperature.next = self.field.read_temperature.val();
        self.mode.vacant.next = self.resting.val() & !self.frame.hold.val();
        self.mode.boundary.next = self.row.boundary.val();

        self.window.first_column.next = self.field.first_column.val();
        self.window.last_column.next = self.field.last_column.val();
        self.window.first_row.next = self.field.first_row.val();
        self.window.last_row.next = self.field.last_row.val();
        comment!("The limit lags a commit or a power-up, so it counts only once that is over.");
        self.field.window_limited.next =
            self.window.limited.val() & self.shutter.flushed.val() & !self.frame.hold.val();

        self.shutter.first_row.next = self.window.bottom.val();
        self.shutter.last_row.next = self.window.top.val();
        self.shutter.last_cleared.next = self.window.top.val();
        self.shutter.scrub_at_once.next = false;
        self.shutter.stride.next = 1.into();
        self.shutter.may_start.next = true;
        self.shutter.exposure.next = self.field.exposure.val();
        self.shutter.period.next = self.field.frame_period.val();
        self.shutter.integrate.next = self.mode.integrate.val();
        self.shutter.interleave.next = self.mode.interleave.val();
        self.shutter.want.next = self.frame.want.val();
        self.shutter.abort.next = self.frame.abort.val();
        self.shutter.unpaced.next = self.frame.abort.val()
            | self.frame.hold.val()
            | !self.frame.running.val()
            | self.field.edge_trigger.val();
        comment!("A running test keeps its address on the pins between frames.");
        self.may_scrub.d.next = !self.frame.hold.val()
            & !self.mode.give_way.val()
            & (self.mode.integrate.val() | !self.frame.running.val());
        self.shutter.may_scrub.next = self.may_scrub.q.val();
        self.shutter.boundary.next = self.row.boundary.val();
        self.shutter.between_transfers.next = self.row.between_transfers.val();

        self.row.t1.next = self.field.t1.val();
        self.row.t2.next = self.field.t2.val();
        self.row.t3.next = self.field.t3.val();
        self.row.t_shr.next = self.field.t_shr.val();
        self.row.t4.next = self.field.t4.val();
        self.row.t_tra.next = self.field.t_tra.val();
        self.row.t5.next = self.field.t5.val();
        self.row.t_shs.next = self.field.t_shs.val();
        self.row.t6.next = self.field.t6.val();
        self.row.t7.next = self.field.t7.val();
        self.row.t8.next = self.field.t8.val();
        self.row.t9.next = self.field.t9.val();
        self.row.t_data.next = self.field.t_data.val();
        self.row.t10.next = self.field.t10.val();
        self.row.t_enable.next = self.field.t_enable.val();
        self.row.t_start.next = self.field.t_start.val();
        self.row.steps.next = self.window.steps.val();
        self.row.held.next = self.mode.held.val();
        self.row.interleave.next = self.mode.interleave.val();
        self.row.start_row.next = self.shutter.start_row.val();
        self.row.start_reading.next = self.mode.start_reading.val();
        self.row.start_scrub.next = self.shutter.start_scrub.val();
        self.row.hold.next = self.frame.hold.val();
        self.row.adc_stays_busy.next = self.adc.stays_busy.val();

        self.column.first.next = self.window.first_address.val();
        self.column.load.next = self.row.before_columns.val();
        self.column.advance.next = self.row.advance.val();

        Phase::join(&mut self.row.phase, &mut self.pins.phase);
        self.pins.park.next = self.frame.park.val();
        self.pins.reading.next = self.shutter.slot.reading.val();
        self.pins.read_row.next = self.shutter.slot.read_row.val();
        self.pins.clearing.next = self.shutter.slot.clearing.val();
        self.pins.clear_row.next = self.shutter.slot.clear_row.val();
        self.pins.column.next = self.column.address.val();
        self.pins.interleave.next = self.mode.interleave.val();
        self.pins.stepped.next = self.mode.stepped.val();
        self.pins.held.next = self.mode.held.val();
        self.pins.temperature.next = self.mode.temperature.val();
        self.pins.test.next = self.mode.test.val();
        self.pins.test_address.next = self.field.test_address.val();
        self.enable.next = self.pins.enable.val();
        self.r_addr_en.next = self.pins.r_addr_en.val();
        self.r_addr.next = self.pins.r_addr.val();
        self.pix_rst.next = self.pins.pix_rst.val();
        self.sel.next = self.pins.sel.val();
        self.shr.next = self.pins.shr.val();
        self.tra.next = self.pins.tra.val();
        self.shs.next = self.pins.shs.val();
        self.c_addr_en.next = self.pins.c_addr_en.val();
        self.c_addr.next = self.pins.c_addr.val();
        self.vrefr_sel.next = self.pins.vrefr_sel.val();

        self.flags.first_row.next = self.shutter.slot.opens_frame.val();
        self.flags.row_opening.next = self.shutter.slot.opens_frame.val()
            & (self.row.phase.t1.val() | self.row.phase.settle.val());
        self.flags.last_clear.next = self.shutter.slot.opens_shutter.val();
        self.flags.exposed.next = self.shutter.slot.exposed.val();
        self.flags.after_read.next = self.row.phase.t5.val();
        if self.mode.interleave.val() {
            self.flags.after_clear.next = self.row.phase.clear_t2.val();
        } else {
            self.flags.after_clear.next = self.row.phase.t5.val();
        }
        self.frame_start.next = self.flags.frame_start.val();
        self.exposing.next = self.flags.exposing.val();

        self.adc.pixel_time.next = self.field.t_data.val();
        self.adc.sample_point.next = self.field.adc_sample_point.val();
        self.adc.data_delay.next = self.field.adc_data_delay.val();
        self.adc.latency.next = self.field.adc_latency.val();
        self.adc.live.next = self.shutter.slot.reading.val() | self.mode.aside.val();
        self.adc.pixel.next = self.row.pixel.val();
        self.adc.last_pixel.next = self.row.last_pixel.val();
        self.adc_convert.next = self.adc.convert.val();

        self.capture.adc_data.next = self.adc_data.val();
        self.capture.first_output.next = self.window.first_output.val();
        self.capture.first_address.next = self.window.first_address.val();
        self.capture.span.next = self.window.span.val();
        self.capture.load.next = self.row.before_columns.val();
        self.capture.opens_frame.next = self.shutter.slot.opens_frame.val();
        self.capture.aside.next = self.mode.aside.val();
        self.capture.read_temperature.next = self.field.read_temperature.val();
        self.capture.take.next = self.adc.take.val();
        self.capture.take_last.next = self.adc.take_last.val();
        self.field.temperature_code.next = self.capture.temperature_code.val();
        self.field.temperature_valid.next = self.capture.temperature_valid.val();
        Beat::link(&mut self.beat, &mut self.capture.beat);
    }
}
