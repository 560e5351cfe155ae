//! The trigger's polarity, least width and delay, and a pulse that sets the exposure.

use pixseq_plan::timekeeping::Shaping;
use pixseq_sim::Design;
use pixseq_spec::Ticks;
use rand::prelude::*;

use super::{offers, quick_images};
use crate::bench::{Bench, first_samples, hurried, measured, name, passes, triggers, with};

#[test]
fn a_delay_and_a_width_add_their_ticks_with_either_edge() {
    for sample in first_samples().map(|sample| hurried(&sample)) {
        for trigger in triggers(&sample).into_iter().filter(|it| it != "trigger=free") {
            let plain = with(&sample, &[&trigger, "frame_period=", "trigger_input=shaped"]);
            let shaped =
                ["trigger_edge=falling", "trigger_width=5 ticks", "trigger_delay=1001 ticks"];
            let latency = |design: &Design| {
                passes(design, 3);
                design.plan.frame.trigger_latency.unwrap().0
            };
            assert_eq!(latency(&with(&plain, &shaped)), latency(&plain) + Ticks(4 + 1000));
            passes(&with(&with(&plain, &shaped), &["control=fixed"]), 2);
        }
    }
}

#[test]
fn each_time_works_at_its_longest_and_is_refused_beyond() {
    for sample in first_samples().map(|it| with(&hurried(&it), &["trigger=edge", "frame_period="]))
    {
        for (key, bits) in
            [("trigger_width", Shaping::WIDTH_BITS), ("trigger_delay", Shaping::DELAY_BITS)]
        {
            let at = |ticks: u64| sample.with(&[format!("{key}={ticks} ticks")]);
            at((1 << bits) - 1).unwrap().netlist().unwrap();
            assert!(at(1 << bits).is_err_and(|refusal| refusal.is_limit()));
        }
        let refusal = sample.with(&["trigger_input=plain", "trigger_delay=1us"]).err().unwrap();
        assert!(refusal.to_string().contains("trigger_delay needs"), "{refusal}");
    }
}

#[test]
fn a_level_is_the_exposure_to_the_tick() {
    let mut rng = StdRng::seed_from_u64(6);
    for sample in quick_images().filter(|sample| offers(sample, "trigger", "level")) {
        let keys = ["trigger=level", "trigger_width=3 ticks", "trigger_delay=40 ticks"];
        let design = with(&sample, &keys);
        let mut bench = Bench::running(&design);
        for _ in 0..5 {
            // The wait makes it come at any point of the clearing between frames.
            bench.wait(design.plan.frame.row + Ticks(rng.random_range(0..500))).unwrap();
            let width = design.plan.frame.period.achieved + Ticks(rng.random_range(0..999));
            let longer = with(&design, &[format!("exposure={width}")]);
            assert_eq!(longer.plan.trigger_pulse().1, width);
            // The registers keep the shorter exposure, so only the pulse can give this one.
            bench.expect_frame(&longer);
            let span = bench.findings().measured("exposure").unwrap();
            assert!(span.max >= width, "{span:?} for {width}: {}", name(&design));
        }
        assert!(bench.wait_for("ready", 1, Bench::patience(&design)).unwrap());
        bench.write("trigger", 1).unwrap();
        bench.expect_frame(&with(&design, &["trigger=free", "trigger_input=shaped"]));

        let span = measured(&passes(&design, 3), "exposure");
        let planned = design.plan.trigger_pulse().1;
        assert_eq!((span.min, span.max), (planned, planned), "{}", name(&design));
    }
}
