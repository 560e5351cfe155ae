//! What the budget promises is what the hardware does.

use pixseq_link::budget::{Budget, Yield};
use pixseq_link::{Kind, LinkSetup};
use pixseq_sim::{Design, Run};
use pixseq_spec::Seconds;

use super::frames::pattern;
use super::host::{Host, LINKS, setup_at, wide_designs};
use crate::bench::{first_samples, name, with};

/// A host that watches `design`'s frames at the budget's admission level.
fn watching(design: &Design, setup: &LinkSetup) -> Host {
    let mut host = Host::with(design, setup);
    host.watch(1, Budget::of(setup).admission(), 1);
    host.start();
    host
}

/// The numbers of the frames that are as long as the longest.
fn whole(host: &Host) -> Vec<u16> {
    let longest = host.frames.iter().map(|frame| frame.bytes.len()).max();
    host.frames
        .iter()
        .filter(|frame| Some(frame.bytes.len()) == longest)
        .map(|frame| frame.frame)
        .collect()
}

#[test]
fn each_link_gives_the_frames_and_the_peak_that_its_budget_says() {
    let mut seen = Vec::new();
    for (kind, rows) in [(Kind::Ethernet, 24), (Kind::Ft232h, 24), (Kind::Uart, 2)] {
        for sample in wide_designs(rows) {
            let design = with(&sample, &["link.buffer=2048"]);
            let setup = setup_at(&design, kind, 4.0);
            let (budget, case) = (Budget::of(&setup), format!("{} {kind:?}", name(&sample)));
            let every = match budget.gives() {
                Yield::EveryFrame | Yield::Nothing => 1,
                Yield::EveryNth(every) | Yield::OneAtATime(every) => every,
            };
            let mut host = watching(&design, &setup);
            let time = |frames| design.plan.clock.duration(Run::length(&design.plan, frames));
            assert!(
                host.wait_until(time(2).as_f64() + 1e-3, |host| !host.headers.is_empty()),
                "{case}"
            );
            host.wait(
                design.plan.clock.duration(design.plan.frame.period.achieved * (3 * every + 1)),
            );
            let (dropped, peak) =
                (host.read(0x1028), f64::from(host.board.peak("pixels").unwrap()));
            let pixel_bytes = budget.data_rate * budget.period;
            let numbers = whole(&host);
            let is_whole = host.frames[0].bytes.len() as f64 >= pixel_bytes;
            assert_eq!(is_whole, budget.fits(), "{case}: {budget:?}");
            if budget.fits() {
                assert!(numbers.len() >= 3, "{case}: {numbers:?}, {budget:?}");
                // A frame that was let in is never cut short.
                let lengths = Vec::from_iter(host.frames.iter().map(|frame| frame.bytes.len()));
                assert!(
                    numbers.len() + 1 >= lengths.len(),
                    "{case}: {lengths:?}, {peak}, {budget:?}"
                );
                assert!(u64::from(numbers[2] - numbers[0]) <= 2 * every, "{case}: {numbers:?}");
            }
            if budget.gives() == Yield::EveryFrame {
                assert_eq!(dropped, 0, "{case}");
                assert!(
                    peak <= budget.peak + 8.0 && budget.peak <= 1.2 * peak + 64.0,
                    "{case}: {peak}, {budget:?}"
                );
            } else if every > 2 || !budget.fits() {
                assert!(dropped > 0, "{case}");
            }
            seen.push(std::mem::discriminant(&budget.gives()));
        }
    }
    if std::env::var_os(crate::bench::ONLY_SENSOR).is_none() {
        for case in [Yield::EveryFrame, Yield::EveryNth(0), Yield::OneAtATime(0), Yield::Nothing] {
            assert!(seen.contains(&std::mem::discriminant(&case)), "no case gave {case:?}");
        }
    }
}

#[test]
fn every_frame_that_is_not_sent_whole_is_counted() {
    for sample in wide_designs(4).filter(|it| it.plan.lines * it.plan.beats > 2 * 256) {
        let design = with(&sample, &["link.buffer=256"]);
        let mut host = Host::with(&design, &setup_at(&design, Kind::Uart, 16.0));
        host.watch(1, 128, 1);
        host.start();
        host.wait(design.plan.clock.duration(Run::length(&design.plan, 8)));
        host.board.rig.set("run", 0).unwrap();
        host.wait(design.plan.clock.duration(design.plan.frame.period.achieved * 2));
        host.wait(Seconds::us(20_000));
        // No frame fits, so the counts of the core and of the link must agree.
        let frames = host.read(0x01c);
        assert!(frames >= 7);
        assert_eq!(host.read(0x1028), frames, "{}", name(&sample));
    }
}

#[test]
fn the_link_survives_the_stall_that_the_budget_gives_and_no_much_longer_one() {
    let mut cases = 0;
    for sample in wide_designs(200) {
        let design = with(&sample, &["link.buffer=4096"]);
        let setup = setup_at(&design, Kind::Ft232h, 4.0);
        let budget = Budget::of(&setup);
        if budget.gives() != Yield::EveryFrame {
            continue;
        }
        let stall = budget.stall(setup.headers_held());
        let mut host = watching(&design, &setup);
        assert!(host.wait_until(1.0, |host| !host.frames.is_empty()));
        // A frame may be so short that several come in the excess.
        let more = if design.plan.lines == 1 || budget.period < stall {
            (0.5 * stall / budget.period).ceil()
        } else {
            0.0
        };
        for (share, dropped) in [(1.0, 0..=0), (1.5, 1..=1 + more as u32)] {
            host.board.ft232h().unwrap().set_reading(false);
            host.wait(Seconds::ns((stall * share * 1e9) as u64));
            host.board.ft232h().unwrap().set_reading(true);
            host.wait(Seconds::us(2_000));
            let counted = host.read(0x1028);
            assert!(dropped.contains(&counted), "{}: {counted} in {stall} s", name(&sample));
        }
        cases += 1;
    }
    assert!(cases > 0 || std::env::var_os(crate::bench::ONLY_SENSOR).is_some());
}

#[test]
fn each_link_runs_at_its_budgets_rate() {
    for (design, kind) in first_samples().flat_map(|it| LINKS.map(|kind| (it.clone(), kind))) {
        // The sheets' figures, and a quarter of the clock at ten bits a byte.
        let (wire, frames) = match kind {
            Kind::Ft232h => (40e6, 10),
            Kind::Ethernet => (119.0e6, 30),
            _ => (design.plan.clock.as_f64() / 40.0, 1),
        };
        let mut host = Host::new(&design, kind);
        let (format, link_rate) =
            (host.board.setup().format, Budget::of(host.board.setup()).link_rate);
        let case = format!("{} {kind:?}: {link_rate}", name(&design));
        // Untagged beats of four whole bytes or more fill the wire. Packets cost a few percent.
        let fills_the_wire =
            format.tags().is_none() && format.bits % 8 == 0 && format.lanes * format.bits >= 32;
        assert!(link_rate < wire && (link_rate > 0.96 * wire || !fills_the_wire), "{case}");
        host.watch(1, 200, 3);
        let frame_bytes = pattern(format).len() as f64;
        assert!(host.wait_until(1.0, |host| host.frames.len() > 1));
        let (before, start) = (host.frames.len(), host.board.now());
        assert!(host.wait_until(1.0, |host| host.frames.len() >= before + frames));
        let time = design.plan.clock.duration(host.board.now() - start).as_f64();
        let measured = frames as f64 * frame_bytes / time;
        // The pattern's frames are small, so their headers take up to a tenth of the time.
        assert!(
            (0.88 * link_rate..wire.min(1.05 * link_rate)).contains(&measured),
            "{case}, {measured}"
        );
    }
}
