//! The made-up sensor, with the least that the `Sensor` trait asks for.

use std::collections::BTreeMap;
use std::sync::Arc;

use anyhow::Result;
use pixseq_adc::Pixel;
use pixseq_model::{Model, Setup};
use pixseq_plan::frame::{self, Readout as ReadoutTiming};
use pixseq_plan::shutter::{Sweep, Sweeps};
use pixseq_plan::{Config, Digitiser, Key, Refusal, Rounding};
use pixseq_rtl::blocks::FrameReport;
use pixseq_rtl::hdl::*;
use pixseq_rtl::{Conversions, Hardware, Marks, Register, Testbench, idle_levels};
use pixseq_rules::{Monitor, RuleBook};
use pixseq_sim::diagram::{Diagram, Recorded};
use pixseq_sim::{Channel, Device, Framing, Layout, OneWindow, Promise, Response, Sensor};
use pixseq_spec::{Facts, Hertz, Idle, Mode, Pin, Seconds, Ticks};

pub const PINS: usize = 70;
const OUTPUTS: usize = 16;
const PIXEL: Ticks = Ticks(4);

const RULES: &str = r#"
[rules]
width = { pulse = "not {pin} is idle", min = "50 ns" }
gap = { from = "P1 falls", to = "P69 falls", min = "100 ns" }
strobe = { at = "ADC_CONVERT rises", holds = "P68 is low" }
"#;

pub struct MadeUp(Facts);

impl MadeUp {
    pub fn new() -> Self {
        let pin = |index: usize| Pin {
            idle: [Idle::Low, Idle::High][index % 2],
            ..Pin::to_board(&format!("P{index}"), &format!("p{index}"), "A pin")
        };
        Self(Facts {
            name: "made_up".into(),
            width: OUTPUTS as u32,
            height: 1,
            outputs: OUTPUTS,
            pins: (0..PINS).map(pin).collect(),
            modes: vec![Mode::new("plain", "The only mode")],
            ..Facts::default()
        })
    }
}

impl Sensor for MadeUp {
    fn facts(&self) -> &Facts {
        &self.0
    }

    /// One code is a millivolt.
    fn own_keys(&self) -> Vec<Key> {
        pixseq_adc::keys("65.536 V")
    }

    fn plan(&self, config: Config) -> Result<(Plan, Arc<dyn Framing>), Refusal> {
        let pixel = Pixel::addressed(PIXEL, Seconds::ns(0));
        let config = pixseq_adc::fit(config, &self.0, false, |_| Ok(pixel.clone()))?;
        let mut rounding = Rounding::new(&config, &self.0)?;
        let window = rounding.window();
        let adc = pixseq_adc::plan(&mut rounding, &pixel)?;
        let plain = Sweep { length: PIXEL, row: PIXEL, ..Sweep::default() };
        let sweeps = Sweeps { plain, clear: PIXEL, interleaved: None };
        let timing = ReadoutTiming { sweeps, is_image: true, scrub: Ticks(1), power_up: Ticks(0) };
        let (frame, _) = frame::plan(&mut rounding, &timing)?;
        let mut plan =
            rounding.finish(window, Digitiser::Board(adc), frame, false, BTreeMap::new())?;
        // The hardware has none of the other settings that `finish` adds.
        plan.settings.retain(|name, _| name == "mode" || name.starts_with("adc_"));
        Ok((plan, Arc::new(OneWindow)))
    }

    fn hardware(&self) -> &dyn Hardware {
        self
    }

    fn layout(&self) -> Layout {
        Layout::Raster(1)
    }

    fn model(&self, _: &Config, _: Setup) -> Result<Device> {
        Ok(Device::Analogue(Box::new(Outputs { is_on: false })))
    }

    fn rules(&self) -> Result<RuleBook> {
        Ok(RuleBook::parse(RULES, &self.facts().into(), &[])?)
    }

    fn monitor(&self, _: &Config, timebase: Hertz) -> Result<Monitor> {
        Ok(Monitor::new(self.rules()?, timebase, Vec::new())?)
    }

    fn response(&self, _: &Plan) -> Result<Response> {
        Ok(Box::new(|x, _, _| volts(x as usize)))
    }

    fn promises(&self, _: &Plan) -> Result<Vec<Promise>> {
        Ok(Vec::new())
    }

    fn diagrams(&self, _: &Recorded<'_>) -> Result<Vec<Diagram>> {
        Ok(Vec::new())
    }

    fn channels(&self, plan: &Plan) -> Vec<Channel> {
        vec![Channel::only(plan)]
    }
}

/// What `output` gives while the sensor is on.
fn volts(output: usize) -> f64 {
    (100 + output) as f64 * 1e-3
}

/// The model. The sensor is on while its last pin is low.
struct Outputs {
    is_on: bool,
}

impl Model for Outputs {
    fn drive(&mut self, _: Ticks, pins: &[u32]) {
        self.is_on = pins[PINS - 1] == 0;
    }

    fn sample(&mut self, _: Ticks, outputs: &mut [f64]) {
        for (index, output) in outputs.iter_mut().enumerate() {
            *output = if self.is_on { volts(index) } else { 0.0 };
        }
    }
}

macro_rules! pins {
    ($($port:ident)+) => {
        record! {
            /// The sensor's pins.
            struct Pins { $($port: Bit,)+ }
        }
    };
}

pins! {
    p0 p1 p2 p3 p4 p5 p6 p7 p8 p9 p10 p11 p12 p13 p14 p15 p16 p17 p18 p19
    p20 p21 p22 p23 p24 p25 p26 p27 p28 p29 p30 p31 p32 p33 p34 p35 p36 p37 p38 p39
    p40 p41 p42 p43 p44 p45 p46 p47 p48 p49 p50 p51 p52 p53 p54 p55 p56 p57 p58 p59
    p60 p61 p62 p63 p64 p65 p66 p67 p68 p69
}

record! {
    /// A beat of the sixteen outputs.
    pub struct Beat {
        valid: Bit,
        data_0: Bits<128>,
        data_1: Bits<128>,
        keep: Bits<32>,
        user: Bits<1>,
        last: Bit,
    }
}

design_block! {
    /// With power, takes the last two pins off their idle levels, and delivers a frame of one beat
    /// in each pixel time.
    struct Readout(idle: Pins) as "readout" {
        report: Signal<Out, FrameReport>,
        beat: Signal<Out, Beat>,
        frame_start: Signal<Out, Bit>,
        exposing: Signal<Out, Bit>,
        pins: Signal<Out, Pins>,
        marks: Signal<Out, Marks>,
        conversions: Signal<In, Conversions>,
        codes: [Signal<In, Bits<128>>; 2],
        nothing: Constant<FrameReport> = Constant::new(FrameReport::default()),
        pin: Reg<Pins> = Reg::new(idle),
        phase: Reg<Bits<2>>,
    }
}

ports!(Readout { report, beat, frame_start, exposing, pins, marks, conversions, codes[0], codes[1] });

impl Logic for Readout {
    #[hdl_gen]
    fn update(&mut self) {
        self.report.next = self.nothing.val();
        self.frame_start.next = false;
        self.exposing.next = false;
        self.pin.d.next.p68 = true;
        self.pin.d.next.p69 = false;
        self.pins.next = self.pin.q.val();
        self.phase.d.next = self.phase.q.val() + 1;
        self.marks.next.sync = self.phase.q.val() == 0;
        self.marks.next.pixel = self.phase.q.val() == 0;
        self.marks.next.last = true;
        self.marks.next.live = true;
        self.marks.next.pixel_time = 4.into();
        self.beat.next.valid = self.conversions.val().take;
        self.beat.next.data_0 = self.codes[0].val();
        self.beat.next.data_1 = self.codes[1].val();
        self.beat.next.keep = 0xffff_ffff_u64.into();
        self.beat.next.user = 1.into();
        self.beat.next.last = true;
    }
}

impl Hardware for MadeUp {
    fn id(&self) -> [u8; 4] {
        *b"MADE"
    }

    fn own_registers(&self, plan: &Plan) -> Result<Vec<Register>> {
        Ok(vec![Register::mode(0x040, 1, &plan.sensor)])
    }

    fn readout(&self, plan: &Plan) -> Result<Part> {
        Ok(Part::new(Readout::new(idle_levels(&plan.sensor, "")?))?)
    }

    fn bench_part(&self, _: &Testbench<'_>) -> Result<String> {
        Ok(String::new())
    }
}
