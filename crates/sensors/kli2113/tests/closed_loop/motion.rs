//! Scans that follow an encoder, and a motor that follows the lines.

use pixseq_sim::{Design, Frame, Options};
use pixseq_spec::Ticks;
use pixseq_testing::{Bench, Recording, hurried, options, with};
use rand::prelude::*;

use crate::{design, refusal};

const DIVIDER: i64 = 8;

fn scanner(changes: &[&str]) -> Design {
    let encoder = ["encoder.input=quadrature", "encoder.divider=8"];
    let scan = ["window.x=700", "window.width=24", "window.height=12", "realign=on"];
    hurried(&design(&[&encoder[..], &scan, changes].concat()))
}

/// An object's way, as the encoder's counts and their times.
struct Path {
    steps: Vec<(Ticks, i64)>,
    /// The shortest time between counts with which no line is missed.
    pace: Ticks,
}

impl Path {
    fn new(design: &Design) -> Self {
        let pace = Ticks(design.plan.pace().achieved.0.div_ceil(DIVIDER as u64));
        Self { steps: vec![(design.plan.frame.power_up + Ticks(100), 0)], pace }
    }

    fn end(&self) -> (Ticks, i64) {
        *self.steps.last().unwrap()
    }

    /// Moves by so many `counts`, forwards or back, each of which takes `time`.
    fn go(&mut self, counts: i64, time: Ticks) {
        for _ in 0..counts.abs() {
            let (at, place) = self.end();
            self.steps.push((at + time, place + counts.signum()));
        }
    }

    /// What a core with `design` delivers of it, and the lines that it counts as missed.
    fn scan(&self, design: &Design) -> (Bench<'static>, Vec<Frame>, u64) {
        let mut bench = Bench::new(design);
        bench.move_object(&design.plan, self.steps.clone().into_iter()).unwrap();
        bench.set("run", 1).unwrap();
        bench.wait(self.end().0 + design.plan.pace().achieved * 6).unwrap();
        bench.expect_no_fault(design);
        assert_eq!(bench.read("encoder_errors").unwrap(), 0);
        let frames = std::iter::from_fn(|| bench.take_frame()).collect();
        let missed = bench.read("missed_lines").unwrap();
        (bench, frames, missed)
    }
}

#[test]
fn a_scan_that_jitters_pauses_and_backs_up_has_true_geometry() {
    for (seed, direction) in [(0, "forward"), (1, "reverse"), (2, "forward")] {
        let design = scanner(&[&format!("encoder.direction={direction}")]);
        let (mut rng, mut path) = (StdRng::seed_from_u64(seed), Path::new(&design));
        let (pace, mut furthest, mut kinds) = (path.pace, 0, [0; 3]);
        while furthest < 2 * DIVIDER * i64::from(design.plan.lines) {
            path.go(1, pace + Ticks(rng.random_range(0..pace.0)));
            furthest += 1;
            // It also does so just as it has reached a line.
            let kind = rng.random_range(0..30);
            kinds.get_mut(kind).into_iter().for_each(|count| *count += 1);
            match kind {
                0 => (0..12).for_each(|turn| path.go([-1, 1][turn % 2], Ticks(3))),
                1 => [-1, 1].into_iter().for_each(|by| path.go(by, pace * 100)),
                2 => {
                    let back = rng.random_range(2..5 * DIVIDER);
                    path.go(-back, pace);
                    path.go(back, Ticks(pace.0 / 4));
                }
                _ => {}
            }
        }
        assert!(kinds.iter().all(|&count| count > 3), "{kinds:?}");
        let (bench, frames, missed) = path.scan(&design);
        assert_eq!((frames.len(), missed), (2, 0));
        assert!(frames.iter().all(|frame| frame.missed.is_empty() && bench.is_of(&design, frame)));
    }
}

#[test]
fn an_object_that_goes_the_other_way_gives_no_line() {
    let design = scanner(&[]);
    let mut path = Path::new(&design);
    path.go(-20 * DIVIDER, path.pace);
    path.go(21 * DIVIDER - 1, path.pace);
    let (mut bench, frames, missed) = path.scan(&design);
    assert_eq!((frames.len(), missed, bench.take_frame_start()), (0, 0, None));
}

#[test]
fn a_line_that_comes_too_soon_is_blank_in_its_place_and_the_rest_are_in_theirs() {
    let design = scanner(&[]);
    let lines = i64::from(design.plan.lines);
    let mut steady = Path::new(&design);
    steady.go(DIVIDER * lines, steady.pace);
    let good = steady.scan(&design).1.remove(0);
    assert!(good.pixels.iter().all(|&code| code > 0));

    // The object is three times too fast in the middle of the frame, or at its end.
    for slow in [5, lines - 9] {
        let mut path = Path::new(&design);
        path.go(DIVIDER * slow, path.pace);
        path.go(DIVIDER * 9, Ticks(path.pace.0 / 3));
        path.go(DIVIDER * (lines - 9 - slow), path.pace * 2);
        let (_, frames, missed) = path.scan(&design);
        let [frame] = &frames[..] else { panic!("{} frames", frames.len()) };
        assert!((5..=8).contains(&missed) && frame.missed.len() as u64 == missed, "{missed}");
        assert!(frame.missed.iter().all(|&line| (slow..slow + 9).contains(&line.into())));
        let width = good.pixels.len() / lines as usize;
        assert_eq!(frame.pixels.len(), good.pixels.len());
        for (line, (own, right)) in
            (0..).zip(frame.pixels.chunks(width).zip(good.pixels.chunks(width)))
        {
            let blank = vec![0; width];
            assert_eq!(
                own,
                if frame.missed.contains(&line) { &blank } else { right },
                "line {line}"
            );
        }
    }
}

#[test]
fn both_channels_changing_at_once_is_counted() {
    let design = scanner(&[]);
    let mut bench = Bench::new(&design);
    bench.set("run", 1).unwrap();
    bench.wait(design.plan.frame.power_up + Ticks(100)).unwrap();
    for level in [1, 0, 1] {
        ["encoder_a", "encoder_b"].into_iter().for_each(|pin| bench.set(pin, level).unwrap());
        bench.wait(Ticks(10)).unwrap();
    }
    assert_eq!(bench.read("encoder_errors").unwrap(), 3);
}

#[test]
fn the_motor_takes_even_steps_for_each_line_and_none_without_one() {
    for (direction, level) in [("forward", 1), ("reverse", 0)] {
        let motor = ["motor.output=step", "motor.steps=7", "motor.t_step=3us", "window.height=3"];
        let design = with(&design(&motor), &[format!("motor.direction={direction}")]);
        let mut recording = Recording::default();
        let mut bench = Bench::with_options(
            &design,
            Options { trace: Some(&mut recording), ..options(&design) },
        );
        bench.wait(design.plan.frame.power_up * 2).unwrap();
        bench.set("run", 1).unwrap();
        bench.expect_frame(&design);
        let lines = 3 * (1 + bench.stop(&design).len());
        assert_eq!(
            (bench.get("motor_dir").unwrap(), bench.read("motor_limited").unwrap()),
            (level, 0)
        );
        drop(bench);

        let (steps, transfers) = (recording.pulses("motor_step"), recording.pulses("tg1"));
        let (clock, line) = (design.plan.clock, design.plan.pace().achieved);
        assert_eq!((steps.len(), transfers.len()), (7 * lines, lines));
        assert!(
            steps.iter().all(|(rise, fall)| clock.duration(*fall - *rise).to_string() == "3 us")
        );
        for (steps, transfer) in steps.chunks(7).zip(&transfers) {
            assert!(steps[0].0 >= transfer.1 && steps[0].0 - transfer.1 <= Ticks(3));
            assert!(steps.windows(2).all(|pair| pair[1].0 - pair[0].0 == Ticks(line.0 / 7)));
        }
        assert!(recording.of("motor_dir").iter().all(|change| change.0 < steps[0].0));
    }
}

#[test]
fn a_motion_that_cannot_work_is_refused() {
    for (changes, words) in [
        (&["motor.output=step", "motor.steps=500"][..], "use 213 or fewer"),
        (&["motor.output=step", "motor.t_step=0 ticks"], "motor.t_step"),
        (&["motor.output=step", "motor.t_step=1h"], "its register holds"),
        (&["encoder.input=quadrature", "encoder.divider=65535"], "less than 2 ticks apart"),
        (&["encoder.input=quadrature", "trigger_width=1us"], "takes the place of the input"),
    ] {
        assert!(refusal(changes).contains(words), "{}", refusal(changes));
    }
}
