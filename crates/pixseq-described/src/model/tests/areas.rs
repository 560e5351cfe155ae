//! Area arrays. The pixel at (x, y) collects 100 (x + 1) + 1000 y electrons in [`PER`].

use pixseq_model::Motion;

use super::*;

const TWO_BY_THREE: &str = "cells = [{ active = 2 }]\nrows = [{ active = 3 }]";
/// E opens the shutter, F reads a cell, and G empties the register.
const READ_OUT: &str = r#"
[charge.moves]
cells = { shift = "register", to = "output", replace = true, on = "F rises" }
empty = { clear = "register", on = "G rises" }
"#;
const SHUTTER: &str = "shutter = { open = 'E' }";
const ON_A: &str = "rows = { shift = 'photodiodes', to = 'register', on = 'A rises' }";
const THREE_PHASES: &str =
    "rows = { shift = 'photodiodes', to = 'register', phases = ['A', 'B', 'C'] }";
const REALISTIC: Realism = Realism::Realistic { seed: 3 };

/// H flushes the photodiodes.
fn charge(keys: &str, moves: &str) -> String {
    let register = if keys.contains("stores.register") { "" } else { "stores.register = 'line'" };
    let flush = "flush = { clear = 'photodiodes', on = 'H rises' }";
    format!("{FIGURES}\n{register}\n{keys}\n{READ_OUT}{flush}\n{moves}")
}

fn slope(x: u32, y: u32) -> f32 {
    (100 * (x + 1) + 1000 * y) as f32
}

fn lit(
    array: &str,
    charge: &str,
    realism: Realism,
    motion: Motion,
    scene: impl Fn(u32, u32) -> f32,
) -> Bench {
    let charge = read(array, charge).unwrap_or_else(|error| panic!("{error}"));
    let (width, height) = (charge.array.width(), charge.array.height());
    let values =
        (0..height).flat_map(|y| (0..width).map(move |x| (x, y))).map(|(x, y)| scene(x, y));
    let mut setup = setup(Arc::new(Scene::new(width, height, values.collect())), realism);
    setup.light.motion = motion;
    Bench::of(&charge, setup)
}

/// A flushed sensor, after the `start` of its pins and one exposure of `scene`.
fn exposed_to(
    array: &str,
    charge: &str,
    start: &str,
    realism: Realism,
    scene: impl Fn(u32, u32) -> f32,
) -> Bench {
    let mut bench = lit(array, charge, realism, Motion::Still, scene);
    bench.play(&format!("{start} HG hg E"));
    bench.wait(PER).play("e");
    bench
}

fn exposed(array: &str, charge: &str, start: &str) -> Bench {
    exposed_to(array, charge, start, Realism::Ideal, slope)
}

/// Plays `shift` and then reads so many `cells`, for each of `lines`.
fn lines(bench: &mut Bench, shift: &str, cells: usize, lines: usize) -> Vec<i64> {
    bench.play(&format!("{shift} {}", "F f? ".repeat(cells)).repeat(lines))
}

#[test]
fn two_three_and_four_phases_bring_each_row_in_turn_and_then_nothing() {
    for (phases, start, shift) in [
        ("'A', 'B'", "A", "aB Ab"),
        ("'A', 'B', 'C'", "B", "C b A c B a"),
        ("'A', 'B', 'C', 'D'", "BC", "Db Ac Bd Ca"),
    ] {
        let rows =
            format!("rows = {{ shift = 'photodiodes', to = 'register', phases = [{phases}] }}");
        let mut bench = exposed(TWO_BY_THREE, &charge(SHUTTER, &rows), start);
        assert_eq!(
            lines(&mut bench, shift, 2, 4),
            [100, 200, 1100, 1200, 2100, 2200, 0, 0],
            "{phases}"
        );
    }
}

#[test]
fn three_and_four_phases_run_backwards_and_lose_the_farthest_row() {
    for (phases, start, forwards, backwards) in [
        ("'A', 'B', 'C'", "B", "C b A c B a", "A b C a B c"),
        ("'A', 'B', 'C', 'D'", "BC", "Db Ac Bd Ca", "Ac Db Ca Bd"),
    ] {
        let rows =
            format!("rows = {{ shift = 'photodiodes', to = 'register', phases = [{phases}] }}");
        let mut bench = exposed(TWO_BY_THREE, &charge(SHUTTER, &rows), start);
        assert_eq!(lines(&mut bench, backwards, 2, 1), [0, 0]);
        assert_eq!(lines(&mut bench, forwards, 2, 4), [0, 0, 100, 200, 1100, 1200, 0, 0]);
    }
}

#[test]
fn each_output_reads_its_section_from_its_corner() {
    let array = "cells = [{ dark = 1 }, { active = 2 }]\nrows = [{ active = 2 }]\noutputs = [
        { section = 2, corner = 'top right' }, { corner = 'top left' }, { section = 2, corner = 'bottom right' }, {}]";
    let mut bench = exposed(array, &charge(SHUTTER, ON_A), "");
    let first_line = [[0; 4], [3400, 3100, 400, 100], [3300, 3200, 300, 200]];
    assert_eq!(lines(&mut bench, "A a", 3, 1), first_line.as_flattened());
    assert_eq!(lines(&mut bench, "A a", 2, 1)[4..], [2400, 2100, 1400, 1100]);
}

#[test]
fn a_row_can_pass_through_one_outputs_register_to_anothers() {
    let array = format!("{TWO_BY_THREE}\noutputs = [{{ turn = 2 }}, {{ turn = 1 }}]");
    let moves = "rows = { shift = 'photodiodes', to = 'register', outputs = [1], on = 'A rises' }
        across = { from = 'register', to = 'register', outputs = [1], to_outputs = [2], while = 'B' }";
    let mut bench = exposed(&array, &charge(SHUTTER, moves), "");
    assert_eq!(lines(&mut bench, "A aB b A a", 2, 1), [1100, 100, 1200, 200]);
}

#[test]
fn rows_sum_in_the_register_and_cells_in_a_well() {
    let moves = format!(
        "{ON_A}\nsum = {{ shift = 'register', to = 'well', on = 'B rises' }}
        put_out = {{ from = 'well', to = 'output', replace = true, on = 'C rises' }}"
    );
    let mut bench =
        exposed(TWO_BY_THREE, &charge(&format!("{SHUTTER}\nstores.well = 'cell'"), &moves), "C c");
    assert_eq!(bench.play("A a A a B b B b C c?"), [100 + 200 + 1100 + 1200]);
}

#[test]
fn a_dump_gate_empties_one_row_and_a_flush_may_spare_one() {
    let with = |clear| {
        charge(
            SHUTTER,
            &format!("{ON_A}\ngate = {{ clear = 'photodiodes', {clear}, while = 'B' }}"),
        )
    };
    let mut dumped = exposed(TWO_BY_THREE, &with("only_row = 2"), "");
    assert_eq!(lines(&mut dumped, "B b A a", 1, 1), [100]);
    assert_eq!(lines(&mut dumped, "G gA a", 1, 2), [0, 2100]);
    let mut flushed = exposed(TWO_BY_THREE, &with("except_row = 2"), "");
    flushed.play("B b");
    assert_eq!(lines(&mut flushed, "G gA a", 1, 3), [0, 1100, 0]);
}

#[test]
fn every_row_is_full_at_power_up() {
    let mut bench = lit(TWO_BY_THREE, &charge(SHUTTER, ON_A), Realism::Ideal, Motion::Still, slope);
    assert_eq!(lines(&mut bench, "G gA a", 1, 4), [9000, 9000, 9000, 0]);
}

#[test]
fn an_interline_store_is_dark_while_the_photodiodes_go_on_collecting() {
    let moves =
        "transfer = { from = 'photodiodes', to = 'columns', replace = true, on = 'e falls' }
        shutter = { clear = 'photodiodes', on = 'E rises' }
        rows = { shift = 'columns', to = 'register', on = 'A rises' }";
    let mut bench = exposed(TWO_BY_THREE, &charge("stores.columns = 'area'", moves), "");
    assert_eq!(lines(bench.wait(5 * PER), "A a", 2, 3), [100, 200, 1100, 1200, 2100, 2200]);
}

#[test]
fn a_frame_store_takes_the_rows_at_its_far_end() {
    let moves = "stored = { shift = 'store', to = 'register', on = 'A rises or B rises' }
        image = { shift = 'photodiodes', to = 'store', on = 'A rises' }";
    let keys = format!("{SHUTTER}\nstores.store = {{ holds = 'area', rows = 4 }}");
    let mut bench = exposed(TWO_BY_THREE, &charge(&keys, moves), "");
    // The store has a row more than the image, and light that falls now is the next frame's.
    bench.play("A a A a A aE B bG g");
    assert_eq!(lines(bench.wait(PER), "B b", 2, 4), [100, 200, 1100, 1200, 2100, 2200, 0, 0]);
}

#[test]
fn a_shutter_opens_and_closes_late() {
    let charge = charge(&format!("shutter = {{ open = 'E', delay = '{} ns' }}", 10 * PER), ON_A);
    let mut patient = exposed(TWO_BY_THREE, &charge, "");
    assert_eq!(lines(patient.wait(PER), "A a", 2, 1), [100, 200]);
    // The first row leaves after half of the light, and the second gets the other half in its place.
    let mut hasty = exposed(TWO_BY_THREE, &charge, "");
    assert_eq!(lines(hasty.wait(PER / 2), "A a", 2, 1), [50, 100]);
    assert_eq!(lines(hasty.wait(PER), "A a", 2, 1), [550 + 50, 600 + 100]);
}

/// Each row's electrons, if every pixel is given its light in every tick.
fn tick_by_tick(rows: u32, stays: &[u64], scene: impl Fn(u32, u64) -> f32) -> Vec<i64> {
    let (mut column, mut now, mut read) = (vec![0.0; rows as usize], 0, Vec::new());
    for &stay in stays {
        for tick in now..now + stay {
            (0..)
                .zip(&mut column)
                .for_each(|(y, sum)| *sum += f64::from(scene(y, tick)) / PER as f64);
        }
        now += stay;
        read.push(column.remove(0).round() as i64);
        column.push(0.0);
    }
    read
}

#[test]
fn with_no_shutter_each_row_collects_the_light_of_those_that_it_passes() {
    let bright = |y: u32| (1 + y * y % 37) as f32 * PER as f32;
    let array = "cells = [{ active = 1 }]\nrows = [{ active = 40 }]";
    let patterns: [&[u64]; 3] = [&[5], &[5, 5, 31], &[9, 5, 7, 11, 6, 8, 5, 13, 21, 5, 6]];
    for (pattern, step) in patterns.into_iter().flat_map(|it| [(it, None), (it, Some(7))]) {
        let motion = step.map_or(Motion::Still, |step| Motion::Scan(Ticks(step)));
        let mut bench = lit(array, &charge("", ON_A), Realism::Ideal, motion, |_, y| bright(y));
        let stays: Vec<_> = [200].iter().chain(pattern.iter().cycle()).take(150).copied().collect();
        // The flush is at tick 1.
        bench.play("HG");
        let mut found = Vec::new();
        for (line, stay) in stays.iter().enumerate() {
            found.extend(bench.wait(stay - if line == 0 { 0 } else { 2 }).play("A aF f?"));
        }
        let moved = |tick: u64| step.map_or(0, |step| ((tick + 1) / step) as u32);
        assert_eq!(
            found,
            tick_by_tick(40, &stays, |y, tick| bright((y + moved(tick)) % 40)),
            "{pattern:?}"
        );
    }
}

fn column_of(rows: u32) -> String {
    format!("cells = [{{ active = 1 }}]\nrows = [{{ active = {rows} }}]")
}

#[test]
fn an_overfull_pixel_blooms_both_ways_unless_a_drain_takes_its_excess() {
    let column = |keys: &str, realism| {
        let star = |_, y| if y == 4 { 40_000.0 } else { 0.0 };
        let mut bench = exposed_to(
            &column_of(9),
            &charge(&format!("{SHUTTER}\n{keys}"), ON_A),
            "",
            realism,
            star,
        );
        Vec::from_iter(lines(&mut bench, "A a", 1, 9).iter().map(|it| (it + 500) / 1000))
    };
    assert_eq!(column("", Realism::Ideal), [0, 0, 0, 0, 40, 0, 0, 0, 0]);
    // 31,000 electrons are too many. Half go each way, and each pixel takes 9000.
    let bloomed = column("", REALISTIC);
    assert!([6, 7].contains(&bloomed[2]) && bloomed[2] == bloomed[6], "{bloomed:?}");
    assert_eq!([&bloomed[..2], &bloomed[3..6], &bloomed[7..]].concat(), [0, 0, 9, 9, 9, 0, 0]);
    assert_eq!(column("antiblooming = 5", REALISTIC), [0, 0, 0, 0, 9, 0, 0, 0, 0]);
    assert_eq!(column("antiblooming = 4", REALISTIC), [0, 0, 0, 2, 9, 2, 0, 0, 0]);
}

#[test]
fn each_transfer_leaves_a_share_behind_in_a_column_and_in_the_register() {
    let lossy = |moves: &str| {
        charge(SHUTTER, moves).replace("on = \"F rises\"", "on = \"F rises\", efficiency = 0.999")
    };
    let along_column = (
        column_of(110),
        charge(SHUTTER, &ON_A.replace(" }", ", efficiency = '99.9 %' }")),
        (1, 110),
    );
    let along_register =
        ("cells = [{ active = 110 }]\nrows = [{ active = 1 }]".to_owned(), lossy(ON_A), (110, 1));
    for (array, charge, (cells, rows)) in [along_column, along_register] {
        let spot = |x, y| if x + y == 99 { 8000.0 } else { 0.0 };
        let read = |realism| {
            lines(
                &mut exposed_to(&array, &charge, &"A a ".repeat(200), realism, spot),
                "A a",
                cells,
                rows,
            )
        };
        assert_eq!(read(Realism::Ideal)[98..102], [0, 8000, 0, 0]);
        // What power-up left has dwindled by the time that the spot comes.
        let found = read(REALISTIC);
        let all = found[99..].iter().sum::<i64>() as f64;
        assert!(
            (all - 8000.0).abs() < 400.0 && found[98] == 0 && found[100] > found[101],
            "{found:?}"
        );
        assert!((found[99] as f64 / all - 0.999_f64.powi(100)).abs() < 0.002, "{found:?}");
    }
}

#[test]
fn dark_current_gathers_in_shielded_cells_too_until_a_row_is_read() {
    let array = "cells = [{ empty = 1 }, { dark = 200 }, { active = 1 }]\nrows = [{ active = 2 }]";
    let charge = charge(&format!("{SHUTTER}\ndark_current = 1000"), ON_A);
    let mut bench = exposed_to(array, &charge, "", REALISTIC, |_, _| 0.0);
    // A tick is 10 ns, so each wait is a second. The exposure has added a tenth.
    for seconds in [1, 2] {
        let line = lines(bench.wait(100_000_000), "A a", 202, 1);
        let mean = line[1..].iter().sum::<i64>() / 201;
        assert!(line[0] == 0 && mean.abs_diff(1000 * seconds + 100) < 15, "{line:?}");
    }
}

#[test]
fn pumping_makes_a_dipole_of_a_trap_that_has_time_to_empty() {
    let pumped = |release: &str, pumps| {
        let keys = format!(
            "{SHUTTER}\ntraps = [{{ x = 1, y = 2, electrons = 10, release = '{release}' }}]"
        );
        let array = "cells = [{ active = 2 }]\nrows = [{ active = 5 }, { dark = 1 }]";
        let mut bench =
            exposed_to(array, &charge(&keys, THREE_PHASES), "B", REALISTIC, |_, _| 5000.0);
        bench.play(&"A b C a B c C b A c B a ".repeat(pumps));
        let picture = lines(&mut bench, "C b A c B a", 2, 5);
        Vec::from_iter(picture.iter().map(|electrons| (electrons + 500) / 1000))
    };
    assert_eq!(pumped("1 ns", 0), [5; 10]);
    // Row 1's packet fills the trap as it returns, and row 2's is there when that empties.
    assert_eq!(pumped("1 ns", 300), [5, 5, 5, 2, 5, 8, 5, 5, 5, 5]);
    assert_eq!(pumped("1 s", 300), [5; 10]);
}

#[test]
fn a_mistake_is_reported_at_its_place() {
    let shared = format!("{TWO_BY_THREE}\noutputs = [{{ turn = 2 }}, {{ turn = 1 }}]");
    let trap = |keys| format!("traps = [{{ {keys}, electrons = 1, release = '1 us' }}]");
    for (array, keys, step, marked, words) in [
        (TWO_BY_THREE, "", "shift = 'photodiodes', to = 'output'", "'output", "this moves a line"),
        (
            TWO_BY_THREE,
            "",
            "from = 'photodiodes', to = 'register'",
            "'register",
            "this moves an area",
        ),
        (TWO_BY_THREE, "", "clear = 'photodiodes', only_row = 4", "4", "from 1 to 3"),
        (
            TWO_BY_THREE,
            "",
            "clear = 'register', except_row = 1",
            "except_row",
            "a store that is no area",
        ),
        (
            TWO_BY_THREE,
            "",
            "shift = 'register', to = 'output', efficiency = 1.1",
            "1.1",
            "from 0.9 to 1",
        ),
        (
            TWO_BY_THREE,
            "stores.s = { holds = 'area', rows = 2 }",
            "from = 'photodiodes', to = 's'",
            "'s",
            "differ in their rows",
        ),
        (
            TWO_BY_THREE,
            "stores.s = { holds = 'line', rows = 2 }",
            "clear = 's'",
            "2",
            "has no `rows`",
        ),
        (TWO_BY_THREE, &trap("x = 2, y = 0"), "clear = 'output'", "2", "from 0 to 1"),
        (
            TWO_BY_THREE,
            &trap("x = 0, y = 0, store = 'register'"),
            "clear = 'output'",
            "'register",
            "an area store",
        ),
        (
            &shared,
            "",
            "shift = 'photodiodes', to = 'register'",
            "{",
            "outputs 1 and 2 share a section",
        ),
        (
            &shared,
            "",
            "from = 'register', to = 'register', outputs = [1], to_outputs = [1]",
            "[1]",
            "not among `outputs`",
        ),
        (THREE_PIXELS, SHUTTER, "clear = 'output'", "{", "only an area array has `shutter`"),
        (THREE_PIXELS, "stores.s = 'area'", "clear = 'output'", "'area", "only an area array has"),
    ] {
        let moves = format!(
            "step = {{ {step}, on = 'B rises' }}\n{}",
            ON_A.replace(" }", ", outputs = [1] }")
        );
        super::errors::assert_refused(array, &charge(keys, &moves), marked, words);
    }
    for (outputs, marked, words) in [
        ("[{ section = 2 }]", "[", "the bottom of section 1 has 0 outputs"),
        ("[{}, {}]", "[", "has 2 outputs with turn = 1"),
        ("[{}, { turn = 2, corner = 'bottom right' }]", "[", "is read from both sides"),
        ("[{ corner = 'botom left' }]", "'botom", "did you mean `bottom left`?"),
        ("17", "17", "from 1 to 16"),
    ] {
        super::errors::assert_refused(
            &format!("{TWO_BY_THREE}\noutputs = {outputs}"),
            &charge("", ON_A),
            marked,
            words,
        );
    }
}
