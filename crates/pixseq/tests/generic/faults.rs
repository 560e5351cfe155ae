//! Ways in which sequencers have failed in the field, each as a test for every sensor.

use pixseq_plan::{Key, Kind, Timing};
use pixseq_rtl::Access;
use pixseq_sim::Design;
use pixseq_spec::{CellKind, Floor, Seconds, Ticks};
use rand::prelude::*;

use crate::bench::{
    Bench, Recording, Shutter, Trials, each_core, fastest_clock, first_samples, front_ends,
    half_readout_ms, has_real_adc, hurried, image_samples, is_described, is_never_still,
    is_sampled_early, keys_in_use, known, measured, name, narrowest, on_both_sides, passes,
    recovery, samples, samples_of, seeds, sensors, slowed, windowed, with,
};

/// Each sample after its sensor's first, and the other way round, with the same ADC. With a real
/// ADC, the change moves its edges and the window.
fn changes() -> impl Iterator<Item = (Design, Design)> {
    let with_real_adcs = front_ends().flat_map(|sample| {
        let old = hurried(&sample);
        let (key, period) = pixel_key(&old);
        // A datasheet may not allow half the rate.
        let rates = [period * 2, period + Ticks(1)]
            .map(|period| format!("{key}={}", old.plan.clock.rate(1, period)));
        let slower = match key.ends_with("rate") {
            true => rates.into_iter().find(|rate| old.with(&[rate]).is_ok()).unwrap(),
            false => format!("{key}={}", period * 2 + Ticks(1)),
        };
        let x = (old.plan.sensor.width / 4).min(100);
        let new = with(&old, &[slower, format!("window.x={x}")]);
        [(old.clone(), new.clone()), (new, old)]
    });
    sensors()
        .flat_map(|sensor| {
            let all: Vec<_> = samples_of(&sensor)
                .iter()
                .map(|sample| with(sample, &known(sample, ["adc.black_level=20000"])))
                .collect();
            let first = all[0].clone();
            all.into_iter()
                .skip(1)
                .flat_map(move |other| [(first.clone(), other.clone()), (other, first.clone())])
        })
        .chain(with_real_adcs)
}

/// The key that sets the length of an analogue sensor's pixel, and the period that it has.
fn pixel_key(design: &Design) -> (String, Ticks) {
    let mut timings = design.plan.intervals.iter();
    let timing =
        timings.find(|timing| ["timing.t_data", "timing.pixel_rate"].contains(&&*timing.key));
    timing.map(|timing| (timing.key.clone(), timing.achieved)).unwrap()
}

#[test]
fn first_frame_too_bright() {
    for sample in samples() {
        for design in [with(&sample, &["trigger=edge", "frame_period="]), sample] {
            let mut bench = Bench::running(&design);
            bench.stop(&design);
            bench.wait(design.plan.clock.nearest(Seconds::us(30_000))).unwrap();
            bench.set("run", 1).unwrap();
            bench.expect_frame(&design);
        }
    }
    for (old, new) in changes() {
        let mut bench = Bench::running(&old);
        bench.stop(&old);
        bench.apply(&new);
        bench.set("run", 1).unwrap();
        bench.expect_frame(&new);
    }
}

#[test]
fn bars_after_a_live_change() {
    let mut rng = StdRng::seed_from_u64(1);
    for (mut old, mut new) in changes() {
        let mut bench = Bench::running(&old);
        for _ in 0..15 {
            bench.wait(Ticks(rng.random_range(0..2 * old.plan.frame.period.achieved.0))).unwrap();
            bench.apply(&new);
            let mut old_frames = 0;
            loop {
                let patience = Bench::patience(&old) + Bench::patience(&new);
                assert!(bench.wait_until(patience, |rig| rig.has_frame(u32::MAX)).unwrap());
                let frame = bench.take_frame().unwrap();
                if bench.is_of(&new, &frame) {
                    break;
                }
                old_frames += 1;
                assert!(
                    bench.is_of(&old, &frame) && old_frames < 9,
                    "from {} to {}: {frame:?}",
                    name(&old),
                    name(&new)
                );
            }
            bench.expect_no_fault(&new);
            std::mem::swap(&mut old, &mut new);
        }
    }
}

#[test]
fn shutter_edge_in_a_pixel() {
    for design in samples() {
        let Some(Shutter { pins: shutter, reading: scanning }) = Trials::of(&design).shutter else {
            continue;
        };
        let recording = Recording::of_run(&design, 3);
        let scans = recording.pulses(&scanning);
        assert!(!scans.is_empty() || design.plan.frame.exposure.is_none());
        for (pin, (at, _)) in shutter
            .iter()
            .flat_map(|pin| recording.of(pin).into_iter().map(move |edge| (pin, edge)))
        {
            assert!(
                !scans.iter().any(|&(from, to)| from < at && at < to),
                "{pin} at {at} in {}",
                name(&design)
            );
        }
    }
}

#[test]
fn no_dark_reference() {
    for sample in first_samples().filter(|it| !known(it, ["dark_cells=keep"]).is_empty()) {
        let design = with(&sample, &["dark_cells=keep", "window.x=", "window.width="]);
        let frame = passes(&design, 1).image.unwrap();
        let (codes, line) = (design.cut(&frame, design.plan.window).pixels, design.line().0);
        let cells: u32 = design.sensor.cells().iter().map(|span| span.count).sum();
        let pixels = line.iter().filter(|element| element.kind == CellKind::Active).count();
        assert_eq!((line.len(), pixels), (cells as usize, design.plan.sensor.width as usize));
        // The scene has light everywhere.
        for (element, &code) in line.iter().cycle().zip(&codes) {
            let is_lit = u32::from(code) > design.plan.black_level;
            match element.kind {
                CellKind::Dark => assert!(!is_lit, "{element:?} in {}", name(&design)),
                CellKind::Active => assert!(is_lit, "{element:?} in {}", name(&design)),
                _ => {}
            }
        }
    }
}

fn duration_keys(design: &Design) -> impl Iterator<Item = String> {
    keys_in_use(design).filter(|key| matches!(key.kind, Kind::Duration)).map(|key| key.name)
}

/// `longest` must pass. If its clock would run for minutes, its registers must at least hold it.
fn holds(longest: &Design) {
    if is_never_still(longest) && longest.plan.frame.period.achieved.0 > 1 << 32 {
        longest.netlist().unwrap();
    } else {
        passes(longest, 2);
    }
}

/// Finds the longest that `key` may be, in the slowest pixel.
fn works_up_to_its_limit(design: &Design, key: &str) {
    let slow = with(design, &Trials::of(design).slowest);
    let at = |ticks: u64| slow.with(&[format!("{key}={ticks} ticks")]);
    let mut accepted =
        (0..41).rev().map(|bit| 1 << bit).find(|&ticks| at(ticks).is_ok()).expect(key);
    for bit in (0..accepted.ilog2()).rev() {
        accepted |= if at(accepted | 1 << bit).is_ok() { 1 << bit } else { 0 };
    }
    assert!(accepted > 4000 || Trials::of(design).brief_keys.iter().any(|it| it == key), "{key}");
    holds(&at(accepted).unwrap_or_else(|refusal| panic!("{refusal}")));
    assert!(at(accepted + 1).is_err_and(|refusal| refusal.is_limit()), "{key}");
}

#[test]
fn count_wraps() {
    for design in first_samples() {
        let registers = design.registers().unwrap();
        for key in duration_keys(&design) {
            if Trials::of(&design).bounded_keys.contains(&key) {
                works_up_to_its_limit(&design, &key);
                continue;
            }
            let (_, field) =
                registers.field(&key.trim_start_matches("timing.").replace('.', "_")).expect(&key);
            let most = u64::MAX >> (64 - field.bits);
            // Some intervals must fit inside a pixel.
            let room = registers
                .field("t_data")
                .map(|(_, pixel)| format!("timing.t_data={} ticks", (1_u64 << pixel.bits) - 1));
            // Where a free-running frame outlasts its exposure, the period would overflow first.
            let settings = &design.plan.settings;
            let has_dead_time = || settings["frame_period"] > settings["exposure"];
            let alone = (key == "exposure" && has_dead_time()).then(|| "trigger=edge".to_owned());
            let at = |ticks: u64| {
                let others = room.iter().chain(&alone).cloned();
                design.with(&others.chain([format!("{key}={ticks} ticks")]).collect::<Vec<_>>())
            };
            holds(&at(most).unwrap_or_else(|refusal| panic!("{refusal}")));
            assert!(at(most + 1).is_err_and(|refusal| refusal.is_limit()), "{key}");
        }

        let corner =
            with(&design, &["window.x=0", "window.y=0", &narrowest(&design), "window.height=1"]);
        // The largest bin needs a whole array, and is among the tests of each sensor that has one.
        let is_tried = |key: &Key| key.name != "format" && !key.name.starts_with("binning.");
        for key in design.sensor.schema().keys.into_iter().filter(is_tried) {
            let Kind::Integer(_, most) = key.kind else { continue };
            // The longest capture delay must fit inside a pixel.
            let is_hasty = corner.plan.converter().is_ok_and(|adc| adc.pixel <= Ticks(15));
            let needs_room = is_hasty && key.name == "capture_delay";
            let corner =
                with(&corner, &if needs_room { Trials::of(&design).slowest } else { vec![] });
            let largest = with(&corner, &on_both_sides(&corner, &key.name, most));
            // A line sensor's longest frame would take minutes here, and has a test of its own.
            if largest.plan.line_period.is_none() || key.name != "window.height" {
                passes(&largest, 1);
            }
            assert!(
                corner
                    .with(&[format!("{}={}", key.name, most + 1)])
                    .is_err_and(|refusal| refusal.is_limit())
            );
        }
    }
    for design in image_samples().filter(|design| !is_never_still(design)) {
        let clock = fastest_clock(&design);
        let hour = with(&design, &[&format!("clock={clock}"), "exposure=1h"]);
        assert_eq!(
            measured(&passes(&hour, 1), "exposure").max,
            Ticks(3600 * clock.as_f64() as u64)
        );
    }
}

/// The other fields are the sensor's own, and are the same with any ADC.
#[test]
fn count_wraps_in_a_real_adc() {
    for sample in front_ends() {
        let design = with(&sample, &["window.height=1", &narrowest(&sample), "capture_delay=15"]);
        passes(&design, 1);
        assert!(design.with(&["capture_delay=16"]).is_err_and(|refusal| refusal.is_limit()));
        let (key, _) = pixel_key(&design);
        if key.ends_with("rate") {
            continue;
        }
        let at = |ticks: u64| design.with(&[format!("{key}={ticks} ticks")]);
        let longest = (1 << 15..1 << 16).collect::<Vec<u64>>();
        let longest = longest[longest.partition_point(|&ticks| at(ticks).is_ok()) - 1];
        passes(&at(longest).unwrap(), 2);
        assert!(at(longest + 1).is_err_and(|refusal| refusal.is_limit()), "{}", name(&design));
    }
}

#[test]
fn silent_rounding() {
    for design in each_core() {
        // 1.01 us is 66.66 ticks.
        let Some(interval) = Trials::of(&design).plain_interval else { continue };
        let key = &*format!("timing.{interval}");
        let design = with(&design, &["clock=66MHz", &format!("{key}=1.01us")]);
        let timing = design.plan.intervals.iter().find(|timing| timing.key == key).unwrap();
        assert_eq!((timing.asked, timing.achieved), (Some(Seconds::ns(1010)), Ticks(67)));
        let span = measured(&passes(&design, 1), &interval);
        assert_eq!((span.min, span.max), (Ticks(67), Ticks(67)));
    }
}

#[test]
fn rounding_breaks_a_limit() {
    for design in each_core() {
        let design = with(&design, &["clock=33.3MHz"]);
        for interval in &design.plan.sensor.intervals {
            let Floor::Minimum(least) = interval.floor else { continue };
            let enough = (least.as_f64() * 33.3e6 - 1e-6).ceil() as u64;
            let at = |value: String| slowed(&design, &[format!("timing.{}={value}", interval.key)]);
            assert!(at(format!("{} ticks", enough - 1)).is_err_and(|refusal| refusal.is_limit()));
            // Short of the limit as asked, but not once it has been rounded.
            passes(
                &at(format!("{}ns", least.as_f64() * 1e9 - 1.0))
                    .unwrap_or_else(|refusal| panic!("{refusal}")),
                2,
            );
        }
    }
}

#[test]
fn exposure_longer_than_the_period() {
    for design in image_samples() {
        let unit = half_readout_ms(&design);
        let [exposure, period] = [("exposure", 3), ("frame_period", 2)]
            .map(|(key, units)| format!("{key} = {} ms", units * unit));
        let refusal = design.with(&[&exposure, &period]).err().unwrap().to_string();
        assert!(refusal.contains(&exposure) && refusal.contains(&period), "{refusal}");

        let (stretched, register) =
            (with(&design, &[exposure]), Trials::of(&design).exposure_register);
        let mut bench =
            Bench::with_options(&with(&design, &[period]), crate::bench::options(&design));
        bench.write(&register, stretched.plan.settings[&register]).unwrap();
        bench.write("commit", 1).unwrap();
        bench.set("run", 1).unwrap();
        (0..2).for_each(|_| bench.expect_frame(&stretched));
        let starts = [(); 2].map(|()| bench.take_frame_start().unwrap());
        // An area CCD's frames follow with no gap, but with a period each starts from a tick's rest.
        let is_area = is_described(&design) && design.plan.sensor.height > 1;
        let (least, rest) = (stretched.plan.frame.period.achieved, Ticks(is_area.into()));
        assert!((least..=least + rest).contains(&(starts[1] - starts[0])), "{}", name(&design));
    }
}

#[test]
fn stuck_after_a_stop() {
    let mut rng = StdRng::seed_from_u64(2);
    for sample in samples() {
        // In a hurry each state lasts a tick or two, so that random instants meet them all.
        let design = hurried(&sample);
        let (frame, mut bench) = (&design.plan.frame, Bench::running(&design));
        for round in 0..if has_real_adc(&design) { 10 * seeds(4) } else { 150 } {
            let (input, active) =
                [("abort", 1), ("abort", 1), ("abort", 1), ("rst", 1), ("power_good", 0)]
                    [round % 5];
            let mut delay = rng.random_range(0..frame.period.achieved.0);
            // The second time, it may come in the middle of recovering from the first.
            for _ in 0..rng.random_range(1..3) {
                bench.wait(Ticks(delay)).unwrap();
                bench.set(input, active).unwrap();
                bench.wait(Ticks(rng.random_range(1..4))).unwrap();
                bench.set(input, 1 - active).unwrap();
                delay = rng
                    .random_range(0..if input == "abort" { frame.row } else { frame.power_up }.0);
            }
            bench.wait(Bench::patience(&design) + frame.period.achieved).unwrap();
            assert!(
                bench.wait_until(Bench::patience(&design), |rig| rig.has_frame(u32::MAX)).unwrap()
            );
            let mut frames = Vec::new();
            while bench.has_frame(u32::MAX) {
                frames.extend(bench.take_frame());
            }
            // A frame may be cut short, but a whole one is never wrong.
            let whole: Vec<_> =
                frames.iter().filter(|frame| frame.lines == design.plan.lines).collect();
            assert!(
                whole.iter().all(|frame| bench.is_of(&design, frame)),
                "{input} in {}",
                name(&design)
            );
            assert!(
                frames.len() - whole.len() <= 2 && whole.last() == frames.last().as_ref(),
                "{input} in {}",
                name(&design)
            );
            bench.expect_no_fault(&design);
        }
    }
}

#[test]
fn abort_ends_a_long_exposure_at_once() {
    for sample in image_samples() {
        let (exposure, waited) = if is_never_still(&sample) {
            ("exposure=20ms", 10_000)
        } else {
            ("exposure=1h", 1_000_000)
        };
        let design = with(&sample, &[exposure, "trigger=edge"]);
        let mut bench = Bench::new(&design);
        bench.set("run", 1).unwrap();
        assert!(bench.wait_for("ready", 1, Bench::patience(&design)).unwrap());
        bench.pulse("trigger", Ticks(1)).unwrap();
        bench.wait(design.plan.clock.nearest(Seconds::us(waited))).unwrap();
        assert_eq!((bench.get("exposing").unwrap(), bench.get("ready").unwrap()), (1, 0));
        bench.pulse("abort", Ticks(1)).unwrap();
        let aborted = bench.now();
        assert!(bench.wait_for("exposing", 0, Ticks(10)).unwrap());
        let left = recovery(&design) - (bench.now() - aborted);
        assert!(bench.wait_for("ready", 1, left).unwrap(), "{}", name(&design));
        assert_eq!(bench.get("exposing").unwrap(), 0);
        bench.expect_frame(&design);
    }
}

#[test]
fn early_trigger_lost() {
    let mut rng = StdRng::seed_from_u64(3);
    for sample in samples() {
        let design = with(&hurried(&sample), &["trigger=edge", "frame_period="]);
        let mut bench = Bench::running(&design);
        let (mut accepted, mut missed) = (0, 0);
        for _ in 0..200 {
            // Half of them come within a few ticks of `ready` rising.
            let period = design.plan.frame.period.achieved.0;
            bench
                .wait(Ticks(if rng.random() {
                    rng.random_range(5..period)
                } else {
                    period - rng.random_range(0..12)
                }))
                .unwrap();
            *if bench.get("ready").unwrap() == 1 { &mut accepted } else { &mut missed } += 1;
            bench.pulse("trigger", Ticks(1)).unwrap();
        }
        let frames = bench.stop(&design);
        assert!(accepted > 20 && missed > 20, "{accepted} and {missed} for {}", name(&design));
        assert_eq!(frames.len() as u64, accepted, "{}", name(&design));
        assert!(frames.iter().all(|frame| bench.is_of(&design, frame)));
        assert_eq!(bench.read("missed_triggers").unwrap(), missed);
        assert_eq!(bench.read("frames").unwrap(), accepted + 1);
    }
}

#[test]
fn trigger_bounce() {
    const WIDTH: u64 = 20;
    let mut rng = StdRng::seed_from_u64(7);
    for (sample, edge) in samples().zip(["rising", "falling"].into_iter().cycle()) {
        let shaping = [format!("trigger_width={WIDTH} ticks"), format!("trigger_edge={edge}")];
        let design = with(&with(&hurried(&sample), &["trigger=edge", "frame_period="]), &shaping);
        let (mut bench, rest) = (Bench::running(&design), u128::from(edge == "falling"));
        // Plays levels of these lengths, of which the first is active. Gives the frames taken.
        let mut frames_for = |lengths: &[u64]| {
            bench.wait(Ticks(WIDTH)).unwrap();
            assert!(bench.wait_for("ready", 1, Bench::patience(&design)).unwrap());
            for (index, &length) in (1..).zip(lengths) {
                bench.set("trigger", (index % 2) ^ rest).unwrap();
                bench.wait(Ticks(length)).unwrap();
            }
            bench.set("trigger", rest).unwrap();
            bench.wait(design.plan.frame.period.achieved * 2).unwrap();
            let frames = Vec::from_iter(std::iter::from_fn(|| bench.take_frame()));
            assert!(frames.iter().all(|frame| bench.is_of(&design, frame)));
            frames.len()
        };
        let mut bounces = || Vec::from_iter((0..8).map(|_| rng.random_range(1..WIDTH)));
        // It is held for longer than a frame takes, so a bounce of its release would take another.
        let held = design.plan.frame.period.achieved.0 * 2;
        let press = [bounces(), vec![held], bounces()].concat();
        let taken = [&[1][..], &[WIDTH - 1], &bounces(), &[WIDTH], &press].map(&mut frames_for);
        assert_eq!(taken, [0, 0, 0, 1, 1], "{}", name(&design));
        assert_eq!(bench.read("missed_triggers").unwrap(), 0);
    }
}

#[test]
fn torn_read() {
    for design in image_samples() {
        let map = design.registers().unwrap();
        let wide = map.registers.iter().filter(|register| register.words(0).count() > 1);
        assert!(
            wide.clone().count() > 0
                && wide.clone().all(|register| register.access == Access::Shadowed)
        );

        // With only its low word written, this exposure would be a few ticks.
        let long = with(&design, &[format!("exposure={} ticks", (1_u64 << 32) + 5)]);
        let exposure = Trials::of(&design).exposure_register;
        let (register, _) = map.field(&exposure).unwrap();
        let (low_address, low_word) = register.words(long.plan.settings[&exposure]).next().unwrap();
        let mut bench = Bench::running(&design);
        assert!(bench.wait_for("frame_start", 1, Bench::patience(&design)).unwrap());
        // A commit waits only if a write has changed something.
        bench.write("edge_trigger", 1).unwrap();
        bench.write("edge_trigger", 0).unwrap();
        bench.write("commit", 1).unwrap();
        assert_eq!(bench.read("commit_pending").unwrap(), 1);
        bench.write_bytes(low_address, low_word, 0xf).unwrap();
        assert_eq!(bench.read("commit_pending").unwrap(), 0);
        (0..3).for_each(|_| bench.expect_frame(&design));
        bench.stop(&design);
        bench.apply(&long);
        assert_eq!(bench.read(&exposure).unwrap(), long.plan.settings[&exposure]);
        if !is_never_still(&design) {
            bench.set("run", 1).unwrap();
            bench.expect_frame(&long);
        }
    }
}

#[test]
fn counts_of_0_and_1() {
    for sample in each_core() {
        let mut accepted = 0;
        let slow = hurried(&sample);
        for key in duration_keys(&slow) {
            let is_refused =
                slow.with(&[format!("{key}=0 ticks")]).is_err_and(|refusal| refusal.is_limit());
            assert_eq!(is_refused, !Trials::of(&slow).may_be_zero.contains(&key), "{key}");
            for ticks in [0, 1, 2] {
                match slow.with(&[format!("{key}={ticks} ticks")]) {
                    Ok(design) if is_described(&design) && is_sampled_early(&design) => {
                        accepted += 1
                    }
                    Ok(design) => accepted += passes(&design, 1).frames,
                    Err(refusal) => assert!(refusal.is_limit(), "{refusal}"),
                }
            }
        }
        // The clock that a description's cycles need leaves its minima many ticks long.
        let may_be_brief = |timing: &Timing| {
            let least = timing.minimum.map_or(Ticks(0), |least| slow.plan.clock.at_least(least));
            !is_described(&slow) || least <= Ticks(2)
        };
        let is_interval = |key: &String| {
            slow.plan.intervals.iter().any(|timing| timing.key == *key && may_be_brief(timing))
        };
        assert!(
            accepted >= duration_keys(&slow).filter(is_interval).count() as u64,
            "{}",
            name(&slow)
        );
    }
    for sample in samples().map(|sample| windowed(&sample)) {
        let narrow = narrowest(&sample);
        for window in [&[&*narrow][..], &["window.height=1"], &[&narrow, "window.height=1"]] {
            passes(&with(&sample, window), 3);
        }
        assert_eq!(sample.with(&["window.width=1"]).is_ok(), sample.plan.column_step == 1);
        assert!(
            sample.with(&["window.width=0"]).is_err() && sample.with(&["window.height=0"]).is_err()
        );
    }
}
