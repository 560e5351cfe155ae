//! What a photometer needs of a list of regions: each star's time, and room to move.

use pixseq_spec::Ticks;
use pixseq_testing::{Bench, Recording, passes, with};

use crate::regions::{listing, stars, try_listing};
use crate::sampled_addresses;

#[test]
fn each_regions_delay_is_the_mean_of_its_rows_at_the_pins() {
    for changes in [&[][..], &["exposure=140us"], &["schedule=simple"], &["mode=global"]] {
        let mut boxes = stars(30);
        boxes.push([950, 1150, 30, 4]);
        let design = listing(&boxes, changes);
        let recording = Recording::of_run(&design, 1);
        let samples = recording.pulses("pix_shs");
        let halves = ["l", "r"].map(|half| sampled_addresses(&recording, half));
        let delay = |x: u32, y: u32| {
            let address = u128::from([0, 1, 3, 2][y as usize / 1152] << 11 | (y % 1152));
            let slot = halves[x as usize / 960].iter().position(|&it| it == address).unwrap();
            if design.plan.mode == "global" { Ticks(0) } else { samples[slot].0 - samples[0].0 }
        };
        for cutout in design.framing.cutouts() {
            let at = cutout.window;
            let rows = at.y..at.y + at.height;
            let pixels = rows.flat_map(|y| (at.x..at.x + at.width).map(move |x| (x, y)));
            let sum: u64 = pixels.map(|(x, y)| delay(x, y).0).sum();
            let mean = sum as f64 / f64::from(at.width * at.height);
            assert!((cutout.delay - mean).abs() < 1e-3, "{changes:?}: {cutout:?}, and not {mean}");
        }
    }
}

#[test]
fn spare_room_holds_a_list_wherever_it_is_moved() {
    let boxes = Vec::from_iter(
        stars(1000)
            .into_iter()
            .map(|[x, y, width, height]| [x.clamp(20, 1895), y.clamp(20, 4583), width, height]),
    );
    let room = |changes: &[&str]| {
        let plan = listing(&boxes, changes).plan;
        let [rows, runs] = ["row_capacity", "run_capacity"].map(|it| plan.setting(it).unwrap());
        [format!("table.rows={rows}"), format!("table.runs={runs}")]
    };
    let overflows = |[rows, runs]: [String; 2]| {
        let moved = |by: &i32| {
            try_listing(&boxes, &[&rows, &runs, &format!("shift.x={by}"), &format!("shift.y={by}")])
        };
        (-20..=20).step_by(3).filter(|by| moved(by).is_err()).count()
    };
    assert!(overflows(room(&[])) > 0);
    assert_eq!(overflows(room(&["table.spare=25"])), 0);
}

#[test]
fn a_shift_moves_every_region_and_none_off_the_array() {
    let boxes = [[3, 100, 5, 5], [958, 4600, 5, 5]];
    let moved = listing(&boxes, &["shift.x=-3", "shift.y=2"]);
    let same = listing(&[[0, 102, 5, 5], [955, 4602, 5, 5]], &[]);
    assert_eq!(passes(&moved, 1).image, passes(&same, 1).image);
    for (change, line, most) in
        [("shift.x=-4", "line 2", "than -3"), ("shift.y=4", "line 3", "than 3")]
    {
        let refusal = try_listing(&boxes, &[change]).err().unwrap().to_string();
        assert!(refusal.contains(line) && refusal.contains(most), "{refusal}");
    }
}

#[test]
fn the_core_gives_the_checksum_of_the_table_in_use() {
    let old = listing(&stars(3), &["table.spare=25", "frame_period=2ms"]);
    let new = with(&old, &["shift.y=1"]);
    let mut bench = Bench::running(&old);
    let checksum = |bench: &mut Bench<'_>| bench.read("table_checksum").unwrap() as u32;
    bench.write_tables(&new.plan.tables).unwrap();
    assert_eq!(checksum(&mut bench), old.plan.table_checksum());
    bench.write("commit", 1).unwrap();
    bench.stop(&new);
    assert_eq!(checksum(&mut bench), new.plan.table_checksum());
    assert_ne!(old.plan.table_checksum(), new.plan.table_checksum());
}
