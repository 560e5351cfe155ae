//! Everything that is held in reset while the sensor has no power.

use pixseq_plan::Plan;

use super::capture::Capture;
use super::drain::Drain;
use super::lines::Lines;
use super::log_clear::LogClear;
use super::output_timing::OutputTiming;
use super::pins::Pins;
use super::pixel_time::PixelTime;
use super::registers::Fields;
use super::shift::Shift;
use super::transfer::Transfer;
use super::{Beat, DATA_BITS};
use crate::blocks::{FrameOrders, with_registers};
use crate::hdl::*;

design_block! {
    /// Joins the lines, which say when, to the blocks that shape each pin, and to the capture.
    pub(crate) struct Readout(plan: &Plan) as "readout" {
        pub clock: Signal<In, Domain>,
        pub frame: FrameOrders,
        pub field: Fields,
        pub beat: Beat,
        pub frame_start: Signal<Out, Bit>,
        pub exposing: Signal<Out, Bit>,
        pub phi1: Signal<Out, Bit>,
        pub phi2: Signal<Out, Bit>,
        pub phi2s: Signal<Out, Bit>,
        pub phi_r: Signal<Out, Bit>,
        pub tg1: Signal<Out, Bit>,
        pub tg2: Signal<Out, Bit>,
        pub log_r: Signal<Out, Bit>,
        pub log_g: Signal<Out, Bit>,
        pub log_b: Signal<Out, Bit>,
        pub adc_clamp: Signal<Out, Bit>,
        pub adc_sample: Signal<Out, Bit>,
        pub adc_convert: Signal<Out, Bit>,
        pub adc_data: Signal<In, Bits<DATA_BITS>>,
        lines: Lines = Lines::new(plan),
        red: Drain = Drain::new(plan, "delay_r"),
        green: Drain = Drain::new(plan, "delay_g"),
        blue: Drain = Drain::new(plan, "delay_b"),
        log_clear: Vec<LogClear> = with_registers(plan, LogClear::new),
        pixel: PixelTime = PixelTime::new(plan),
        transfer: Transfer = Transfer::new(plan),
        shift: Shift = Shift::new(plan),
        video: OutputTiming = OutputTiming::new(plan),
        pins: Pins = Pins::new(),
        capture: Capture = Capture::new(plan),
        was_transferring: Reg<Bit>,
        starting: Reg<Bit>,
        all_open: Reg<Bit>,
        /// Every LOG is low.
        collecting: Signal<Local, Bit>,
        end_delays: Signal<Local, Bit>,
    }
}

impl Logic for Readout {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, lines, red, green, blue, pixel, transfer, shift, video, pins, capture);
        dff_setup!(self, clock, was_transferring, starting, all_open);
        FrameOrders::link(&mut self.frame, &mut self.lines.frame);
        self.lines.edge_trigger.next = self.field.edge_trigger.val();
        self.lines.line_trigger.next = self.field.line_trigger.val();
        self.lines.last_line.next = self.field.last_line.val();
        self.lines.exposure.next = self.field.exposure.val();
        self.lines.period.next = self.field.frame_period.val();
        self.lines.t_pd.next = self.field.t_pd.val();
        self.lines.t_log1.next = self.field.t_log1.val();
        self.lines.between_pixels.next = self.shift.between_pixels.val();
        self.lines.free.next = self.shift.free.val();
        self.lines.reading.next = self.shift.reading.val();
        self.lines.transferring.next = self.transfer.active.val();
        self.lines.closing.next = self.transfer.closing.val();
        self.lines.ending.next = self.transfer.ending.val();
        self.lines.capturing.next = self.capture.busy.val();
        self.lines.output_idle.next = self.video.idle.val();
        self.lines.any_open.next =
            self.red.open.val() | self.green.open.val() | self.blue.open.val();

        self.collecting.next = self.red.open.val() & self.green.open.val() & self.blue.open.val();
        self.lines.may_transfer.next = true;
        self.end_delays.next = self.lines.stop.val();
        self.field.exposure_limited.next = false;
        for guard in 0..self.log_clear.len() {
            self.log_clear[guard].clock.next = self.clock.val();
            self.log_clear[guard].all_open.next = self.collecting.val();
            self.log_clear[guard].transfer_due.next = self.lines.transfer_due.val();
            self.lines.may_transfer.next = self.log_clear[guard].may_transfer.val();
            self.end_delays.next = self.lines.stop.val() | self.log_clear[guard].end_delays.val();
            self.field.exposure_limited.next = self.log_clear[guard].limited.val();
        }

        self.red.delay.next = self.field.delay_r.val();
        self.red.start.next = self.lines.start.val();
        self.red.may_open.next = self.lines.may_open.val();
        self.red.stop.next = self.end_delays.val();
        self.red.close.next = self.lines.close.val();
        self.green.delay.next = self.field.delay_g.val();
        self.green.start.next = self.lines.start.val();
        self.green.may_open.next = self.lines.may_open.val();
        self.green.stop.next = self.end_delays.val();
        self.green.close.next = self.lines.close.val();
        self.blue.delay.next = self.field.delay_b.val();
        self.blue.start.next = self.lines.start.val();
        self.blue.may_open.next = self.lines.may_open.val();
        self.blue.stop.next = self.end_delays.val();
        self.blue.close.next = self.lines.close.val();

        self.transfer.t_pd.next = self.field.t_pd.val();
        self.transfer.t_tg1.next = self.field.t_tg1.val();
        self.transfer.t_tg2.next = self.field.t_tg2.val();
        self.transfer.start.next = self.lines.transfer.val();

        comment!("The pixel's length has no reset, so that it is right for the first pixel.");
        self.pixel.clock.next.rst = false;
        self.pixel.half_cell_setting.next = self.field.half_cell.val();
        self.pixel.summing.next = self.field.mode.val();
        self.pixel.t_sample.next = self.field.t_sample.val();
        self.pixel.sample_point_setting.next = self.field.adc_sample_point.val();
        comment!("The limits lag a commit or a reset, so each counts only while pixels come.");
        self.field.pixel_limited.next =
            self.video.limited.val() | (self.pixel.cell_limited.val() & self.shift.dump.val());
        self.field.adc_sample_point_limited.next =
            self.pixel.sample_point_limited.val() & self.lines.delivering.val();

        self.shift.half_cell.next = self.pixel.half_cell.val();
        self.shift.summing.next = self.field.mode.val();
        self.shift.read.next = self.lines.read.val();
        self.shift.scrub.next = self.lines.scrub.val();
        self.shift.odd_pairs.next = self.field.first_cell.val().get_bit(0);

        self.video.t_sample.next = self.field.t_sample.val();
        self.video.t_sd.next = self.field.t_sd.val();
        self.video.t_rst.next = self.field.t_rst.val();
        self.video.t_ref.next = self.field.t_ref.val();
        self.video.pixel_time.next = self.pixel.ticks.val();
        self.video.between_pixels.next = self.shift.between_pixels.val();
        self.video.dump.next = self.shift.dump.val();

        comment!("The pins wait for the first cell, or PHI1 would be high for one tick before it.");
        self.pins.clock.next.rst = self.clock.val().rst | !self.lines.awake.val();
        self.pins.level.phi2.next = self.shift.phi2.val();
        self.pins.level.phi2s.next = self.shift.phi2s.val();
        self.pins.level.phi_r.next = self.video.phi_r.val();
        self.pins.level.tg1.next = self.transfer.tg1.val();
        self.pins.level.tg2.next = self.transfer.tg2.val();
        self.pins.level.open_r.next = self.red.open.val();
        self.pins.level.open_g.next = self.green.open.val();
        self.pins.level.open_b.next = self.blue.open.val();
        self.pins.level.clamp.next = self.video.clamp.val();
        self.pins.level.sample.next = self.video.sample.val();
        self.phi1.next = self.pins.phi1.val();
        self.phi2.next = self.pins.phi2.val();
        self.phi2s.next = self.pins.phi2s.val();
        self.phi_r.next = self.pins.phi_r.val();
        self.tg1.next = self.pins.tg1.val();
        self.tg2.next = self.pins.tg2.val();
        self.log_r.next = self.pins.log_r.val();
        self.log_g.next = self.pins.log_g.val();
        self.log_b.next = self.pins.log_b.val();
        self.adc_clamp.next = self.pins.adc_clamp.val();
        self.adc_sample.next = self.pins.adc_sample.val();

        self.was_transferring.d.next = self.transfer.active.val();
        self.starting.d.next = self.transfer.active.val()
            & !self.was_transferring.q.val()
            & self.lines.opens_frame.val();
        self.all_open.d.next =
            self.collecting.val() & (self.lines.integrating.val() | self.transfer.tg1.val());
        self.frame_start.next = self.starting.q.val();
        self.exposing.next = self.all_open.q.val();

        self.capture.pixel_time.next = self.pixel.ticks.val();
        self.capture.summing.next = self.field.mode.val();
        self.capture.first_cell.next = self.field.first_cell.val();
        self.capture.last_cell.next = self.field.last_cell.val();
        self.capture.sample_point.next = self.pixel.sample_point.val();
        self.capture.data_delay.next = self.field.adc_data_delay.val();
        self.capture.latency.next = self.field.adc_latency.val();
        self.capture.reading.next = self.lines.delivering.val();
        self.capture.opens_frame.next = self.lines.opens_frame.val();
        self.capture.cell.next = self.shift.cell.val();
        self.capture.dump.next = self.shift.dump.val();
        self.capture.adc_data.next = self.adc_data.val();
        self.adc_convert.next = self.capture.adc_convert.val();
        Beat::link(&mut self.beat, &mut self.capture.beat);
    }
}
