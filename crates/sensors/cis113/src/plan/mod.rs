//! Plans for the e2v CIS113 (datasheet A1A-787285 version 1).

mod coverage;
mod keys;
mod list;
mod pairing;
mod regions;
mod running;
mod shift;
mod slot;
mod table;

use std::collections::BTreeMap;

use pixseq_adc::Pixel;
use pixseq_plan::frame::{self, Readout};
use pixseq_plan::shutter::Sweeps;
use pixseq_plan::{Config, Plan, Refusal};
use pixseq_plan::{Digitiser, Rounding, column_settings};
use pixseq_spec::{Ticks, Window};

use crate::facts::{FACTS, OUTPUT_SETTLING};
pub use keys::own_keys;
pub use list::{Region, RegionList};
pub use regions::RegionPlan;
pub use running::keys_of;
pub use shift::SHIFT_BITS;
use slot::{Intervals, Load, Times};
pub use table::{ROW_BITS, ROW_WORD_BITS, RUN_WORD_BITS, Table};

/// Width of the registers for the intervals of Tables 4 and 6.
pub const INTERVAL_BITS: usize = 16;
/// Width of the register for `t_col_clk`, of which eight must fit in `t_data`.
pub const COLUMN_CLOCK_BITS: usize = INTERVAL_BITS - 3;
/// Width of the register for `t_enable`.
pub const WAIT_BITS: usize = 20;
/// Width of the register for the length of an interleaved slot.
pub const SLOT_BITS: usize = 25;
/// The ticks in which the core looks up a slot's rows and encodes their addresses.
pub const FETCH_TICKS: u64 = 7;
/// Clocks in a row address (Figure 10).
pub const ROW_CLOCKS: u64 = 13;
/// Clocks in a column address (Figure 11).
pub const COLUMN_CLOCKS: u64 = 8;

/// How far addressing, sampling and output overlap. The order is that of the `schedule` register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pipeline {
    /// Figure 7: sampling and output take turns.
    Simple,
    /// Figure 8: a row is addressed and sampled while the one before is output.
    Pipelined,
    /// Figure 9: the next row's address is also sent meanwhile.
    Overlapped,
}

impl Pipeline {
    /// The value of the `schedule` key for each.
    pub const NAMES: [&str; 3] = ["simple", "pipelined", "overlapped"];

    /// The slots that a sweep has beyond one for each row. In the last, the ADC is emptied.
    pub fn tail(self) -> usize {
        if self == Self::Overlapped { 3 } else { 2 }
    }
}

/// Checks `config` against the datasheet, and rounds it to ticks. With a region list, it also
/// gives how that is read.
pub fn plan(config: Config) -> Result<(Plan, Option<RegionPlan>), Refusal> {
    let config = pixseq_adc::fit(config, &FACTS, false, |rounding| {
        Ok(Pixel::addressed(intervals(rounding, &mut BTreeMap::new())?.t_data, OUTPUT_SETTLING))
    })?;
    let size = config.optional_integer("region_size")?.map(|size| size as u32);
    let mut list =
        config.file("regions")?.map(|file| RegionList::parse(file, &FACTS, size)).transpose()?;
    let mut rounding = Rounding::new(&config, &FACTS)?;
    rounding.warnings.extend(list.iter().flat_map(|list| list.warnings.clone()));
    let shift = shift::apply(&mut rounding, list.as_mut())?;
    let mut settings = BTreeMap::from_iter(shift::settings(shift));
    let mut intervals = intervals(&mut rounding, &mut settings)?;
    let window = window(&mut rounding, list.is_some());
    let mut adc =
        pixseq_adc::plan(&mut rounding, &Pixel::addressed(intervals.t_data, OUTPUT_SETTLING))?;
    if adc.runs_freely {
        // The pre-charge before a slot's first column tells the ADC's clock where the columns fall.
        if intervals.t6 > intervals.t_data {
            let why = "so that the ADC's clock is in step with the columns";
            intervals.t6 =
                rounding.lengthen("timing.t6", adc.in_step(intervals.t6), INTERVAL_BITS, why);
            settings.insert("t6", intervals.t6.0);
        }
        // The conversion that ends a frame has no such warning, and may have to wait for a pixel.
        adc.drain = adc.drain + intervals.t_data;
        adc.set_wait(adc.drain);
    }
    rounding.checkpoint()?;

    let (mode, schedule) = (config.choice("mode")?.1, config.choice("schedule")?.1);
    let pipeline = match schedule {
        "simple" => Pipeline::Simple,
        "overlapped" => Pipeline::Overlapped,
        "auto" if list.is_some() => Pipeline::Overlapped,
        _ => Pipeline::Pipelined,
    };
    let times = Times { t: &intervals, adc: &adc };
    let clear_unused = config.integer("table.clear_unused")? as usize;
    let (regions, columns) = match list {
        Some(list) => {
            let (plan, columns) = regions::schedule(list, &times, pipeline, clear_unused > 0);
            (Some(plan), columns)
        }
        None => (None, vec![coverage::window_columns(window); window.height as usize]),
    };
    let table = regions.as_ref().map(|regions| &regions.table);
    let [row_capacity, run_capacity] = regions::capacity(&mut rounding, table)?;
    rounding.checkpoint()?;
    let spare = table.map_or(0, |table| clear_unused.min(table.rows.len() - columns.len()));

    let load = Load { columns: &columns, spare };
    let rows = times.plain(pipeline, &load);
    let sweeps = if mode == "global" {
        let (plain, clear) = times.global(rows);
        Sweeps { plain, clear, interleaved: None }
    } else {
        let can_interleave = mode == "rolling" && matches!(schedule, "auto" | "pipelined");
        Sweeps {
            clear: rows.length,
            plain: rows,
            interleaved: can_interleave.then(|| times.interleaved(&load)),
        }
    };
    let scrub_at_once = config.is("scrub", "global")?;
    let direct_clear = config.is("clear", "direct")?;
    let (scrub, steps) = times.scrub(scrub_at_once);
    let power_up = times.t.t_enable + scrub * steps;
    let readout = Readout { sweeps, is_image: mode != "transfer", scrub, power_up };
    let (frame, interleave) = frame::plan(&mut rounding, &readout)?;

    // t6 and t1 may last longer than was asked for. Report the shortest that occurs of each.
    let pipeline = if interleave { Pipeline::Pipelined } else { pipeline };
    let first = times.slot(pipeline, 0);
    let first_length = if interleave { frame.row } else { first.length };
    rounding.amend("timing.t6", |timing| {
        timing.achieved = first_length - first.sampled + times.opening()
    });
    if scrub_at_once && !interleave {
        // After a global transfer a row gets only PIX_SHS, or a clear, which if direct is in
        // the place of PIX_TRA.
        let first_pulse = match (mode, spare) {
            ("global", 0) => first.sampled - times.t.t_shs,
            ("global", _) if direct_clear => {
                first.sampled - (times.t.t_tra + times.t.t5 + times.t.t_shs)
            }
            _ => first.pixels,
        };
        rounding.amend("timing.t1", |timing| timing.achieved = first_pulse - first.loaded);
    }

    let transfers = match mode {
        "global" => vec![Ticks(0); columns.len()],
        _ if interleave => (0..columns.len() as u64).map(|entry| frame.row * entry).collect(),
        _ => times.transfers(pipeline, &load),
    };

    settings.extend([
        ("schedule", pipeline as u64),
        ("slot_time", if interleave { frame.row.0 } else { 0 }),
        ("direct_clear", u64::from(direct_clear)),
        ("global_scrub", u64::from(scrub_at_once)),
        ("use_table", u64::from(regions.is_some())),
        ("spare_slots", spare as u64),
        ("row_capacity", row_capacity),
        ("run_capacity", run_capacity),
    ]);
    settings.extend(column_settings(window));
    let plan = rounding.finish(window, Digitiser::Board(adc), frame, interleave, settings)?;
    let memory_bits = regions::memory_bits([row_capacity, run_capacity], plan.control);
    let regions = regions.map(|regions| RegionPlan {
        memory_bits,
        shift,
        delays: regions.mean_over_pixels(&transfers),
        ..regions
    });
    let beats = columns.iter().copied().max().unwrap_or(0);
    let tables = regions.as_ref().map_or(Vec::new(), |regions| regions.table.loads());
    Ok((Plan { tables, lines: columns.len() as u32, beats, ..plan }, regions))
}

fn window(rounding: &mut Rounding<'_>, has_list: bool) -> Window {
    let window = rounding.window();
    if !has_list {
        return window;
    }
    if window != FACTS.full_window() {
        let message = "[window] has no effect beside `regions`".to_owned();
        rounding.warn("regions", message, "remove one of the two".to_owned());
    }
    FACTS.full_window()
}

/// Rounds the interval `name`, which must last `least` or more. `why` gives the reason in messages.
fn at_least(
    rounding: &mut Rounding<'_>,
    name: &str,
    bits: usize,
    least: Ticks,
    why: &str,
) -> Ticks {
    let (key, rounded) = (format!("timing.{name}"), rounding.interval(name, bits));
    if rounded < least {
        let message =
            format!("{key} comes to {}, less than the {least} that {why}", rounding.show(rounded));
        let fix = format!("use a faster clock, or {} or more", rounding.show(least));
        // The datasheet's default is lengthened to suit the clock. A value from the user is refused.
        if rounding.config.duration(&key) == rounding.stated(name).map(|it| Some(it.default)) {
            rounding.warn(&key, format!("{message}, and is lengthened"), fix);
            rounding.amend(&key, |timing| timing.achieved = least);
        } else {
            rounding.refuse(&key, message, fix);
        }
    }
    rounded.max(least)
}

/// The intervals, which are also added to `settings`.
fn intervals(
    rounding: &mut Rounding<'_>,
    settings: &mut BTreeMap<&'static str, u64>,
) -> Result<Intervals, Refusal> {
    let mut round = |name, bits, (least, why)| {
        let ticks = at_least(rounding, name, bits, least, why);
        settings.insert(name, ticks.0);
        ticks
    };
    let (any, clock) = ((Ticks(1), "any step takes"), (Ticks(2), "a clock needs to rise and fall"));
    let t_row_clk = round("t_row_clk", INTERVAL_BITS, clock);
    let t_col_clk = round("t_col_clk", COLUMN_CLOCK_BITS, clock);
    let address = (Times::column_word(t_col_clk), "eight periods of timing.t_col_clk take");
    let intervals = Intervals {
        t_row_clk,
        t_col_clk,
        t1: round("t1", INTERVAL_BITS, any),
        t2: round("t2", INTERVAL_BITS, any),
        t3: round("t3", INTERVAL_BITS, any),
        t_shr: round("t_shr", INTERVAL_BITS, any),
        t4: round("t4", INTERVAL_BITS, any),
        t_tra: round("t_tra", INTERVAL_BITS, any),
        t5: round("t5", INTERVAL_BITS, any),
        t_shs: round("t_shs", INTERVAL_BITS, any),
        t6: round("t6", INTERVAL_BITS, any),
        t_data: round("t_data", INTERVAL_BITS, address),
        t_rst_global: round("t_rst_global", INTERVAL_BITS, any),
        t_enable: round("t_enable", WAIT_BITS, any),
    };
    rounding.checkpoint()?;
    Ok(intervals)
}
