//! The CIS113's region mode.

use std::collections::BTreeSet;
use std::io::Write;
use std::sync::Arc;

use pixseq_cis113::Cis113;
use pixseq_cis113::plan::Table;
use pixseq_plan::Refusal;
use pixseq_sim::Design;
use pixseq_sim::Registry;
use pixseq_spec::Ticks;
use pixseq_testing::{
    Bench, Recording, damaged, defaults, is_accepted, measured, passes, repository, seeds, with,
};
use rand::prelude::*;

use crate::{design, row_loads, sampled_addresses};

const NO_ROW: u128 = 0x1fff;

/// The sensor at Table 6's timing with the regions `boxes`, each x, y, width and height.
pub fn try_listing(boxes: &[[u32; 4]], changes: &[&str]) -> Result<Design, Refusal> {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    let lines: String =
        boxes.iter().map(|[x, y, width, height]| format!("{x},{y},{width},{height}\n")).collect();
    write!(file, "x,y,width,height\n{lines}").unwrap();
    design(&["scrub=global"])
        .with(&[changes, &[&format!("regions={}", file.path().display())]].concat())
}

pub fn listing(boxes: &[[u32; 4]], changes: &[&str]) -> Design {
    try_listing(boxes, changes).unwrap_or_else(|refusal| panic!("{refusal}"))
}

/// Boxes of 5 by 5, spread evenly over the array.
pub fn stars(count: usize) -> Vec<[u32; 4]> {
    let mut rng = StdRng::seed_from_u64(count as u64);
    (0..count).map(|_| [rng.random_range(0..=1915), rng.random_range(0..=4603), 5, 5]).collect()
}

/// Boxes of every shape, crowded around an edge, a stitch, or the line between the halves.
fn jumble(rng: &mut StdRng) -> Vec<[u32; 4]> {
    let bottom = *[0, 1140, 2290, 3440, 4578].choose(rng).unwrap();
    let shape = |rng: &mut StdRng| {
        let widest = *[1, 6, 6, 40, 1920].choose(rng).unwrap();
        let (width, height) = (rng.random_range(1..=widest), rng.random_range(1..8));
        [
            rng.random_range(0..=1920 - width),
            bottom + rng.random_range(0..=30 - height),
            width,
            height,
        ]
    };
    (0..rng.random_range(1..30)).map(|_| shape(rng)).collect()
}

/// The change that reads the example list `file`, whichever folder the test runs in.
fn example_list(file: &str) -> String {
    format!("regions={}", repository("sim").join(file).display())
}

#[test]
fn star_lists_run_at_the_sensors_limit() {
    for (count, least) in [(1, 10_000.0), (1000, 46.0), (1842, 31.0), (10_000, 20.0)] {
        let design = listing(&stars(count), &[]);
        let period = measured(&passes(&design, 2), "frame_period").max;
        assert!(100e6 / period.0 as f64 >= least, "{count} regions take {period}");
        let summary = design.framing.summary(&design.plan).unwrap().json;
        assert!(
            summary["lower_bound_s"].as_f64().unwrap()
                <= design.plan.clock.duration(period).as_f64()
        );
    }
}

/// An ECP5-85 has 208 blocks of 1024 words of 18 bits.
#[test]
fn two_tables_of_ten_thousand_regions_fit_an_ecp5_85() {
    let plan = listing(&stars(10_000), &[]).plan;
    let [rows, runs] = ["rows", "runs"].map(|name| plan.table(name).unwrap().len());
    let blocks = |words: usize, bits: usize| (2 * words).div_ceil(1024) * bits.div_ceil(18);
    assert!(blocks(rows, 26) + blocks(runs, 17) + blocks(16, 91) <= 208);
}

#[test]
fn the_edge_cases_are_exact() {
    let design = design(&[&example_list("edge-cases.csv")]);
    for schedule in ["schedule=simple", "schedule=pipelined", "schedule=overlapped"] {
        passes(&with(&design, &[schedule]), 2);
    }
}

#[test]
fn random_lists_are_exact_and_each_half_ascends_once_through_its_rows() {
    let mut rng = StdRng::seed_from_u64(5);
    for round in 0..40 {
        let boxes = jumble(&mut rng);
        let kinds = [
            "schedule=auto",
            "schedule=simple",
            "exposure=140us",
            "mode=global",
            "table.clear_unused=3",
        ];
        let latency = format!("adc.latency={}", [0, 3, 15][round % 3]);
        let design = listing(
            &boxes,
            &[kinds[round % 5], &latency, ["control=axi", "control=fixed"][round % 2]],
        );
        passes(&design, 2);
        let recording = Recording::of_run(&design, 1);
        for (half, columns) in [("l", 0..960), ("r", 960..1920)] {
            let touching = boxes
                .iter()
                .filter(|[x, _, width, _]| *x < columns.end && x + width > columns.start);
            let rows: BTreeSet<_> = touching.flat_map(|&[_, y, _, height]| y..y + height).collect();
            let wanted = rows
                .iter()
                .map(|y| u128::from([0, 1, 3, 2][*y as usize / 1152] << 11 | (y % 1152)));
            let read = sampled_addresses(&recording, half).into_iter().filter(|row| *row != NO_ROW);
            assert!(read.eq(wanted), "{half} of {boxes:?}");
        }
    }
}

#[test]
fn unused_rows_are_cleared_in_turn() {
    let design = listing(&[[0, 0, 5, 4000], [1000, 100, 5, 4508]], &["table.clear_unused=304"]);
    let recording = Recording::of_run(&design, 3);
    let first_read = recording.pulses("pix_shs")[0].0;
    for half in ["l", "r"] {
        let loads = row_loads(&recording, half);
        let pulses = recording.pulses(&format!("pix_tra_{half}"));
        let row_at = |at: Ticks| loads[loads.partition_point(|load| load.0 < at) - 1].1;
        let later = pulses.iter().filter(|pulse| pulse.0 > first_read);
        assert_eq!(later.map(|pulse| row_at(pulse.0)).collect::<BTreeSet<_>>().len(), 4608);
    }
}

#[test]
fn t1_is_as_reported_when_a_global_frame_clears_unused_rows() {
    for clear in ["clear=direct", "clear="] {
        let changes = [
            &example_list("few-regions.csv"),
            "mode=global",
            "scrub=global",
            "table.clear_unused=1",
            clear,
        ];
        passes(&with(&defaults(Cis113), &changes), 2);
    }
}

#[test]
fn a_table_is_replaced_while_frames_run_and_none_is_mixed() {
    let mut rng = StdRng::seed_from_u64(6);
    let room = ["table.rows=60", "table.runs=900", "exposure=5ms"];
    let mut old = listing(&jumble(&mut rng), &room);
    let mut bench = Bench::running(&old);
    for _ in 0..12 {
        let new = listing(&jumble(&mut rng), &room);
        bench.write_tables(&new.plan.tables).unwrap();
        bench.expect_frame(&old);
        bench.wait(Ticks(rng.random_range(0..500_000))).unwrap();
        bench.write("commit", 1).unwrap();
        let mut frames = bench.stop(&new);
        bench.set("run", 1).unwrap();
        frames.retain(|frame| !bench.is_of(&old, frame));
        assert!(frames.iter().all(|frame| bench.is_of(&new, frame)));
        bench.expect_frame(&new);
        old = new;
    }
    // The memory keeps its words through a reset, so the last table stays in use.
    bench.stop(&old);
    bench.pulse("rst", Ticks(1)).unwrap();
    bench.set("run", 1).unwrap();
    bench.expect_frame(&old);
}

#[test]
fn a_table_of_many_block_rams_is_loaded_whole() {
    let room = ["table.rows=1500", "table.runs=13000", "scrub=global", "exposure=20ms"];
    let (old, new) = (listing(&stars(2), &room), listing(&stars(300), &room));
    assert!(new.plan.table("runs").unwrap().len() > 4096);
    let mut bench = Bench::running(&old);
    bench.stop(&old);
    bench.apply(&new);
    bench.wait(Ticks(10_000)).unwrap();
    bench.set("run", 1).unwrap();
    bench.expect_frame(&new);
}

#[test]
fn a_table_that_is_unfinished_or_too_large_is_not_used() {
    let design = listing(&[[5, 5, 2, 2]], &[]);
    let [fits, large] = [2, 3].map(|height| listing(&[[9, 9, 2, height]], &[]).plan.tables);
    let mut bench = Bench::running(&design);
    for (table, finished, status) in [(&large, true, [0, 1]), (&fits, false, [0, 0])] {
        bench.write_tables(table).unwrap();
        if !finished {
            bench.write("table_begin", 1).unwrap();
            bench.write("table_row", table[0].words[0].into()).unwrap();
        }
        assert_eq!(
            ["table_staged", "table_overflow"].map(|field| bench.read(field).unwrap()),
            status
        );
        bench.write("commit", 1).unwrap();
        (0..4).for_each(|_| bench.expect_frame(&design));
    }
}

#[test]
fn no_table_breaks_the_order_of_pulses_or_stops_the_core() {
    let mut rng = StdRng::seed_from_u64(7);
    let design = listing(&[[5, 5, 2, 2]], &["clock=2MHz", "table.rows=9", "table.runs=50"]);
    for round in 0..20 {
        let mut words = |count, bits: u32| {
            (0..count).map(|_| rng.random_range(0..1 << bits)).collect::<Vec<u32>>()
        };
        // Every other table promises more runs for ever.
        let runs = words(50 - round, 17).iter().map(|run| run | (round % 2) << 16).collect();
        let table = Table { rows: words(round % 10, 27), runs }.loads();
        let mut bench = Bench::running(&design);
        bench.write_tables(&table).unwrap();
        bench.write("spare_slots", 2).unwrap();
        bench.write("last_row", 1).unwrap();
        bench.write("commit", 1).unwrap();
        bench.wait(Ticks(200_000)).unwrap();
        assert!(bench.read("frames").unwrap() > 3);
        assert_eq!(bench.findings().violations(), []);
    }
}

#[test]
fn a_table_that_is_too_small_is_refused_with_the_size_needed() {
    // Two rows, each with a run for every channel and a second for one.
    let boxes = [[0, 0, 2, 2], [9, 0, 2, 2]];
    for (change, message) in
        [("table.rows=1", "the list needs 2"), ("table.runs=17", "the list needs 18")]
    {
        let refusal = try_listing(&boxes, &[change]).err().unwrap();
        assert!(refusal.is_limit() && refusal.to_string().contains(message), "{refusal}");
    }
    passes(&listing(&boxes, &["table.rows=2", "table.runs=18"]), 2);
}

#[test]
fn a_core_without_a_table_says_that_one_is_not_staged() {
    let mut bench = Bench::running(&design(&["window.width=2", "window.height=2"]));
    ["table_begin", "table_done"].iter().for_each(|command| bench.write(command, 1).unwrap());
    assert_eq!(["table_staged", "table_overflow"].map(|flag| bench.read(flag).unwrap()), [0, 0]);
}

#[test]
fn a_direct_clear_empties_a_half_that_is_read_alone() {
    for x in [100, 1500] {
        passes(
            &listing(&[[x, 9, 3, 3]], &["clear=direct", "exposure=100us", "frame_period=1ms"]),
            2,
        );
    }
}

#[test]
fn no_damaged_list_causes_a_panic() {
    let (mut rng, rounds) = (StdRng::seed_from_u64(7), 100 * seeds(4));
    let registry = Registry::new(vec![Arc::new(Cis113)]);
    let list = tempfile::NamedTempFile::new().unwrap();
    let config = format!("sensor = 'cis113'\nregions = {:?}", list.path());
    for text in [
        "Field 1\nname,x,y,width,height\n\"a, b\",957,1150,6,3\n# old\nc,1915,4603,5,5\n",
        "xc;yc;size\n100,5;200;4\n1917;2;5\n",
        "image\nbox(101,201,5,3,90) # text={a}\nimage; box 3 3 5 5\n",
    ] {
        let mut is_read = |_: &usize| {
            std::fs::write(&list, damaged(text, &mut rng)).unwrap();
            is_accepted(&registry, config.as_bytes())
        };
        assert!((1..rounds).contains(&(0..rounds).filter(&mut is_read).count()));
    }
}
