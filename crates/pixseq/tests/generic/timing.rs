//! The pins against the plan.

use pixseq_sim::{Design, Options, Run};
use pixseq_spec::{Floor, Ticks};
use rand::prelude::*;

use crate::bench::{
    Bench, Recording, Trials, default_pace, driven, fastest_clock, first_samples, half_readout_ms,
    has_real_adc, image_samples, is_described, is_spoilt_by_sampling, known, name, options, passes,
    samples, seeds, shortened, slowed, triggers, windowed, with,
};

#[test]
fn a_board_may_delay_the_answers() {
    for sample in first_samples() {
        let delay = if sample.plan.settings.contains_key("capture_delay") { 3 } else { 7 };
        let delay = sample.plan.converter().map_or(delay, |adc| delay.min(adc.pixel.0 - 1));
        let changes = vec![format!("capture_delay={delay}"), "trigger=edge".to_owned()];
        passes(&with(&sample, &[changes, Trials::of(&sample).quick].concat()), 2);
    }
}

#[test]
fn every_mode_keeps_its_plan_with_every_trigger_and_either_control() {
    for sample in samples() {
        for trigger in &triggers(&sample) {
            for control in ["control=axi", "control=fixed"] {
                let period = if trigger == "trigger=free" { trigger } else { "frame_period=" };
                passes(&with(&sample, &[trigger, control, period]), 3);
            }
        }
    }
}

/// `sample` with a random clock, intervals, ADC, window and frame, unless that is refused.
fn vary(sample: &Design, rng: &mut StdRng) -> Option<Design> {
    let sample = &windowed(sample);
    let (sensor, fastest_khz) = (&sample.plan.sensor, fastest_clock(sample).as_f64() as u64 / 1000);
    let mut changes = vec![
        format!(
            "clock={}kHz",
            *[1_000, 20_000, 100_000]
                .map(|khz| rng.random_range(khz..3 * khz).min(fastest_khz))
                .choose(rng)?
        ),
        format!("control={}", ["axi", "fixed"].choose(rng)?),
        triggers(sample).choose(rng)?.clone(),
        format!("adc.latency={}", [0, 0, 1, 2, 7, 15].choose(rng)?),
        format!("adc.bits={}", [12, 16].choose(rng)?),
        format!("capture_delay={}", rng.random_range(0..4)),
    ];
    if has_real_adc(sample) {
        changes.retain(|change| !change.starts_with("adc."));
    }
    changes.extend(Trials::of(sample).variations.iter().flat_map(|variation| variation.draw(rng)));
    changes.extend(default_pace(sample));
    for interval in &sensor.intervals {
        let least = if matches!(interval.floor, Floor::Minimum(_)) { 1.0 } else { 0.05 };
        let most = if rng.random_bool(0.1) { 10.0 } else { 2.0 };
        let factor = rng.random_range(least..most);
        let nanoseconds = (interval.default.as_f64() * 1e9 * factor).ceil();
        changes.push(format!("timing.{}={nanoseconds}ns", interval.key));
    }
    let widest = *[3, sensor.width.min(40), sensor.width].choose(rng)?;
    let step = sample.plan.column_step;
    let width = rng.random_range(1..=widest).next_multiple_of(step);
    let height = rng.random_range(1..=sensor.height.min(9));
    let (x, y) =
        (rng.random_range(0..=sensor.width - width), rng.random_range(0..=sensor.height - height));
    let (x, y) = if sample.plan.line_period.is_some() { (x, 0) } else { (x - x % step, y) };
    let window = [("x", x), ("y", y), ("width", width), ("height", height)];
    changes.extend(window.map(|(key, value)| format!("window.{key}={value}")));
    let design = slowed(sample, &known(sample, changes)).ok()?;

    let pixel = design.plan.adc.as_ref().map_or(1, |adc| adc.sample_point.0);
    let readout = design.plan.frame.readout.0;
    let mut changes = vec![];
    let planes = design.plan.plane_exposures.iter().map(|exposure| (&*exposure.key, readout));
    let times = [
        ("adc.sample_point", pixel),
        ("adc.data_delay", pixel),
        ("exposure", 2 * readout),
        ("frame_period", 6 * readout),
    ];
    for (key, most) in times.into_iter().chain(planes) {
        if rng.random_bool(0.5) {
            changes.push(format!("{key}={} ticks", rng.random_range(1..=most)));
        }
    }
    design.with(&known(sample, changes)).ok().filter(|design| !is_spoilt_by_sampling(design))
}

/// This is also the test for silent rounding.
#[test]
fn random_clocks_timings_and_windows_reach_the_pins_to_the_tick() {
    for (index, sample) in samples().enumerate() {
        // A description's line is long whatever the window, and it has few keys.
        let seeds = seeds(if is_described(&sample) { 4 } else { 12 });
        let mut rng = StdRng::seed_from_u64(index as u64);
        let designs: Vec<_> =
            (0..100 * seeds).filter_map(|_| vary(&sample, &mut rng)).take(seeds).collect();
        assert_eq!(designs.len(), seeds, "too few variants of {} are accepted", name(&sample));
        for design in designs {
            let plan = &design.plan;
            for timing in &plan.intervals {
                let (Some(asked), achieved) = (timing.asked, plan.clock.duration(timing.achieved))
                else {
                    continue;
                };
                assert!(achieved >= asked, "{} of {}", timing.key, name(&design));
            }
            passes(&design, 3);
        }
    }
}

/// The pins of the core `built`, once its registers hold the settings of `wanted`.
fn pins_after_a_commit(built: &Design, wanted: &Design) -> Vec<Vec<(Ticks, u128)>> {
    let mut recording = Recording::default();
    let options = Options { trace: Some(&mut recording), ..options(built) };
    let mut bench = Bench::with_options(built, options);
    bench.set("power_good", 0).unwrap();
    bench.apply(wanted);
    bench.wait(Ticks(50)).unwrap();
    ["power_good", "run"].into_iter().for_each(|input| bench.set(input, 1).unwrap());
    bench.wait(Run::length(&wanted.plan, 1)).unwrap();
    drop(bench);
    // A real ADC's clocks ran before the commit, and keep the phase that this gave them.
    let pins = driven(built).filter(|port| !has_real_adc(built) || !port.starts_with("adc_"));
    pins.map(|port| recording.of(port)).collect()
}

#[test]
fn a_core_keeps_nothing_of_the_timing_that_it_was_built_with() {
    let mut rng = StdRng::seed_from_u64(8);
    for sample in samples().map(|sample| shortened(&sample)) {
        let brief_keys = Trials::of(&sample).brief_keys;
        let mut pair = || {
            let plain = ["control=axi", "trigger=free", "frame_period="];
            let quick = vary(&sample, &mut rng)?.with(&plain).ok()?;
            let intervals = quick.plan.intervals.iter();
            let longer = intervals.map(|timing| match &timing.key[..] {
                key if key.ends_with("rate") => {
                    let hertz = quick.plan.clock.as_f64() as u64 / (2 * timing.achieved.0);
                    format!("{}={hertz}Hz", timing.key)
                }
                key if brief_keys.iter().any(|brief| brief == key) => {
                    format!("{key}={}", Ticks(timing.achieved.0.div_ceil(2)))
                }
                key => format!("{key}={}", timing.achieved * 2),
            });
            let slow = quick.with(&longer.collect::<Vec<_>>()).ok()?;
            Some([quick, slow])
        };
        let pairs: Vec<_> = (0..1000).filter_map(|_| pair()).take(seeds(2)).collect();
        assert_eq!(pairs.len(), seeds(2), "{}", name(&sample));
        for [quick, slow] in &pairs {
            for (built, wanted) in [(quick, slow), (slow, quick)] {
                let same =
                    pins_after_a_commit(built, wanted) == pins_after_a_commit(wanted, wanted);
                assert!(same, "{} as {}", name(built), name(wanted));
            }
        }
    }
}

#[test]
fn hardware_that_is_one_tick_off_its_plan_fails() {
    for design in first_samples() {
        let verdict = passes(&design, 2);
        // A description's rule may have a key's name, and also measure steps that are shorter.
        let measured = |key: &str, length: Ticks| {
            verdict.timing.iter().any(|measured| {
                measured.promise.is_tight()
                    && Some(&*measured.promise.name) == key.strip_prefix("timing.")
                    && (!is_described(&design) || measured.promise.least >= length)
            })
        };
        let timings: Vec<_> =
            design.plan.intervals.iter().filter(|it| measured(&it.key, it.achieved)).collect();
        let mut changes =
            Vec::from_iter(timings.iter().map(|it| (&*it.key, it.achieved + Ticks(1))));
        if is_described(&design) {
            // It has few intervals, or none, and its exposure may come in whole pixels.
            assert!(timings.len() >= design.plan.sensor.intervals.len() / 2, "{}", name(&design));
            let exposure = design.plan.frame.exposure.as_ref().unwrap().achieved;
            changes.push(("exposure", exposure + design.plan.converter().unwrap().pixel));
        } else {
            assert!(timings.len() > design.plan.intervals.len() / 2);
        }
        for (key, length) in changes {
            let other = with(&design, &[format!("{key}={length}")]);
            let failures = Run::new(&design, options(&design))
                .unwrap()
                .judged_by(&other)
                .take(2)
                .unwrap()
                .failures();
            let symbol = key.trim_start_matches("timing.");
            assert!(
                failures.iter().any(|failure| failure.starts_with(&format!("{symbol} lasted"))),
                "{symbol}: {failures:?}"
            );
        }
    }
}

#[test]
fn frame_start_lasts_one_tick_and_exposing_lasts_while_all_rows_collect_light() {
    for sample in image_samples() {
        let unit = half_readout_ms(&sample);
        let design = with(
            &sample,
            &[format!("exposure={}ms", 3 * unit), format!("frame_period={}ms", 10 * unit)],
        );
        let (recording, frame) = (Recording::of_run(&design, 2), &design.plan.frame);
        let (starts, open) = (recording.pulses("frame_start"), recording.pulses("exposing"));
        assert_eq!(
            starts.iter().map(|(rise, fall)| *fall - *rise).collect::<Vec<_>>(),
            [Ticks(1); 2]
        );
        let exposures =
            if design.plan.line_period.is_some() { design.plan.lines as usize } else { 1 };
        let common = frame.exposure.as_ref().unwrap().achieved - frame.skew;
        assert_eq!(
            open.iter().map(|(rise, fall)| *fall - *rise).collect::<Vec<_>>(),
            vec![common; 2 * exposures]
        );
    }
}

#[test]
fn adc_convert_is_high_for_half_a_pixel() {
    for design in first_samples().filter(|design| design.plan.adc.is_some()) {
        let pulses = Recording::of_run(&design, 1).pulses("adc_convert");
        let pixel = pulses[1].0 - pulses[0].0;
        assert!(
            pulses.iter().all(|(rise, fall)| fall.0 - rise.0 == pixel.0 / 2),
            "{}",
            name(&design)
        );
    }
}
