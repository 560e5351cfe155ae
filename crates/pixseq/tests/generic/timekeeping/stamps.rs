//! The core's time stamps against its pins.

use pixseq_sim::{FIRST_PPS, Options};
use pixseq_spec::{Seconds, Ticks};

use super::quick_images;
use crate::bench::{Bench, Recording, first_samples, hurried, name, options, with};

#[test]
fn stamps_are_edges_of_the_pins_one_exposure_apart_and_ready_before_the_pixels() {
    for design in quick_images().map(|sample| with(&sample, &["timestamps=on"])) {
        let mut recording = Recording::default();
        let traced = Options { trace: Some(&mut recording), ..options(&design) };
        let (mut bench, mut stamps) = (Bench::with_options(&design, traced), Vec::new());
        bench.set("run", 1).unwrap();
        for _ in 0..3 {
            let is_exposed = |user: u128| user & 1 == 1 && (user & 2 == 0 || user > 7);
            let opens = |rig: &pixseq_sim::Rig<'_>| {
                rig.get("m_axis_tvalid").unwrap() == 1
                    && is_exposed(rig.get("m_axis_tuser").unwrap())
            };
            assert!(
                bench.wait_until(Bench::patience(&design), opens).unwrap(),
                "{}",
                name(&design)
            );
            let stamp = ["stamp_start", "stamp_end"].map(|it| Ticks(bench.get(it).unwrap() as u64));
            stamps.push((stamp, bench.now()));
            bench.wait(Ticks(1)).unwrap();
        }
        drop(bench);
        let edges: Vec<_> = (design.plan.sensor.pins.iter())
            .flat_map(|pin| recording.of(&pin.port))
            .map(|(at, _)| at)
            .collect();
        let (frame, what) = (&design.plan.frame, name(&design));
        let reset_frame = design.sensor.reset_frame(&design.plan);
        for ([start, end], first_beat) in stamps {
            assert_eq!(end - start, frame.exposure.as_ref().unwrap().achieved, "{what}");
            // A sensor with a clock of its own acts some cycles into a row, or after a reset frame.
            let is_edge =
                |at: Ticks, inside: Ticks| edges.iter().any(|&it| it <= at && at <= it + inside);
            let in_row = frame.row
                * u64::from(design.plan.sensor.clock_pin.is_some() && frame.skew > Ticks(0));
            assert!(is_edge(start, in_row + reset_frame), "{start} is no edge of {what}");
            assert!(is_edge(end, in_row), "{end} is no edge of {what}");
            assert!(first_beat - end < frame.period.achieved, "{what}");
        }
    }
}

#[test]
fn each_second_is_stamped_and_measured() {
    let Some(sample) = first_samples().next() else { return };
    let design = with(&hurried(&sample), &["timestamps=pps"]);
    let [first, second] =
        [FIRST_PPS, Seconds::us(1_000_000)].map(|it| design.plan.clock.nearest(it));
    let mut bench = Bench::new(&design);
    bench.set("power_good", 0).unwrap();
    let rises = [first, first + second + Ticks(77)];
    let edges = rises.into_iter().flat_map(|rise| [(rise, true), (rise + Ticks(9), false)]);
    bench.play("pps", edges).unwrap();
    for (rise, interval) in rises.into_iter().zip([0, second.0 + 77]) {
        let left = rise + Ticks(20) - bench.now();
        bench.wait(left).unwrap();
        assert_eq!(bench.get("stamp_pps").unwrap(), rise.0.into());
        assert_eq!(bench.get("pps_interval").unwrap(), interval.into());
        assert_eq!(bench.read("pps_interval").unwrap(), interval);
    }
}
