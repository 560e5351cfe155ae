//! The KLI-2113's readout: everything that is held in reset while the sensor has no power.

use pixseq_plan::Adc;
use pixseq_rtl::blocks::{FrameOrders, FrameReport, with_registers};
use pixseq_rtl::hdl::*;
use pixseq_rtl::{Conversions, Marks};

use super::capture::Capture;
use super::drain::Drain;
use super::lines::Lines;
use super::log_clear::LogClear;
use super::motor::{Motor, MotorSettings};
use super::output_timing::OutputTiming;
use super::pixel_time::PixelTime;
use super::places::Places;
use super::quadrature::{EncoderSettings, Quadrature};
use super::registers::{Settings, Status};
use super::shift::Shift;
use super::strobe_time::{StrobeSettings, StrobeTime};
use super::trailer::Trailer;
use super::transfer::Transfer;
use super::{Beat, DATA_BITS};
use crate::plan::INTERVAL_BITS;

record! {
    /// The sensor's pins at the sensor's polarity, and the strobes for its sampler.
    pub(crate) struct Pins {
        phi1: Bit,
        phi2: Bit,
        phi2s: Bit,
        phi_r: Bit,
        tg1: Bit,
        tg2: Bit,
        log_r: Bit,
        log_g: Bit,
        log_b: Bit,
        adc_clamp: Bit,
        adc_sample: Bit,
    }
}

design_block! {
    /// Joins the line control, which times exposures and transfers, to the blocks that shape each
    /// pin and to the capture.
    pub(crate) struct Readout(plan: &Plan, planned: &Settings, motor: Option<MotorSettings>, adc: &Adc, idle: Pins) as "readout" {
        pub orders: Signal<In, FrameOrders>,
        pub report: Signal<Out, FrameReport>,
        pub settings: Signal<In, Settings>,
        pub status: Signal<Out, Status>,
        pub beat: Signal<Out, Beat>,
        pub frame_start: Signal<Out, Bit>,
        pub exposing: Signal<Out, Bit>,
        pub pins: Signal<Out, Pins>,
        pub marks: Signal<Out, Marks>,
        pub settings_adc: Signal<In, StrobeSettings>,
        /// Takes the place of the setting adc_sample_point.
        pub marks_sample_point: Signal<Out, Bits<INTERVAL_BITS>>,
        pub conversions: Signal<In, Conversions>,
        /// The ADC's codes: 16 bits for each output, with the first in the lowest bits.
        pub codes: Signal<In, Bits<DATA_BITS>>,
        pub settings_encoder: Signal<In, EncoderSettings>,
        /// The encoder's first channel. May be asynchronous.
        pub encoder_a: Signal<In, Bit>,
        /// Its second, which is a quarter of a cycle behind going forward. May be asynchronous.
        pub encoder_b: Signal<In, Bit>,
        pub settings_motor: Signal<In, MotorSettings>,
        /// A pulse for each step of the motor. The steps of a line start as its exposure ends.
        pub motor_step: Signal<Out, Bit>,
        /// High for forward. It changes only at a commit, between steps.
        pub motor_dir: Signal<Out, Bit>,
        /// Only a core with an encoder has this block and the next two.
        quadrature: Vec<Quadrature> = plan.encoder.iter().map(|_| Quadrature::new()).collect(),
        places: Vec<Places> = plan.encoder.iter().map(|_| Places::new()).collect(),
        trailer: Vec<Trailer> = plan.encoder.iter().map(|_| Trailer::new()).collect(),
        motor: Vec<Motor> = motor.iter().map(|planned| Motor::new(plan, planned)).collect(),
        lines: Lines = Lines::new(plan, planned),
        red: Drain = Drain::new(plan, planned.delay_r),
        green: Drain = Drain::new(plan, planned.delay_g),
        blue: Drain = Drain::new(plan, planned.delay_b),
        log_clear: Vec<LogClear> = with_registers(plan, || LogClear::new(plan)),
        pixel: PixelTime = PixelTime::new(plan, planned),
        /// Only an ADC that is strobed has this.
        strobe_time: Vec<StrobeTime> = (!adc.runs_freely).then(StrobeTime::new).into_iter().collect(),
        transfer: Transfer = Transfer::new(plan, planned),
        shift: Shift = Shift::new(plan, planned),
        video: OutputTiming = OutputTiming::new(plan, planned),
        /// One flip-flop for each pin, which nothing else reads. The sensor's pins need 5 V clock
        /// drivers.
        pin: Reg<Pins> = Reg::new(idle),
        capture: Capture = Capture::new(),
        /// Settings that a real ADC cannot keep up with lose pixels.
        may_lose_pixels: Constant<Bit> = Constant::new(adc.runs_freely),
        /// A commit starts the capture afresh, so that it does not stay out of step after that.
        afresh: Reg<Bit>,
        /// A pixel or a transfer begins. For an ADC that runs freely, a transfer is whole pixels long.
        beginning: Reg<Bit>,
        was_transferring: Reg<Bit>,
        starting: Reg<Bit>,
        all_open: Reg<Bit>,
        /// Every LOG is low.
        collecting: Signal<Local, Bit>,
        end_delays: Signal<Local, Bit>,
        by_encoder: Signal<Local, Bit>,
        moving: Signal<Local, Bit>,
        steady_clock: Signal<Local, Domain>,
    }
}

ports!(Readout {
    orders,
    report,
    settings,
    status,
    beat,
    frame_start,
    exposing,
    pins,
    marks,
    settings_adc,
    marks_sample_point,
    conversions,
    codes,
    settings_encoder,
    encoder_a,
    encoder_b,
    settings_motor,
    motor_step,
    motor_dir,
});

impl Logic for Readout {
    #[hdl_gen]
    fn update(&mut self) {
        self.lines.orders.next = self.orders.val();
        self.lines.skipped.next = false;
        self.lines.settings.next = self.settings.val();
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
        self.status.next.exposure_limited = false;
        for guard in 0..self.log_clear.len() {
            self.log_clear[guard].all_open.next = self.collecting.val();
            self.log_clear[guard].transfer_due.next = self.lines.transfer_due.val();
            self.lines.may_transfer.next = self.log_clear[guard].may_transfer.val();
            self.end_delays.next = self.lines.stop.val() | self.log_clear[guard].end_delays.val();
            self.status.next.exposure_limited = self.log_clear[guard].limited.val();
        }

        self.red.delay.next = self.settings.val().delay_r;
        self.red.gates.next = self.lines.gates.val();
        self.red.stop.next = self.end_delays.val();
        self.green.delay.next = self.settings.val().delay_g;
        self.green.gates.next = self.lines.gates.val();
        self.green.stop.next = self.end_delays.val();
        self.blue.delay.next = self.settings.val().delay_b;
        self.blue.gates.next = self.lines.gates.val();
        self.blue.stop.next = self.end_delays.val();

        self.transfer.settings.next = self.settings.val();
        self.transfer.start.next = self.lines.transfer.val();

        comment!("The pixel's length has no reset, so that it is right for the first pixel.");
        self.steady_clock.next = self.clock.val();
        self.steady_clock.next.rst = false;
        self.pixel.clock.next = self.steady_clock.val();
        self.pixel.settings.next = self.settings.val();
        comment!("The limits take a few cycles to follow a commit or a reset, so each is");
        comment!("reported only while there are pixels.");
        self.status.next.pixel_limited =
            self.video.limited.val() | (self.pixel.cell_limited.val() & self.shift.dump.val());
        self.status.next.adc_sample_point_limited = false;
        self.marks_sample_point.next = 0.into();
        for guard in 0..self.strobe_time.len() {
            self.strobe_time[guard].clock.next = self.steady_clock.val();
            self.strobe_time[guard].settings.next = self.settings.val();
            self.strobe_time[guard].asked.next = self.settings_adc.val().sample_point;
            self.strobe_time[guard].pixel_time.next = self.pixel.ticks.val();
            self.marks_sample_point.next = self.strobe_time[guard].sample_point.val();
            self.status.next.adc_sample_point_limited =
                self.strobe_time[guard].limited.val() & self.lines.delivering.val();
        }

        self.shift.half_cell.next = self.pixel.half_cell.val();
        self.shift.settings.next = self.settings.val();
        self.shift.read.next = self.lines.read.val();
        self.shift.scrub.next = self.lines.scrub.val();

        self.video.settings.next = self.settings.val();
        self.video.pixel_time.next = self.pixel.ticks.val();
        self.video.between_pixels.next = self.shift.between_pixels.val();
        self.video.dump.next = self.shift.dump.val();

        comment!("The pins stay idle until the first cell. Otherwise PHI1 would be high for one");
        comment!("cycle before it.");
        self.pin.clock.next.rst = self.clock.val().rst | !self.lines.awake.val();
        self.pin.d.next.phi1 = !self.shift.phi2.val();
        self.pin.d.next.phi2 = self.shift.phi2.val();
        self.pin.d.next.phi2s = self.shift.phi2s.val();
        self.pin.d.next.phi_r = self.video.phi_r.val();
        self.pin.d.next.tg1 = self.transfer.tg1.val();
        self.pin.d.next.tg2 = self.transfer.tg2.val();
        self.pin.d.next.log_r = !self.red.open.val();
        self.pin.d.next.log_g = !self.green.open.val();
        self.pin.d.next.log_b = !self.blue.open.val();
        self.pin.d.next.adc_clamp = self.video.clamp.val();
        self.pin.d.next.adc_sample = self.video.sample.val();
        self.pins.next = self.pin.q.val();

        self.was_transferring.d.next = self.transfer.active.val();
        self.starting.d.next = self.transfer.active.val()
            & !self.was_transferring.q.val()
            & self.lines.opens_frame.val();
        self.all_open.d.next =
            self.collecting.val() & (self.lines.integrating.val() | self.transfer.tg1.val());
        self.frame_start.next = self.starting.q.val();
        self.exposing.next = self.all_open.q.val();

        self.capture.settings.next = self.settings.val();
        self.capture.reading.next = self.lines.delivering.val();
        self.capture.opens_frame.next = self.lines.opens_frame.val();
        self.capture.cell.next = self.shift.cell.val();
        self.capture.dump.next = self.shift.dump.val();
        self.afresh.d.next =
            self.may_lose_pixels.val() & self.orders.val().hold & self.lines.report.val().quiet;
        self.capture.clock.next.rst = self.clock.val().rst | self.afresh.q.val();
        self.capture.codes.next = self.codes.val();
        self.capture.conversions.next = self.conversions.val();
        self.beat.next = self.capture.beat.val();

        self.by_encoder.next = self.settings.val().edge_trigger & self.settings.val().line_trigger;
        self.status.next.missed_lines = 0.into();
        self.status.next.encoder_errors = 0.into();
        for part in 0..self.quadrature.len() {
            self.quadrature[part].settings.next = self.settings_encoder.val();
            self.quadrature[part].a.next = self.encoder_a.val();
            self.quadrature[part].b.next = self.encoder_b.val();
            self.quadrature[part].scanning.next = self.places[part].scanning.val();
            self.places[part].orders.next = self.orders.val();
            self.places[part].report.next = self.lines.report.val();
            self.places[part].by_encoder.next = self.by_encoder.val();
            self.places[part].line_due.next = self.quadrature[part].line_due.val();
            self.places[part].in_frame.next = self.lines.has_more.val();
            self.places[part].last_is_next.next = self.lines.last_is_next.val();
            self.places[part].transfer.next = self.lines.transfer.val();
            if self.by_encoder.val() {
                self.lines.orders.next.want = self.places[part].want.val();
            }
            self.lines.skipped.next = self.places[part].skipped.val();
            self.trailer[part].pixels.next = self.capture.beat.val();
            self.trailer[part].marked.next = self.capture.wanted.val();
            self.trailer[part].place.next = self.places[part].place.val();
            self.lines.capturing.next = self.capture.busy.val() | self.trailer[part].busy.val();
            self.beat.next = self.trailer[part].beat.val();
            self.status.next.missed_lines = self.places[part].missed.val();
            self.status.next.encoder_errors = self.quadrature[part].errors.val();
        }

        self.moving.next = false;
        self.motor_step.next = false;
        self.motor_dir.next = false;
        self.status.next.motor_limited = false;
        for part in 0..self.motor.len() {
            self.motor[part].settings.next = self.settings_motor.val();
            self.motor[part].line_ends.next = self.transfer.closing.val();
            self.moving.next = self.motor[part].busy.val();
            self.motor_step.next = self.motor[part].step.val();
            self.motor_dir.next = self.motor[part].direction.val();
            self.status.next.motor_limited = self.motor[part].limited.val();
        }
        self.report.next = self.lines.report.val();
        self.report.next.quiet = self.lines.report.val().quiet & !self.moving.val();

        self.beginning.d.next = self.shift.pixel_begins.val() | self.lines.transfer.val();
        self.marks.next.sync = self.beginning.q.val();
        self.marks.next.pixel = self.capture.wanted.val();
        self.marks.next.last = self.capture.last.val();
        self.marks.next.live = true;
        self.marks.next.pixel_time = self.pixel.ticks.val();
    }
}
