//! A leader's pulses, and followers on other oscillators.

use pixseq_sim::Design;
use pixseq_spec::Ticks;
use pixseq_testing::group::{Member, leader_pulses};

use super::{frames, offers, quick_images, starts};
use crate::bench::{Bench, is_described, name, passes, with};

fn followers() -> impl Iterator<Item = Design> {
    let able = quick_images().filter(|sample| offers(sample, "sync", "follower"));
    able.map(|sample| with(&sample, &["sync=follower"]))
}

#[test]
fn both_parts_keep_their_plans() {
    for follower in followers() {
        let leader = with(&follower, &["sync=leader"]);
        assert_eq!(leader.plan.frame.period.achieved, follower.plan.frame.period.achieved);
        for design in [leader, with(&follower, &["control=fixed"]), follower] {
            passes(&design, 3);
        }
    }
}

#[test]
fn followers_start_each_frame_with_the_leader_whatever_their_clocks() {
    for follower in followers() {
        let leader = with(&follower, &["sync=leader"]);
        let length = Bench::patience(&follower) + leader.plan.frame.period.achieved * 12;
        let (pulses, leading) = leader_pulses(&leader, |bench| {
            bench.wait(length).unwrap();
            starts(bench)
        });
        // A description's frame waits for the pass of `idle` to end, as it does for a trigger.
        let triggered = follower.with(&["sync=off", "trigger=edge"]).unwrap();
        let (least, most) = triggered.plan.frame.trigger_latency.unwrap();
        let slack = if is_described(&follower) { (most - least).0 as f64 } else { 0.0 };
        for ppm in [-400.0, 0.0, 400.0] {
            let mut member = Member::following(&follower, &pulses, ppm);
            member.wait_until(length);
            let own: Vec<_> = starts(&mut member.bench);
            assert!(own.len() >= 11, "{} frames of {}", own.len(), name(&follower));
            // An exposure that the follower times is as wrong as its oscillator.
            let timed = leader.plan.frame.period.achieved.0 as f64 * f64::abs(ppm) / 1e6;
            let is_joined = follower.plan.timekeeping.sync.unwrap().is_joined;
            let slack = slack
                + if ppm == 0.0 {
                    0.0
                } else if is_joined {
                    1.01
                } else {
                    timed + 1.01
                };
            for time in own[..own.len() - 1].iter().map(|&start| member.leaders_time(start)) {
                let is_near = |it: &Ticks| (it.0 as f64 - time).abs() <= slack;
                assert!(leading.iter().any(is_near), "{time} at {ppm}: {}", name(&follower));
            }
            assert_eq!(member.bench.read("lost_frames").unwrap(), 0);
            member.bench.expect_no_fault(&follower);
        }
    }
}

#[test]
fn a_follower_without_its_pulses_says_so_takes_nothing_and_recovers() {
    for design in followers() {
        let period = design.plan.frame.period.achieved;
        let joins = Bench::patience(&design).0 / period.0;
        // The pulses start late, one is a spike, three are missing, and they come back out of phase.
        let at = move |count: u64| period * (joins + count);
        let spike = at(4) + Ticks(period.0 / 2);
        let mut rises: Vec<_> = (0..8).map(at).chain([spike]).collect();
        rises.extend((11..18).map(|count| at(count) + Ticks(period.0 / 3)));
        rises.sort();
        let mut bench = Bench::new(&design);
        let edges = rises.into_iter().flat_map(|rise| [(rise, true), (rise + Ticks(2), false)]);
        bench.play("sync_in", edges).unwrap();
        bench.set("run", 1).unwrap();
        let mut state_at = |count: u64| {
            let left = at(count) - bench.now();
            bench.wait(left).unwrap();
            let (pin, flag) = (bench.get("in_sync").unwrap(), bench.read("in_sync").unwrap());
            assert_eq!(pin, flag.into());
            (flag, bench.read("sync_losses").unwrap(), starts(&mut bench).len())
        };
        let is_joined = usize::from(design.plan.timekeeping.sync.unwrap().is_joined);
        let states = [0, 11, 17].map(&mut state_at);
        assert_eq!(states[..2], [(0, 0, 0), (0, 1, 7 - is_joined)], "{}", name(&design));
        assert!(matches!(states[2], (1, 1, 3..=5)), "{states:?} for {}", name(&design));
        bench.wait(period * 4).unwrap();
        let frames = frames(&mut bench);
        assert_eq!(frames.len(), 7 + 6 - 2 * is_joined, "{}", name(&design));
        assert!(frames.iter().all(|frame| bench.is_of(&design, frame)), "{}", name(&design));
        bench.expect_no_fault(&design);
    }
}

#[test]
fn a_period_with_no_rest_and_a_trigger_are_refused() {
    for design in followers() {
        let free = with(&design, &["sync=off"]).plan.frame.period.achieved;
        let refusal = design.with(&[format!("frame_period={free}")]).err().expect("a refusal");
        assert!(refusal.is_limit() && refusal.to_string().contains("sync"), "{refusal}");
        let refusal = design.with(&["trigger=edge"]).err().unwrap().to_string();
        assert!(refusal.contains("both start frames"), "{refusal}");
    }
}
