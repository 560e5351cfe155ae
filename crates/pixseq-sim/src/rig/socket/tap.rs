//! Reads the pixels at a sensor's outputs, whatever a design makes of them.

use anyhow::Result;
use pixseq_model::{Site, Word};
use pixseq_plan::Scale;
use pixseq_spec::{Role, Ticks};

use crate::rig::head::Head;
use crate::{Design, WordReader};

/// One pixel, as the configured ADC or the sensor itself converts it.
#[derive(Clone, Copy, Debug)]
pub struct Pixel {
    /// Where it is from.
    pub site: Site,
    /// The analogue output that it came by, or 0.
    pub output: usize,
    /// Its colour or its gain, where a picture has several of those.
    pub plane: u32,
    /// Its value.
    pub code: u16,
    /// See [`Word::is_reset`].
    pub is_reset: bool,
}

pub(super) struct Tap {
    pub pixels: Vec<Pixel>,
    /// For each analogue output.
    scales: Vec<Scale>,
    volts: Vec<f64>,
    /// The pixel that is still at each, if the outputs are read without strobes.
    latest: Vec<Option<Pixel>>,
    top_code: f64,
    has_colours: bool,
    /// For a digital sensor: the index of its pixel bus among its answers, and what reads that.
    bus: Option<(usize, WordReader)>,
}

impl Tap {
    pub fn new(design: &Design) -> Result<Self> {
        let (plan, outputs) = (&design.plan, design.plan.sensor.outputs);
        let bus = plan.sensor.answers.iter().position(|pin| pin.role == Role::Pixels);
        Ok(Self {
            pixels: Vec::new(),
            scales: plan.adc.as_ref().map_or(Vec::new(), |adc| adc.scales.clone()),
            volts: vec![0.0; outputs],
            latest: vec![None; outputs],
            top_code: f64::from((1 << plan.bits) - 1),
            has_colours: plan.planes > 1,
            bus: bus.zip(design.sensor.word_reader(plan)?),
        })
    }

    /// Reads analogue outputs. Unless this `is_strobe`, it is before each change of the pins, and the
    /// last reading of each pixel counts.
    pub fn sample(&mut self, head: &mut Head, now: Ticks, is_strobe: bool) {
        let (model, has_slew) = match head {
            Head::Analogue(converter) => (&mut converter.model, false),
            Head::Real(adc) => (&mut adc.sensor, is_strobe),
            Head::Digital(_) => return,
        };
        match has_slew {
            true => model.voltage(now, &mut self.volts),
            false => model.sample(now, &mut self.volts),
        }
        for (output, (volts, scale)) in self.volts.iter().zip(&self.scales).enumerate() {
            let code = (volts * scale.codes_per_volt + scale.zero + 0.5).min(self.top_code) as u16;
            let plane = if self.has_colours { output as u32 } else { 0 };
            let pixel =
                model.site(output).map(|site| Pixel { site, output, plane, code, is_reset: false });
            self.pixels.extend(match is_strobe {
                true => pixel,
                false => std::mem::replace(&mut self.latest[output], pixel)
                    .filter(|left| Some(left.site) != pixel.map(|pixel| pixel.site)),
            });
        }
    }

    /// Reads the word that a digital sensor has just put out.
    pub fn read_word(&mut self, head: &Head) {
        let (Head::Digital(link), Some((bus, reader))) = (head, &self.bus) else { return };
        let Some(Word { site, is_reset }) = link.model.word() else { return };
        reader(site.column, link.level(*bus), &mut |column, plane, code| {
            self.pixels.push(Pixel {
                site: Site { column, ..site },
                output: 0,
                plane,
                code,
                is_reset,
            });
        });
    }

    pub fn flush(&mut self) {
        self.pixels.extend(self.latest.iter_mut().filter_map(Option::take));
    }
}
