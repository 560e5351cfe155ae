//! The diagrams of a real ADC's pins.

use anyhow::Result;
use pixseq_adc::Setup;
use pixseq_adc::facts::Fitted;
use pixseq_spec::Ticks;

use super::{At, Diagram, Recorded, START, after};

impl Recorded<'_> {
    /// A conversion, and for a chip with registers the first that is written. There are none unless
    /// the ADC is a real one.
    pub fn adc_diagrams(&self) -> Result<Vec<Diagram>> {
        let Some(adc) = self.plan.adc.as_ref().filter(|adc| adc.runs_freely) else {
            return Ok(Vec::new());
        };
        // The first pixel's, unless that lies so far into the line that its edges were not kept.
        let delivered = self.log("m_axis_tvalid")?.rise(self.frame_starts[0]);
        let first = self.sampled(delivered.map(|at| {
            Ticks(at.0.saturating_sub((adc.drain - adc.sample_point).0 + adc.pixel.0 / 2))
        }))?;
        let sampled = first.or(self.sampled(self.frame_starts[0])?);
        // A line that starts out of step makes one cycle long, which is not the one to show.
        let next = self.sampled(after(sampled))?;
        let is_long = sampled.zip(next).is_some_and(|(sampled, next)| next > sampled + adc.pixel);
        let sampled = if is_long { next } else { sampled };
        let caption = format!(
            "The sample is taken as {} {}.",
            adc.facts.pins[adc.facts.strobe.0].name,
            if adc.facts.strobe.1 { "rises" } else { "falls" }
        );
        let caption =
            adc.facts.caveat.iter().fold(caption, |caption, caveat| caption + " " + caveat);
        let diagram = Diagram::new("adc", &format!("a conversion of the {}", adc.facts.title), "")
            .caption(&caption);
        let setup = Setup::of(&self.plan.config)?;
        Ok(match setup.fitted {
            Fitted::Ad9826 { .. } => {
                let reset = setup.clamps_after(&self.plan.sensor).map(|pin| &*pin.port);
                vec![self.ad9826(diagram, sampled, reset)?, self.serial_word()?]
            }
            Fitted::Ltc2324 { .. } => vec![self.ltc2324(diagram, sampled)?],
            Fitted::Ad7476a { .. } => vec![self.ad7476a(diagram, sampled)?],
            Fitted::Parallel(_) => {
                let clock = self.log("adc_convert")?;
                let diagram =
                    diagram.ports("adc_convert").mark("adc.t_clk_half", clock.pulse(sampled));
                vec![diagram.mark("adc.t_clk", (sampled, clock.rise(after(sampled))))]
            }
        })
    }

    /// `reset` is the sensor's reset pin, if the chip clamps after it.
    fn ad9826(&self, mut diagram: Diagram, sampled: At, reset: Option<&str>) -> Result<Diagram> {
        let [clamp, video, clock] = self.logs(["adc_cdsclk1", "adc_cdsclk2", "adc_clk"])?;
        let tracking = video.last_rise(sampled);
        let (rise, fall) = clock.pulse(tracking);
        if let Some(reset) = reset {
            let released = clamp.last_fall(tracking);
            let clamped = clamp.last_rise(released);
            let reset_end = self.log(reset)?.last_fall(clamped);
            let steps =
                [("adc.reset_to_clamp", clamped), ("adc.t_c1", released), ("adc.t_c1c2", tracking)];
            diagram = diagram
                .ports(reset)
                .ports("adc_cdsclk1")
                .chain(reset_end, &steps)
                .showing(self.log(reset)?.last_rise(reset_end));
        }
        Ok(diagram
            .ports("adc_cdsclk2 adc_clk")
            .chain(tracking, &[("adc.t_c2", sampled), ("adc.t_c2adf", fall)])
            .chain(
                clock.last_fall(tracking),
                &[("adc.t_adc2", tracking), ("adc.t_c2adr", rise), ("adc.t_adclk", fall)],
            )
            .mark("adc.pixel", (tracking, video.rise(sampled))))
    }

    fn serial_word(&self) -> Result<Diagram> {
        let [select, clock, driving] = self.logs(["adc_sload", "adc_sclk", "adc_sdata_oe"])?;
        let first = clock.rise(START);
        Ok(Diagram::new(
            "adc-set-up",
            "the first word to the AD9826",
            "adc_sload adc_sclk adc_sdata adc_sdata_oe",
        )
        .caption("It writes register 0. SLOAD has a bit for each chip.")
        .buses(|bits| format!("{bits:b}"))
        .mark("adc.t_sclk", (first, clock.rise(after(first))))
        .mark("a word", (driving.rise(START), select.change(first))))
    }

    fn ltc2324(&self, diagram: Diagram, sampled: At) -> Result<Diagram> {
        let [convert, clock] = self.logs(["adc_cnv", "adc_sck"])?;
        let first = clock.rise(sampled);
        let steps = [
            ("adc.t_cnvh", sampled),
            ("adc.t_conv", first),
            ("adc.t_sck", clock.rise(after(first))),
        ];
        Ok(diagram
            .ports("adc_cnv adc_sck")
            .chain(convert.last_rise(sampled), &steps)
            .mark("adc.cycle", (sampled, convert.fall(after(sampled)))))
    }

    fn ad7476a(&self, diagram: Diagram, sampled: At) -> Result<Diagram> {
        let [select, clock] = self.logs(["adc_cs_n", "adc_sclk"])?;
        let (first, next) = (clock.fall(sampled), select.fall(after(sampled)));
        Ok(diagram
            .ports("adc_cs_n adc_sclk")
            .chain(sampled, &[("adc.t_cs_sclk", first), ("adc.t_sclk", clock.fall(after(first)))])
            .mark("adc.t_quiet", (clock.last_fall(next), next))
            .mark("adc.cycle", (sampled, next)))
    }
}
