//! Raw and single gains, the reference input, the temperature, and each column's trim.

use std::sync::Arc;

use pixseq_model::{Realism, Scene};
use pixseq_sim::{Design, Options, Picture, Standard, simulate};
use pixseq_testing::{Bench, Recording, damaged, passes, seeds, with};
use rand::prelude::*;
use tempfile::NamedTempFile;

use crate::{design, refusal, words};

const HEADS: &str = "column,high_offset,low_offset,high_scale\n";
/// Table I: codes for each electron.
const GAINS: [f64; 2] = [1.4325, 0.0475];

fn trimmed(design: &Design, text: impl AsRef<[u8]>) -> Result<Design, pixseq_plan::Refusal> {
    let file = NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    design.with(&[format!("merge.columns={}", file.path().display())])
}

/// What `design` takes of an even light of so many `electrons`.
fn flat(design: &Design, electrons: f32, realism: Realism) -> Picture {
    let scene = Arc::new(Scene::new(1920, 1080, vec![electrons; 1920 * 1080]));
    let verdict = simulate(design, Options { realism, ..Options::new(scene) }, 1).unwrap();
    assert_eq!(verdict.failures(), [""; 0]);
    design.cut(&verdict.image.unwrap(), design.plan.window)
}

fn columns(picture: &Picture) -> Vec<Vec<f64>> {
    let width = picture.width as usize;
    let column = |x| picture.pixels.iter().skip(x).step_by(width).map(|&it| it.into()).collect();
    (0..width).map(column).collect()
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

#[test]
fn each_choice_of_gains_gives_the_papers_codes() {
    let [high, low] = GAINS.map(|gain| (1000.0 * gain).round() as u16);
    for (change, halves) in [
        ("gains=raw", &[100 + high, 100 + low][..]),
        ("gains=high", &[256 + high]),
        ("gains=low", &[256 + low]),
    ] {
        let picture = flat(&design(&[change]), 1000.0, Realism::Ideal);
        let row = Vec::from_iter(halves.iter().flat_map(|&code| [code; 16]));
        assert_eq!(picture.pixels, row.repeat(6), "{change}");
        for mode in ["mode=rolling", "mode=global"] {
            passes(&design(&[change, mode, "window.width=1920", "window.height=2"]), 3);
        }
    }
    // The high gain alone goes past the crossover, to its top code.
    assert_eq!(flat(&design(&["gains=high"]), 2000.0, Realism::Ideal).pixels[0], 256 + 2047 - 100);
    let short = ["gains=raw", "window.width=1920", "timing.t_line=967 ticks"];
    assert!(refusal(&short).contains("take 968 ticks"));
}

#[test]
fn the_reference_input_takes_the_pixels_place() {
    for (input, electrons) in [("column_input=dark", 0.0), ("column_input=bright", 800.0)] {
        let picture = flat(&design(&[input]), 20_000.0, Realism::Ideal);
        assert_eq!(picture.pixels, [256 + (electrons * GAINS[0]).round() as u16; 96]);
    }
}

#[test]
fn the_extras_reach_the_sensors_registers() {
    for (change, bits) in
        [("extras=on", 0), ("column_input=bright", 0x20), ("gains=low", 0x40), ("gains=high", 0x80)]
    {
        let words = words(&Recording::of_run(&design(&[change]), 1));
        assert_eq!((words.len(), words[0]), (12, 0x01_0006 | bits), "{change}");
        assert_eq!([words[5], words[11]], [0x86_0000; 2]);
    }
    for (changes, complaint) in [
        (&["gains=raw", "extras=off"][..], "this gains needs extras"),
        (&["column_input=dark", "map.reference=none"], "needs map.reference"),
        (&["map.temperature=0x05[3:0]"], "register 0x05, which the map also writes"),
        (&["map.temperature=6[15:0], 7[0]"], "17 bits, more than the limit of 16"),
        (&["extras=on", "map.fast_tx1=0x01[7]"], "both use bit 7"),
    ] {
        assert!(refusal(changes).contains(complaint), "{}", refusal(changes));
    }
}

#[test]
fn the_temperature_is_read_at_start_up_and_between_frames_on_demand() {
    for changes in [
        &["extras=on"][..],
        &["map.temperature=0x30[2:0], 0x22[15:9]", "spi.first_bit=lsb", "spi.read_back=off"],
    ] {
        let design = design(changes);
        let mut bench = Bench::running(&design);
        // The model is at 26 °C.
        assert_eq!(bench.read("temperature").unwrap(), 299);
        bench.write("read_temperature", 1).unwrap();
        assert!(bench.wait_for("spi_cs_n", 0, Bench::patience(&design)).unwrap());
        assert_eq!(["configured", "temperature"].map(|it| bench.read(it).unwrap()), [0, 299]);
        (0..3).for_each(|_| bench.expect_frame(&design));
    }
    let design = design(&["extras=on", "spi.read_back=off"]);
    let mut bench = Bench::running(&design);
    bench.disconnect("spi_miso").unwrap();
    bench.write("read_temperature", 1).unwrap();
    bench.stop(&design);
    assert_eq!(bench.read("temperature").unwrap(), 0);
}

fn random_trims(rng: &mut StdRng) -> String {
    let line = |column| {
        let (high, low) = (rng.random_range(0.0..350.0), rng.random_range(37.0..163.0));
        format!("{column},{high:.2},{low:.3},{:.4}\n", rng.random_range(0.01..1.99))
    };
    HEADS.to_owned() + &(0..1920).map(line).collect::<String>()
}

#[test]
fn any_trims_give_the_manuals_formula_and_change_between_frames() {
    let mut rng = StdRng::seed_from_u64(0);
    let wide = design(&["extras=on", "window.width=1920", "window.height=3", "map.block_origin=4"]);
    let (mut bench, mut old) = (Bench::running(&wide), wide.clone());
    for changes in [
        &[][..],
        &["window.x=1872", "window.width=48"],
        &["gains=high"],
        &["gains=low"],
        &["mode=global"],
        &["gains=raw"],
        &["merge.crossover=700"],
    ] {
        let new = trimmed(&with(&wide, changes), random_trims(&mut rng)).unwrap();
        passes(&with(&new, &["control=fixed"]), 1);
        bench.apply(&new);
        let frames = bench.stop(&new);
        assert!(frames.iter().all(|frame| bench.is_of(&old, frame) || bench.is_of(&new, frame)));
        bench.set("run", 1).unwrap();
        let frame = bench.next_frame(&new);
        assert!(bench.is_of(&new, &frame) && !bench.is_of(&old, &frame), "{changes:?}");
        assert_eq!(bench.read("table_checksum").unwrap() as u32, new.plan.table_checksum());
        old = new;
    }
}

#[test]
fn a_table_of_too_few_words_or_too_many_is_not_used() {
    let design = trimmed(&design(&[]), HEADS.to_owned() + "3,90,110,1.1\n").unwrap();
    let mut bench = Bench::running(&design);
    for (words, status) in [(1919, [0, 0]), (1921, [0, 1])] {
        let table = pixseq_plan::Table { words: vec![77; words], ..design.plan.tables[0].clone() };
        bench.write_tables(&[table]).unwrap();
        assert_eq!(["table_staged", "table_overflow"].map(|it| bench.read(it).unwrap()), status);
        bench.write("commit", 1).unwrap();
        assert!(bench.stop(&design).iter().all(|frame| bench.is_of(&design, frame)));
        bench.set("run", 1).unwrap();
        bench.expect_frame(&design);
    }
}

#[test]
fn a_file_that_cannot_be_meant_is_refused_at_its_line() {
    for (lines, place, complaint) in [
        ("1920,100,100,1\n", ":2:", "from 0 to 1919"),
        ("0,100,100,1\n\n# again\n0,100,100,1\n", ":5:", "column 0 has a trim already"),
        ("0,100,100\n", ":2:", "3 values, and not 4"),
        ("0,nan,100,1\n", ":2:", "high_offset = \"nan\""),
        ("0,100,170,1\n", ":2:", "low_offset = 170 is outside 36.0625 to 163.9375"),
        ("0,100,100,2\n", ":2:", "high_scale = 2 is outside"),
        ("", "", "has no column"),
    ] {
        let refusal = trimmed(&design(&[]), HEADS.to_owned() + lines).err().unwrap().to_string();
        assert!(refusal.contains(place) && refusal.contains(complaint), "{refusal}");
    }
    let table = |text: &str| trimmed(&design(&[]), text).map(|design| design.plan.tables);
    let other_form = "# mine\rLow_Offset;note;high_offset;high_scale;column\r90;hot;120;1.5;3\r";
    assert_eq!(table(other_form).unwrap(), table(&format!("{HEADS}3,120,90,1.5\n")).unwrap());
    assert!(
        table("column,high_offset\n0,100\n").unwrap_err().to_string().contains("four headings")
    );
    let some = trimmed(&design(&[]), HEADS.to_owned() + "0,100,100,1\n").unwrap();
    assert!(some.plan.warnings[0].message.contains("no trim for 15 of the window's columns"));

    let (mut rng, design) = (StdRng::seed_from_u64(1), design(&[]));
    let sample = HEADS.to_owned() + "0,99.5,101.25,1.01\n1,80,90,0.9\n";
    for _ in 0..seeds(300) {
        _ = trimmed(&design, damaged(&sample, &mut rng)).map_err(|refusal| refusal.to_string());
    }
}

/// One realistic part.
const PART: Realism = Realism::Realistic { seed: 0 };

/// The file that `standard` makes of the file `before`, in a light of so many `electrons`.
fn calibrated(
    design: &Design,
    standard: Standard,
    before: Option<&str>,
    electrons: f32,
) -> anyhow::Result<String> {
    let before =
        before.map(|text| pixseq_plan::Attachment::decode("before".into(), text.as_bytes()));
    let mut means = |raw: &Design, rows| {
        assert!(raw.plan.lines >= rows);
        Ok(columns(&flat(raw, electrons, PART)).iter().map(|column| mean(column)).collect())
    };
    let calibrator = design.sensor.calibrator().unwrap();
    Ok(calibrator.measure(design, standard, before.map(Result::unwrap).as_ref(), &mut means)?.0)
}

/// Of a flat of 1400 electrons: the columns in which most pixels have one value, and the rms of the
/// columns' means as a share of the shot noise. Nothing is taken off for the noise of those means.
fn clamped_and_pattern(design: &Design) -> (usize, f64) {
    let columns = columns(&flat(design, 1400.0, PART));
    let is_clamped = |column: &&Vec<f64>| {
        let mut sorted = column.to_vec();
        sorted.sort_by(f64::total_cmp);
        sorted.chunk_by(|a, b| a == b).any(|same| same.len() > column.len() / 3)
    };
    let means = Vec::from_iter(columns.iter().map(|column| mean(column)));
    let level = mean(&means);
    let pattern = mean(&Vec::from_iter(means.iter().map(|it| (it - level).powi(2)))).sqrt();
    (columns.iter().filter(is_clamped).count(), pattern / (1400_f64.sqrt() * GAINS[0]))
}

#[test]
fn a_calibrated_flat_has_no_clamped_column_and_no_pattern() {
    let whole = design(&["extras=on", "window.y=0", "window.width=1920", "window.height=1080"]);
    let (clamped, pattern) = clamped_and_pattern(&whole);
    assert!(clamped > 200 && pattern > 3.0, "{clamped}, {pattern}");

    // The reference input needs no cover over the sensor.
    let by_reference = calibrated(&whole, Standard::Reference, None, 5000.0).unwrap();
    let offsets = calibrated(&whole, Standard::Dark, None, 0.0).unwrap();
    let by_light = calibrated(&whole, Standard::Light, Some(&offsets), 700.0).unwrap();
    for text in [by_reference, by_light] {
        let (clamped, pattern) = clamped_and_pattern(&trimmed(&whole, text).unwrap());
        println!("{clamped} clamped columns, and a pattern of {pattern:.3} of the shot noise");
        assert!(clamped == 0 && pattern < 0.1);
    }
}

#[test]
fn a_calibration_in_the_wrong_light_is_refused() {
    let narrow = design(&["extras=on", "window.height=256"]);
    let offsets = calibrated(&narrow, Standard::Dark, None, 0.0).unwrap();
    // The least and the most light that the manual allows.
    for electrons in [250.0, 900.0] {
        calibrated(&narrow, Standard::Light, Some(&offsets), electrons).unwrap();
    }
    for (standard, before, electrons, complaint) in [
        (Standard::Dark, None, 500.0, "keep light out"),
        (Standard::Light, None, 700.0, "--from dark first"),
        (Standard::Light, Some(&*offsets), 50.0, "use more light"),
        (Standard::Light, Some(&*offsets), 1400.0, "use less light"),
    ] {
        let error = calibrated(&narrow, standard, before, electrons).unwrap_err().to_string();
        assert!(error.contains(complaint), "{error}");
    }
}
