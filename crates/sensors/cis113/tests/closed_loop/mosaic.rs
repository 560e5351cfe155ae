//! Several CIS113s in step, each on its own oscillator and with its own stars.

use pixseq_sim::{Design, Expected};
use pixseq_spec::Ticks;
use pixseq_testing::group::{Member, leader_pulses};
use pixseq_testing::{Bench, options};
use rand::prelude::*;

use crate::regions::listing;

/// One microsecond.
const TOGETHER: f64 = 100.0;
/// A commit is made once in so many frames.
const STRIDE: u64 = 10;

/// What all cameras of a mosaic have in common.
struct Mosaic {
    regions: usize,
    period: Ticks,
    frames: u64,
}

impl Mosaic {
    fn design(&self, role: &str, rng: &mut StdRng) -> Design {
        let star = |_| [rng.random_range(0..=1915), rng.random_range(0..=4603), 5, 5];
        let keys = [
            format!("sync={role}"),
            format!("frame_period={}", self.period),
            format!("exposure={}", self.period),
            format!("table.rows={}", 5 * self.regions),
            format!("table.runs={}", 45 * self.regions),
        ];
        let design =
            listing(&Vec::from_iter((0..self.regions).map(star)), &keys.each_ref().map(|it| &**it));
        assert_eq!(design.plan.frame.exposure.as_ref().unwrap().achieved, self.period);
        design
    }

    /// Runs `bench`, which has `design`, with commits at random instants: by turns one that changes
    /// nothing, and one that brings other stars. Gives the start of each frame.
    fn run(&self, bench: &mut Bench<'_>, mut design: Design, rng: &mut StdRng) -> Vec<Ticks> {
        let role = design.plan.config.choice("sync").unwrap().1.to_owned();
        let expected = |design: &Design| Expected::new(design, &options(design).light(design));
        let (mut starts, mut delivered) = (Vec::<Ticks>::new(), 0);
        assert!(bench.wait_for("frame_start", 1, Bench::patience(&design) * 2).unwrap());
        for round in 0..self.frames.div_ceil(STRIDE) {
            let is_change = round % 2 == 1;
            let new = if is_change { self.design(&role, rng) } else { design.clone() };
            let lost_before = bench.read("lost_frames").unwrap();
            bench.wait(Ticks(rng.random_range(0..self.period.0))).unwrap();
            bench.apply(&new);
            bench.wait(self.period * STRIDE).unwrap();

            let seen = starts.len().saturating_sub(1);
            starts.extend(std::iter::from_fn(|| bench.take_frame_start()));
            let gap = |pair: &[Ticks]| ((pair[1] - pair[0]).0 + self.period.0 / 2) / self.period.0;
            let lost: u64 = starts[seen..].windows(2).map(|pair| gap(pair) - 1).sum();
            assert!(lost <= u64::from(is_change), "the {role} lost {lost} in round {round}");
            assert_eq!(bench.read("lost_frames").unwrap() - lost_before, lost);

            let tables = [&design, &new].map(|design| expected(design).unwrap());
            let mut newest = 0;
            while bench.has_frame(u32::MAX) {
                let frame = bench.take_frame().unwrap();
                let table = tables.iter().rposition(|table| table.matches(&frame));
                assert!(table >= Some(newest), "frame {delivered} of the {role} is not exact");
                (newest, delivered) = (table.unwrap(), delivered + 1);
            }
            assert_eq!(newest, 1, "the {role} has not changed its table");
            design = new;
        }
        assert!(delivered + self.frames / STRIDE >= self.frames, "{delivered} frames");
        bench.expect_no_fault(&design);
        starts
    }

    /// Gives the most ticks by which two cameras' starts of one frame differ.
    fn spread(&self) -> f64 {
        let mut rng = StdRng::seed_from_u64(19);
        let leader = self.design("leader", &mut rng);
        let (pulses, leading) = leader_pulses(&leader, |bench| {
            let starts = self.run(bench, leader.clone(), &mut rng);
            // The followers begin later, and so need pulses for longer.
            bench.wait(self.period * (3 + self.frames / STRIDE)).unwrap();
            starts
        });
        let mut starts = Vec::from_iter(leading.iter().map(|start| start.0 as f64));
        // With exactly 100 ppm, each pulse would come at the same point of a follower's tick.
        for ppm in [100.37, -100.23] {
            let design = self.design("follower", &mut rng);
            let mut member = Member::following(&design, &pulses, ppm);
            let own = self.run(&mut member.bench, design, &mut rng);
            assert_eq!(member.bench.read("sync_losses").unwrap(), 0);
            starts.extend(own.into_iter().map(|start| member.leaders_time(start)));
        }
        starts.sort_by(f64::total_cmp);
        let frames = Vec::from_iter(starts.chunk_by(|a, b| b - a < self.period.0 as f64 / 2.0));
        let common = frames.iter().filter(|starts| starts.len() == 3).count() as u64;
        assert!(common >= self.frames * 3 / 4, "only {common} frames of all three");
        frames.iter().map(|starts| starts[starts.len() - 1] - starts[0]).fold(0.0, f64::max)
    }
}

#[test]
fn three_small_cameras_stay_in_step_through_commits() {
    let spread = Mosaic { regions: 10, period: Ticks(200_000), frames: 40 }.spread();
    assert!(spread <= TOGETHER, "{spread} ticks");
}

#[test]
#[ignore = "slow: make frames"]
fn three_cameras_of_a_thousand_stars_stay_in_step_at_twenty_frames_a_second() {
    let spread = Mosaic { regions: 1000, period: Ticks(5_000_000), frames: 100 }.spread();
    println!("the cameras start each frame within {spread:.2} ticks");
    assert!(spread <= TOGETHER, "{spread} ticks");
}
