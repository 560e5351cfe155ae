//! The ADC's registers. An address, once given, is never changed.

use anyhow::Result;
use pixseq_plan::{Adc, Plan};
use pixseq_rtl::{Field, Register, RegisterMap};
use pixseq_spec::{Limit, Ticks};

use super::TIME;
use super::ad9826::{GAIN_BITS, HALF_BITS, OFFSET_BITS};
use crate::Setup;
use crate::facts::ad9826::unverified::{T_ADCLK, T_C1, T_C2};
use crate::facts::{Fitted, ltc2324};
use crate::keys::serves;
use crate::plan::{Burst, START_UP_BITS, WAIT_BITS, serial_floor};
use crate::running::BUILT;

fn latency() -> Register {
    Register::setting(
        0x070,
        "adc_latency",
        Adc::LATENCY_BITS,
        "The number of conversions between a sample and its code",
    )
}

fn time(address: u32, name: &str, about: &str) -> Register {
    Register::setting(address, name, TIME, &format!("{about}, in ticks"))
}

/// The register that says what the core was built for.
fn built(plan: &Plan) -> Result<Register> {
    let (config, mut fields) = (&plan.config, Vec::new());
    for (key, lsb, bits) in BUILT {
        if serves(key, config.choice("adc.part")?.1) {
            let position = if config.has_value(key)? { config.choice(key)?.0 } else { 0 };
            let about = format!("The position of {key} among its choices, from 0");
            fields.push(
                Field::new(lsb, &key.replace('.', "_"), bits, &about).constant(position as u64),
            );
        }
    }
    Ok(Register::read(RegisterMap::ADC_PART, "adc_part", fields))
}

/// What one part adds to the registers of every real ADC.
#[derive(Default)]
struct Own {
    settings: Vec<Register>,
    /// The settings that have a minimum, and that minimum.
    floors: Vec<(&'static str, Ticks)>,
    status: Vec<Field>,
}

fn ready() -> Field {
    Field::bit(0, "adc_ready", "The ADC has power and has been set up, so frames can start")
}

#[rustfmt::skip]
fn clock(plan: &Plan, half: Limit) -> Own {
    let least = plan.clock.at_least(half.time);
    Own {
        settings: vec![
            latency(),
            time(0x220, "adc_clk_low", "From the start of a cycle of the ADC's clock to its rise"),
            time(0x224, "adc_clk_high", "How long the ADC's clock is high"),
        ],
        floors: vec![("adc_clk_low", least), ("adc_clk_high", least)],
        status: Vec::new(),
    }
}

#[rustfmt::skip]
fn ad9826(plan: &Plan, is_cds: bool) -> Own {
    let mut own = clock(plan, T_ADCLK);
    own.settings.extend([
        time(0x228, "adc_cycle", "From one cycle of ADCCLK to the next within a pixel"),
        time(0x22c, "adc_cdsclk2_low", "From the start of a pixel's first cycle of ADCCLK to CDSCLK2 rising"),
        time(0x230, "adc_cdsclk2_high", "How long CDSCLK2 is high"),
        Register::setting(0x23c, "adc_half_sclk", HALF_BITS, "Half a period of SCLK, in ticks"),
        Register::setting(0x240, "adc_wide_span", 1, "1: the input range is 4 V. 0: it is 2 V"),
    ]);
    own.floors.extend([("adc_cdsclk2_high", plan.clock.at_least(T_C2.time)), ("adc_half_sclk", serial_floor(plan.clock))]);
    if is_cds {
        own.settings.extend([
            time(0x234, "adc_cdsclk1_low", "From the sensor's sync mark to CDSCLK1 rising"),
            time(0x238, "adc_cdsclk1_high", "How long CDSCLK1 is high"),
        ]);
        own.floors.push(("adc_cdsclk1_high", plan.clock.at_least(T_C1.time)));
    }
    for output in 0..plan.sensor.outputs as u32 {
        own.settings.extend([
            Register::setting(0x280 + 4 * output, &format!("adc_gain_{output}"), GAIN_BITS, &format!("Output {output}'s gain code G, for a gain of 6 / (1 + 5 (63 - G) / 63)")),
            Register::setting(0x300 + 4 * output, &format!("adc_offset_{output}"), OFFSET_BITS, &format!("Output {output}'s offset. Bit 8 makes it negative, and 255 is 300 mV")),
        ]);
    }
    own.status = vec![ready(), Field::bit(1, "adc_fault", "A register of the ADC did not read back as it was written")];
    own
}

#[rustfmt::skip]
fn serial(plan: &Plan, least: Burst, wakes: bool) -> Own {
    let floors = [("adc_before_sample", least.before_sample), ("adc_before_clock", least.before_clock), ("adc_half_clock", least.half)];
    let mut own = Own {
        settings: vec![
            time(0x220, "adc_before_sample", "From the start of a conversion's cycle to its sample"),
            time(0x224, "adc_before_clock", "From the sample to the serial clock's first edge"),
            time(0x228, "adc_half_clock", "Half a period of the serial clock"),
        ],
        floors: floors.map(|(name, ticks)| (name, Ticks(ticks as u64))).into(),
        status: Vec::new(),
    };
    if wakes {
        own.settings.push(Register::setting(0x22c, "adc_start_up", START_UP_BITS, "From power_good to the first conversion, in ticks"));
        own.floors.push(("adc_start_up", plan.clock.at_least(ltc2324::START_UP.time)));
        own.status.push(ready());
    }
    own
}

/// The registers of `plan`'s ADC.
#[rustfmt::skip]
pub(super) fn list(plan: &Plan) -> Result<Vec<Register>> {
    let fitted = Setup::of(&plan.config)?.fitted;
    let Own { mut settings, floors, status } = match (fitted, Burst::of(&fitted, plan.clock)) {
        (_, Some(least)) => serial(plan, least, matches!(fitted, Fitted::Ltc2324 { .. })),
        (Fitted::Ad9826 { is_cds, .. }, _) => ad9826(plan, is_cds),
        (Fitted::Parallel(crate::facts::parallel::Fitted { chip: Some(chip), .. }), _) => clock(plan, chip.half),
        _ => return Ok(vec![
            latency(),
            time(0x074, "adc_sample_point", "From a pixel's start to adc_convert rising"),
            time(0x078, "adc_data_delay", "From adc_convert rising to the clock edge that takes adc_data"),
        ]),
    };
    let floors = floors.into_iter().enumerate().map(|(bit, (name, least))| Field::floor(bit, name, least));
    let overrun = Field::limit(16, "adc_overrun", "A pixel came before the ADC had sampled the one ahead of it, and was lost");
    settings.extend((!status.is_empty()).then(|| Register::read(0x204, "adc_status", status)));
    settings.extend([
        built(plan)?,
        Register::read(0x208, "adc_limits", floors.chain([overrun]).collect()),
        time(0x210, "adc_phase", "From the sensor's sync mark to the start of the ADC's cycle"),
        Register::setting(0x214, "adc_wait", WAIT_BITS, "How long the sequencer waits from the start of a line's last pixel, in ticks"),
        Register::setting(0x218, "adc_capture_delay", 4, "Ticks that the board adds to the round trip from the ADC's clock to its data"),
    ]);
    Ok(settings)
}
