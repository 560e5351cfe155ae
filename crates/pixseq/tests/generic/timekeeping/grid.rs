//! Commits leave free-running frames where they would have been.

use pixseq_sim::Design;
use pixseq_spec::Ticks;
use rand::prelude::*;

use super::{frames, quick_images, starts};
use crate::bench::{Bench, is_described, name, windowed, with};

/// `sample` with time to spare in each period, and with the shortest and the longest exposures that
/// it then allows among a few.
fn with_time_to_spare(sample: &Design) -> Vec<Design> {
    let plan = &sample.plan;
    let step = plan.adc.as_ref().map_or(Ticks(1), |adc| adc.pixel);
    let period = (plan.frame.period.achieved + plan.frame.power_up.min(Ticks(20_000))) * 3;
    let period = format!("frame_period={}", Ticks(period.0.next_multiple_of(step.0)));
    let short = format!("exposure={}", plan.frame.exposure.as_ref().unwrap().achieved);
    vec![with(sample, &[&period]), with(sample, &[&period, &short])]
}

/// `design` with its window one step along. Every time stays as it is, if that can be.
fn moved(design: &Design) -> Option<Design> {
    let (window, step) = (design.plan.window, design.plan.column_step);
    let places = [window.x + step, window.x.saturating_sub(step)].map(|x| format!("window.x={x}"));
    let places = places.into_iter().chain([format!("window.y={}", window.y + 1)]);
    let times = |it: &Design| (it.plan.frame.row, it.plan.frame.readout, it.plan.frame.lead_in);
    let others = places.filter_map(|place| design.with(&[place]).ok());
    others.into_iter().find(|other| times(other) == times(design))
}

/// The places on the grid between `starts` that have no frame. Each start must be within `slack` of
/// its place.
#[track_caller]
fn empty_places(design: &Design, starts: &[Ticks], slack: u64) -> u64 {
    let period = design.plan.frame.period.achieved.0;
    let empty = |pair: &[Ticks]| {
        let gap = (pair[1] - pair[0]).0;
        let periods = (gap + period / 2) / period;
        assert!(
            gap.abs_diff(periods * period) <= slack,
            "{gap} of {period} ± {slack}: {}",
            name(design)
        );
        periods - 1
    };
    starts.windows(2).map(empty).sum()
}

#[test]
fn a_commit_that_changes_nothing_costs_nothing() {
    let mut rng = StdRng::seed_from_u64(4);
    for design in quick_images() {
        let (mut bench, period) = (Bench::running(&design), design.plan.frame.period.achieved);
        for _ in 0..6 {
            bench.wait(Ticks(rng.random_range(0..period.0))).unwrap();
            bench.apply(&design);
            assert_eq!(bench.read("commit_pending").unwrap(), 0, "{}", name(&design));
        }
        let frames = bench.stop(&design);
        assert_eq!(empty_places(&design, &starts(&mut bench), 0), 0, "{}", name(&design));
        assert!(frames.iter().all(|frame| bench.is_of(&design, frame)));
        assert_eq!(bench.read("lost_frames").unwrap(), 0);
    }
}

#[test]
fn any_other_costs_at_most_one_frame_which_is_counted() {
    let (mut rng, mut all_lost) = (StdRng::seed_from_u64(5), 0);
    for mut old in quick_images().flat_map(|sample| with_time_to_spare(&windowed(&sample))) {
        let (Some(mut new), period) = (moved(&old), old.plan.frame.period.achieved) else {
            continue;
        };
        // A description whose frames fill their period plays them back to back, with no grid.
        if old.plan.setting("frame_period").unwrap() <= 1 {
            continue;
        }
        // A description's frame waits for the pass of `idle` to end, as it does for a trigger.
        let latency = |design: Design| design.plan.frame.trigger_latency;
        let triggered = old.with(&["trigger=edge", "frame_period="]).ok().and_then(latency);
        let slack = triggered.filter(|_| is_described(&old)).map_or(0, |it| (it.1 - it.0).0);
        let (mut bench, mut last, mut lost) = (Bench::running(&old), None, 0);
        for _ in 0..6 {
            bench.wait(Ticks(rng.random_range(0..period.0))).unwrap();
            bench.apply(&new);
            bench.wait(period * 4).unwrap();
            let seen = Vec::from_iter(last.into_iter().chain(starts(&mut bench)));
            let empty = empty_places(&old, &seen, slack);
            (last, lost) = (seen.last().copied(), lost + empty);
            assert!(empty <= 1, "{empty} lost by {}", name(&old));
            assert_eq!(bench.read("lost_frames").unwrap(), lost, "{}", name(&old));
            assert!(bench.wait_until(period * 2, |rig| rig.has_frame(u32::MAX)).unwrap());
            while bench.has_frame(u32::MAX) {
                let frame = bench.take_frame().unwrap();
                assert!(bench.is_of(&old, &frame) || bench.is_of(&new, &frame), "{}", name(&old));
            }
            std::mem::swap(&mut old, &mut new);
        }
        bench.expect_no_fault(&old);
        all_lost += lost;
    }
    assert!(all_lost > 0 || std::env::var_os(crate::bench::ONLY_SENSOR).is_some());
}

#[test]
fn a_new_period_does_not_wait_for_the_old_one() {
    for design in quick_images() {
        let exposure = design.plan.frame.exposure.as_ref().unwrap().achieved;
        let slow = with(&design, &[format!("exposure={exposure}"), "frame_period=1h".to_owned()]);
        let mut bench = Bench::running(&slow);
        bench.apply(&design);
        frames(&mut bench);
        bench.expect_frame(&design);
    }
}
