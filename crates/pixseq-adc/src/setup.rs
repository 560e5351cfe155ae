//! What the keys say of the board: which ADC is fitted, and what lies ahead of it.

use pixseq_plan::{Config, Diagnostic, Missing, Refusal, Severity};
use pixseq_spec::{Facts, Pin, Role, Volts};

use crate::facts::parallel::{self, AD9226, AD9240, Coding};
use crate::facts::{Fitted, ad7476a, ad9826, ltc2324};
use crate::keys::SPECIAL;

/// The converters on a board, and the amplifier between each and the sensor.
#[derive(Clone, Copy, Debug)]
pub struct Setup {
    /// The converters.
    pub fitted: Fitted,
    /// The amplifier's gain.
    pub input_gain: f64,
    /// What is added after that gain.
    pub input_offset: Volts,
}

/// Whether `word` is chosen for a key that may have no value.
pub(crate) fn is_chosen(config: &Config, key: &str, word: &str) -> Result<bool, Missing> {
    Ok(config.has_value(key)? && config.is(key, word)?)
}

fn output_reset(sensor: &Facts) -> Option<&Pin> {
    sensor.pins.iter().find(|pin| pin.role == Role::OutputReset)
}

impl Setup {
    /// From a configuration that has been through [`fit`](crate::fit).
    pub fn of(config: &Config) -> Result<Self, Missing> {
        let (full_scale, is) =
            (config.volts("adc.full_scale")?, |key, word| is_chosen(config, key, word));
        let coding = Coding {
            is_inverted: is("adc.polarity", "inverted")?,
            is_signed: is("adc.format", "signed")?,
            is_reversed: is("adc.bit_order", "reversed")?,
        };
        let with_bus = |chip| Fitted::Parallel(parallel::Fitted { chip, full_scale, coding });
        let fitted = match config.choice("adc.part")?.1 {
            "ad9826" => Fitted::Ad9826 {
                channels: if is("adc.channels", "1")? { 1 } else { 3 },
                is_cds: is("adc.sampling", "cds")?,
            },
            "ltc2324" => Fitted::Ltc2324 {
                is_ddr: !is("adc.sdo_mode", "sdr")?,
                reference: Volts(full_scale.0 / 2.0),
            },
            "ad7476a" => Fitted::Ad7476a { supply: full_scale },
            "ad9226" => with_bus(Some(&AD9226)),
            "ad9240" => with_bus(Some(&AD9240)),
            _ => with_bus(None),
        };
        let offset =
            config.has_value("adc.input_offset")?.then(|| config.volts("adc.input_offset"));
        let input_offset = offset.transpose()?.unwrap_or(Volts(0.0));
        Ok(Self { fitted, input_gain: config.number("adc.input_gain")?, input_offset })
    }

    /// Turns the sensor's `volts` into those at the ADC.
    #[inline]
    pub fn amplify(&self, volts: &mut [f64]) {
        volts.iter_mut().for_each(|volts| *volts = *volts * self.input_gain + self.input_offset.0);
    }

    /// Whether the ADC is the ideal one, which is strobed once for each pixel.
    pub fn is_ideal(&self) -> bool {
        matches!(self.fitted, Fitted::Parallel(parallel::Fitted { chip: None, .. }))
    }

    /// Whether the ADC takes both levels of each pixel from the sensor's own outputs.
    pub fn is_cds(&self) -> bool {
        matches!(self.fitted, Fitted::Ad9826 { is_cds: true, .. })
    }

    /// The pin of `sensor` during whose pulses the ADC must not clamp, if the ADC clamps at all.
    pub fn clamps_after<'a>(&self, sensor: &'a Facts) -> Option<&'a Pin> {
        output_reset(sensor).filter(|_| self.is_cds())
    }

    /// The change that lifts a dark pixel well clear of code 0, so that its noise is not clipped.
    pub fn lifting(&self, bits: u32, full_scale: Volts) -> Option<String> {
        let lift = Volts(full_scale.0 / 64.0);
        match self.fitted {
            Fitted::Ltc2324 { .. } => None,
            _ if self.is_ideal() => Some(format!("adc.black_level={}", 1 << (bits - 6))),
            _ if self.is_cds() => Some(format!("adc.offset={lift}")),
            _ => Some(format!("adc.input_offset={lift}")),
        }
    }
}

/// What a real part puts in place of the ideal converter's defaults.
struct Defaults {
    bits: u32,
    latency: u32,
    full_scale: Volts,
}

fn defaults(fitted: &Fitted) -> Option<Defaults> {
    let (bits, latency, full_scale) = match fitted {
        Fitted::Parallel(bus) => {
            bus.chip.map(|chip| (chip.bits, chip.latency, chip.usual_range))?
        }
        Fitted::Ad9826 { .. } => (ad9826::BITS, ad9826::LATENCY, ad9826::SPANS[1]),
        Fitted::Ltc2324 { .. } => (ltc2324::BITS, 0, Volts(2.0 * ltc2324::REFERENCES[1].0)),
        Fitted::Ad7476a { .. } => (ad7476a::BITS, 0, Volts(3.3)),
    };
    Some(Defaults { bits, latency, full_scale })
}

/// Gives each key the default that goes with `adc.part`, and checks the keys against that part. For
/// a `bipolar` signal, the default puts no signal at mid-scale.
pub(crate) fn settle(config: &mut Config, sensor: &Facts, bipolar: bool) -> Result<(), Refusal> {
    let part = config.choice("adc.part")?.1.to_owned();
    for (key, parts) in SPECIAL {
        // A configuration that was written out has every key that has a fixed default.
        let is_neutral = matches!(config.optional_integer(key), Ok(Some(0)));
        if config.is_given(key)? && !is_neutral && !parts.contains(&part.as_str()) {
            let message = format!("{key} has no effect with adc.part = \"{part}\"");
            let fix = format!("remove it, or use one of: {}", parts.join(", "));
            config.warnings.push(config.diagnostic(Severity::Warning, key, message, fix));
        }
    }
    if part == "ad9826" {
        let resets = output_reset(sensor).is_some();
        config
            .default_to("adc.channels", if sensor.outputs.is_multiple_of(3) { "3" } else { "1" })?;
        config.default_to("adc.sampling", if resets { "cds" } else { "sha" })?;
        if config.is("adc.sampling", "cds")? && !resets {
            let message = format!(
                "adc.sampling = \"cds\" needs a reset level in each pixel, and the {}'s outputs have none",
                sensor.name
            );
            return Err(config.limit("adc.sampling", message, "use \"sha\"".to_owned()).into());
        }
    }
    let Some(own) = defaults(&Setup::of(config)?.fitted) else {
        if bipolar {
            let middle = 1 << (config.integer("adc.bits")? - 1);
            config.default_to("adc.black_level", &middle.to_string())?;
        }
        return Ok(());
    };
    config.default_to("adc.bits", &own.bits.to_string())?;
    config.default_to("adc.latency", &own.latency.to_string())?;
    config.default_to("adc.full_scale", &own.full_scale.to_string())?;
    if bipolar && part != "ltc2324" {
        let middle = Volts(config.volts("adc.full_scale")?.0 / 2.0);
        config.default_to("adc.input_offset", &middle.to_string())?;
    }
    check(config, &own, sensor)
}

/// Refuses what the real part in `config` cannot do.
fn check(config: &mut Config, own: &Defaults, sensor: &Facts) -> Result<(), Refusal> {
    let setup = Setup::of(config)?;
    let title = setup.fitted.facts(sensor.outputs).title;
    let mut errors: Vec<Diagnostic> = Vec::new();
    let bits = config.integer("adc.bits")?;
    if bits != i64::from(own.bits) {
        let message = format!("adc.bits = {bits}, but the {title} has {}", own.bits);
        errors.push(config.limit("adc.bits", message, "remove it".to_owned()));
    }
    let full_scale = config.volts("adc.full_scale")?;
    let either =
        |[a, b]: [Volts; 2]| (![a, b].contains(&full_scale)).then(|| format!("{a} or {b}"));
    let ranges = match setup.fitted {
        Fitted::Ad9826 { .. } => either(ad9826::SPANS),
        Fitted::Ltc2324 { .. } => either(ltc2324::REFERENCES.map(|half| Volts(2.0 * half.0))),
        Fitted::Ad7476a { supply } if !ad7476a::SUPPLIES.contains(&supply) => Some(format!(
            "its VDD, from {} to {}",
            ad7476a::SUPPLIES.start(),
            ad7476a::SUPPLIES.end()
        )),
        _ => None,
    };
    errors.extend(ranges.map(|ranges| {
        let message = format!("adc.full_scale = {full_scale}, but the {title}'s range is {ranges}");
        config.limit(
            "adc.full_scale",
            message,
            "use that, or remove it; adc.input_gain scales the signal".to_owned(),
        )
    }));
    Refusal::unless_empty(errors)?;

    let latency = config.integer("adc.latency")?;
    if own.latency > 0 && latency != i64::from(own.latency) {
        let message = format!(
            "adc.latency = {latency}, but the {title}'s is {}: pixels get their neighbours' codes",
            own.latency
        );
        let fix = "remove it, unless your part is known to differ".to_owned();
        config.warnings.push(config.diagnostic(Severity::Warning, "adc.latency", message, fix));
    }
    if setup.is_cds() && setup.input_offset != Volts(0.0) {
        let message =
            "adc.input_offset has no effect with adc.sampling = \"cds\", which takes it off again"
                .to_owned();
        let fix = "use adc.offset".to_owned();
        config.warnings.push(config.diagnostic(
            Severity::Warning,
            "adc.input_offset",
            message,
            fix,
        ));
    }
    Ok(())
}
