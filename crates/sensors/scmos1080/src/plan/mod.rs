//! Plans for the 1080p sCMOS.

mod extras;
mod keys;
mod notation;
mod pulse;
mod table;
mod trims;

use std::collections::BTreeMap;

use pixseq_plan::frame::{self, Readout};
use pixseq_plan::{Config, Plan, Refusal};
use pixseq_plan::{Digitiser, Rounding};
use pixseq_spec::{Floor, Interval, Ticks, Window};

use crate::facts::{
    ALL_ROWS, BLOCK_COLUMNS, FACTS, Field, LANES, LINE_GAP_MIN, LINE_MIN, LINE_TYPICAL,
    PIXEL_CLOCK_MAX, ROWS,
};
pub use extras::{COLUMNS_DELAY, Gains, INPUTS, TRIMS_KEY, has_extras};
pub use keys::own_keys;
use pulse::Pulse;
pub use table::{Entry, MOST_REGISTERS, Table};
pub use trims::{Trim, Trims};

/// Width of the registers for rows.
pub const ROW_BITS: usize = 11;
/// Width of the registers for blocks of columns.
pub const BLOCK_BITS: usize = 7;
/// Width of the register for the line time. In pixel clocks it fits 16 bits.
pub const LINE_BITS: usize = 14;
/// Width of the register for `t_wake`.
pub const WAKE_BITS: usize = 24;
/// Width of the register for half a period of SPI_SCLK.
pub const SPI_BITS: usize = 12;
/// Bits of the gain ratio that are after the point.
pub const RATIO_FRACTION_BITS: usize = 10;
/// Bits of a merged pixel.
pub const PIXEL_BITS: usize = 16;
/// Width of the register for the temperature.
pub const TEMPERATURE_BITS: usize = 16;
/// The shortest half period of SPI_SCLK: MISO passes two flip-flops, and must arrive within a period.
pub const SPI_HALF_MIN: Ticks = Ticks(2);
/// Half periods of SPI_SCLK that a word takes besides its bits.
const SPI_OVERHEAD: u64 = 4;
/// Flip-flops before PWDN_N, and from the last SPI word to `ready`.
const START_UP: Ticks = Ticks(3);

fn check_clock(config: &Config) -> Result<(), Refusal> {
    let (clock, lanes) = (config.clock()?, LANES as u64);
    let (pixel_clock, fastest) =
        (clock.rate(lanes, Ticks(1)), PIXEL_CLOCK_MAX.rate(1, Ticks(lanes)));
    if clock <= fastest {
        return Ok(());
    }
    let message = format!(
        "clock = {clock} means a pixel clock of {pixel_clock}, above the maximum of {PIXEL_CLOCK_MAX}: the core takes {lanes} pixels a tick"
    );
    let fix = format!("use a quarter of the pixel clock, which is {fastest} or less");
    Err(config.limit("clock", message, fix).into())
}

/// For lines whose pixels take `least`, with the gap after them.
fn line_time(rounding: &mut Rounding<'_>, least: Ticks) -> Ticks {
    const KEY: &str = "timing.t_line";
    let interval =
        Interval::new("t_line", LINE_MIN, Floor::Minimum(LINE_MIN), "section II", "A line");
    let line = rounding.interval_or(&interval, LINE_TYPICAL.max(least), LINE_BITS);
    let value = rounding.show(line);
    let fastest = FACTS.fastest_clock.unwrap_or(rounding.clock).duration(LINE_TYPICAL);
    if line < least {
        let message = format!("{KEY} comes to {value}, but the window's pixels take {least}");
        rounding.refuse(
            KEY,
            message,
            format!("use {} or more, or a narrower window", rounding.show(least)),
        );
    } else if rounding.clock.duration(line) < fastest {
        let message =
            format!("{KEY} comes to {value}, below the {fastest} of the paper's fastest frames");
        rounding.warn(KEY, message, format!("use {fastest} or more, or measure the effect"));
    }
    line
}

fn window(rounding: &mut Rounding<'_>) -> Result<Window, Refusal> {
    let window = rounding.window();
    let why = "the sensor reads columns in blocks";
    rounding.require_multiple("window.x", window.x, BLOCK_COLUMNS, why);
    if rounding.config.is_given("window.width")? {
        rounding.require_multiple("window.width", window.width, BLOCK_COLUMNS, why);
    }
    if rounding.config.is("anti_bleed", "off")? && window.height < ROWS {
        let message =
            "with anti_bleed = \"off\", charge from outside the window spoils its edge rows";
        rounding.warn("anti_bleed", message.to_owned(), "turn it on, or read all rows".to_owned());
    }
    Ok(window)
}

fn warn_of_gaps(rounding: &mut Rounding<'_>, trims: &Trims, window: Window) {
    let mut gaps = (window.x..window.x + window.width).filter(|x| !trims.0.contains_key(x));
    let Some(first) = gaps.next() else { return };
    let message = format!(
        "{TRIMS_KEY} has no trim for {} of the window's columns, from column {first}",
        1 + gaps.count()
    );
    rounding.warn(TRIMS_KEY, message, "calibrate with this window".to_owned());
}

/// Checks `config` against the datasheet, and rounds it to ticks.
pub fn plan(config: Config) -> Result<Plan, Refusal> {
    check_clock(&config)?;
    let config = extras::settled(config)?;
    let (has_extras, gains, trims) =
        (has_extras(&config)?, Gains::of(&config)?, Trims::of(&config)?);
    let mut rounding = Rounding::new(&config, &FACTS)?;
    let number = |key| config.integer(key).map(|number| number as u32);
    let t_wake = rounding.interval("t_wake", WAKE_BITS);
    let delay = Ticks(number("capture_delay")?.into());
    let least_half = SPI_HALF_MIN + Ticks(delay.0.div_ceil(2));
    let spi_half = rounding.half_period("spi.rate", least_half, SPI_BITS);
    let window = window(&mut rounding)?;
    let beats = window.width / LANES as u32 * gains.values();
    let line = line_time(&mut rounding, Ticks(beats.into()) + LINE_GAP_MIN * gains.values().into());
    trims.iter().for_each(|trims| warn_of_gaps(&mut rounding, trims, window));
    rounding.checkpoint()?;

    let first_row = number("map.row_origin")? + window.y;
    let first_block = number("map.block_origin")? + window.x / BLOCK_COLUMNS;
    let (global, anti_bleed) = (config.is("mode", "global")?, config.is("anti_bleed", "on")?);
    let fast_tx1 = config.is("tx1_edges", "fast")?;
    let input = config.choice("column_input")?.0 as u32;
    let values = Field::ALL.map(|field| match field {
        Field::GlobalShutter => global.into(),
        Field::ExternalTrigger => 1,
        Field::AntiBleed => anti_bleed.into(),
        Field::FastTx1 => fast_tx1.into(),
        Field::FirstRow => first_row,
        Field::LastRow => first_row + window.height - 1,
        Field::FirstBlock => first_block,
        Field::LastBlock => first_block + window.width / BLOCK_COLUMNS - 1,
        Field::LineClocks => line.0 as u32 * LANES as u32,
        Field::Reference => input,
        Field::HighGainOff => (gains == Gains::Low).into(),
        Field::LowGainOff => (gains == Gains::High).into(),
    });
    let table = Table::checked(&mut rounding, &values)?;
    let (read_back, spi) = (config.is("spi.read_back", "on")?, table.interface.spi);
    let words = table.word_count() as u64 * if read_back { 2 } else { 1 };
    let set_up = spi_half * (words * (2 * spi.word().len() as u64 + SPI_OVERHEAD));

    let in_proportion = (window.height * (ALL_ROWS - ROWS)).div_ceil(ROWS);
    let extra =
        config.optional_integer("timing.extra_lines")?.map_or(in_proportion, |lines| lines as u32);
    let delay = if has_extras { delay + COLUMNS_DELAY } else { delay };
    let sweeps = Pulse::new(global, line, Ticks(beats.into()), window.height, extra, delay);
    let readout =
        Readout { sweeps, is_image: true, scrub: Ticks(1), power_up: START_UP + t_wake + set_up };
    let (frame, _) = frame::plan(&mut rounding, &readout)?;

    let (black_level, pixel_rate) =
        (number("merge.black_level")?, rounding.clock.rate(LANES as u64, Ticks(1)));
    let no_signal = if gains == Gains::Raw { number("merge.high_offset")? } else { black_level };
    let digitiser = Digitiser::Sensor { bits: PIXEL_BITS as u32, black_level: no_signal };
    let mut plan = rounding.finish(window, digitiser, frame, false, BTreeMap::new())?;
    let value = |field: Field| u64::from(values[field as usize]);
    let ratio = config.number("merge.ratio")? * f64::from(1 << RATIO_FRACTION_BITS);
    plan.settings.remove("interleave");
    let settings = [
        ("anti_bleed", value(Field::AntiBleed)),
        ("fast_tx1", value(Field::FastTx1)),
        ("first_row", value(Field::FirstRow)),
        ("last_row", value(Field::LastRow)),
        ("first_block", value(Field::FirstBlock)),
        ("last_block", value(Field::LastBlock)),
        ("t_line", line.0),
        ("t_wake", t_wake.0),
        ("spi_half", spi_half.0),
        ("read_back", read_back.into()),
        ("high_offset", number("merge.high_offset")?.into()),
        ("low_offset", number("merge.low_offset")?.into()),
        ("ratio", ratio.round() as u64),
        ("crossover", number("merge.crossover")?.into()),
        ("black_level", black_level.into()),
    ];
    let of_extras = has_extras.then_some([
        ("columns_gains", gains as u64),
        ("columns_input", input.into()),
        ("columns_trimmed", trims.is_some().into()),
    ]);
    let settings = settings.into_iter().chain(of_extras.into_iter().flatten());
    plan.settings.extend(settings.map(|(name, value)| (name.to_owned(), value)));
    let usual = Trim::usual(&config)?;
    let sensor_registers = table.words(&values);
    Ok(Plan {
        column_step: BLOCK_COLUMNS,
        beats,
        tables: trims.iter().map(|trims| trims.table(usual)).collect(),
        pixel_rate: Some(pixel_rate),
        sensor_registers,
        ..plan
    })
}
