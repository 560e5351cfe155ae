//! What the tests of the two area CCDs share, and those that suit both.

use std::ops::Range;
use std::sync::Arc;

use pixseq_described::Described;
use pixseq_described_sensors::DESCRIPTIONS;
use pixseq_model::Scene;
use pixseq_plan::Document;
use pixseq_sim::{Design, Options, Picture, Registry, Sensor, Verdict, simulate};
use pixseq_spec::Window;
use pixseq_testing::{Trials, defaults_of, name, with};

use crate::shipped;

pub const BLACK: u16 = 500;

/// Electrons that tell each pixel from those near it and from its mirror image, and that leave room
/// for the sum of a bin.
pub fn electrons(x: u32, y: u32) -> u16 {
    (1 + (7 * x + 131 * y) % 1999) as u16
}

/// That scene, for `design`'s array.
pub fn scene(design: &Design) -> Arc<Scene> {
    let (width, height) = design.plan.field_of_view;
    let rows = (0..height).flat_map(|y| (0..width).map(move |x| f32::from(electrons(x, y))));
    Arc::new(Scene::new(width, height, rows.collect()))
}

/// The verdict on one frame of `design` in front of `scene`, and its picture. One code is an electron.
pub fn take(design: &Design, scene: &Arc<Scene>) -> (Verdict, Picture) {
    let design = with(design, &[format!("adc.black_level={BLACK}")]);
    let mut verdict = simulate(&design, Options::new(Arc::clone(scene)), 1).unwrap();
    let picture = design.cut(&verdict.image.take().unwrap(), design.plan.window);
    (verdict, picture)
}

/// The picture of `design` must be the sums of `window`'s bins, with the black level in so many more
/// columns and rows.
#[track_caller]
pub fn assert_shows(
    design: &Design,
    scene: &Arc<Scene>,
    window: Window,
    bin: (u32, u32),
    more: (u32, u32),
) {
    let (verdict, picture) = take(design, scene);
    assert_eq!(verdict.failures(), [""; 0], "{}", name(design));
    let (width, height) = (window.width / bin.0, window.height / bin.1);
    assert_eq!(
        (picture.width, picture.height),
        (width + more.0, height + more.1),
        "{}",
        name(design)
    );
    let span = |first: u32, at: u32, size: u32| -> Range<u32> {
        first + at * size..first + (at + 1) * size
    };
    for (index, &code) in (0..).zip(&picture.pixels) {
        let (x, y) = (index % picture.width, index / picture.width);
        let rows = span(window.y, y, bin.1).filter(|_| x < width && y < height);
        let sum: u16 =
            rows.flat_map(|y| span(window.x, x, bin.0).map(move |x| electrons(x, y))).sum();
        assert_eq!(code, BLACK + sum, "({x}, {y}) of {}", name(design));
    }
}

/// The keys for a `window`, its `bin` and its `overscan`.
pub fn keys(window: Window, bin: (u32, u32), overscan: (u32, u32)) -> Vec<String> {
    let keys = [
        ("window.x", window.x),
        ("window.y", window.y),
        ("window.width", window.width),
        ("window.height", window.height),
        ("binning.x", bin.0),
        ("binning.y", bin.1),
        ("overscan.x", overscan.0),
        ("overscan.y", overscan.1),
    ];
    keys.map(|(key, value)| format!("{key}={value}")).into()
}

/// The shipped sensor `name` with a few cells and rows, and with short times.
pub fn short(name: &str) -> Design {
    crate::described(&Trials::short_description(name).unwrap())
}

/// The description `text`, with `from` changed to `to` in its waveforms and sequences.
pub fn miswired(text: &str, changes: &[(&str, &str)]) -> Described {
    let (start, end) = (text.find("\n[waveforms]").unwrap(), text.find("\n[modes]").unwrap());
    let change = |drive: String, (from, to): &(&str, &str)| {
        assert!(drive.contains(from), "{from}");
        drive.replace(from, to)
    };
    let drive = changes.iter().fold(text[start..end].to_owned(), change);
    let text = [&text[..start], &drive, &text[end..]].concat();
    Described::read("test.toml", &text, &[]).unwrap_or_else(|error| panic!("{error}"))
}

/// The defaults of `sensor`, which is planned although it may break a rule.
pub fn unchecked(sensor: Described) -> Design {
    defaults_of(&(Arc::new(sensor.unchecked()) as _))
}

/// Each case is a rule, a part of the drive, and what that becomes so as to break the rule. No rule
/// of the shipped sensor `name` may lack a case.
pub fn assert_each_rule_is_broken(name: &str, clock: &str, cases: &[(&str, &str, &str)]) {
    let text = DESCRIPTIONS.iter().find(|(file, _)| file.starts_with(name)).unwrap().1;
    let mut failures = Vec::new();
    for &(rule, from, to) in cases {
        let sensor: Arc<dyn Sensor> = Arc::new(miswired(text, &[(from, to)]));
        let mut document = Document::of_sensor(name);
        document.set(&format!("clock={clock}")).unwrap();
        let refusal = Design::new(&Registry::new(vec![sensor]), &document).err();
        let words = refusal.map(|refusal| refusal.to_string()).unwrap_or_default();
        if !words.contains(&format!("breaks the rule `{rule}`")) {
            failures.push(format!("{rule}: {words}"));
        }
    }
    assert_eq!(failures, [""; 0]);
    for rule in shipped(name, &[]).sensor.rules().unwrap().rules {
        assert!(cases.iter().any(|case| case.0 == rule.name), "no case breaks {}", rule.name);
    }
}

#[test]
fn every_window_that_is_accepted_is_exact_and_one_of_whole_bins_in_one_section_is_accepted() {
    use rand::prelude::*;
    let mut rng = StdRng::seed_from_u64(18);
    // The columns and rows of one section.
    for (name, change, section) in [
        ("kaf50100", "outputs=4", (12, 12)),
        ("kaf50100", "outputs=2", (12, 12)),
        ("ccd290", "outputs=16", (4, 6)),
    ] {
        let base = with(&short(name), &[change]);
        let (scene, (columns, rows), mut accepted) = (scene(&base), base.plan.field_of_view, 0);
        for _ in 0..60 {
            let mut axis = |size: u32, section: u32| {
                let bin = rng.random_range(1..=4);
                let most = (size / bin).min(if rng.random() { 2 } else { size });
                let length = bin * rng.random_range(1..=most);
                let start = rng.random_range(0..=size - length);
                let sections = (start + length).div_ceil(section) - start / section;
                (start, length, bin, *[0, 0, 1, 3].choose(&mut rng).unwrap(), sections)
            };
            let (x, y) = (axis(columns, section.0), axis(rows, section.1));
            let window = Window { x: x.0, y: y.0, width: x.1, height: y.1 };
            match base.with(&keys(window, (x.2, y.2), (x.3, y.3))) {
                Ok(design) => {
                    assert_shows(&design, &scene, window, (x.2, y.2), (x.3 * x.4, y.3 * y.4));
                    accepted += 1;
                }
                Err(refusal) => {
                    assert!(x.2 > 1 && x.4 > 1 || y.2 > 1 && y.4 > 1, "{refusal}");
                    assert!(
                        refusal.to_string().contains("does not give each output whole bins"),
                        "{refusal}"
                    );
                }
            }
        }
        assert!(accepted >= 20, "{accepted} of {name}");
    }
}

#[test]
fn a_dark_frame_holds_only_the_black_level() {
    for name in ["kaf50100", "ccd290"] {
        let design = with(&short(name), &["mode=dark"]);
        let (verdict, picture) = take(&design, &scene(&design));
        assert_eq!(verdict.failures(), [""; 0]);
        assert!(picture.pixels.len() > 200 && picture.pixels.iter().all(|&code| code == BLACK));
    }
}

#[test]
fn a_whole_array_loses_the_part_of_a_bin_at_its_edges() {
    for (name, bin, window) in [
        ("kaf50100", 3, Window { x: 2, y: 0, width: 8172, height: 6132 }),
        ("kaf50100", 8, Window { x: 0, y: 0, width: 8176, height: 6128 }),
        ("ccd290", 3, Window { x: 0, y: 2, width: 9216, height: 9228 }),
    ] {
        let design = shipped(name, &[&format!("binning.x={bin}"), &format!("binning.y={bin}")]);
        assert_eq!(design.plan.window, window);
    }
}

#[test]
fn the_largest_bin_is_exact() {
    for name in ["kaf50100", "ccd290"] {
        let window = Window { x: 0, y: 0, width: 64, height: 64 };
        let design =
            with(&shipped(name, &["adc.full_scale=512V"]), &keys(window, (64, 64), (0, 0)));
        let (verdict, picture) = take(&design, &scene(&design));
        assert_eq!((verdict.failures(), picture.pixels.len()), (vec![], 1));
        assert!((2 * BLACK..u16::MAX).contains(&picture.pixels[0]));
    }
}

#[test]
fn a_bin_that_cannot_be_made_is_refused_with_a_way_out() {
    for (name, changes, words) in [
        ("kaf50100", "window.x=4081 window.width=16 binning.x=4", "use window.x = 4080"),
        ("kaf50100", "window.width=10 binning.x=4", "use 8 or 12"),
        ("kaf50100", "window.y=6130 binning.y=4", "is more than the window's 2 rows"),
        ("kaf50100", "binning.y=65", "outside 1 to 64"),
        ("kaf50100", "outputs=3", "4, 2"),
        ("kaf50100", "dark_cells=keep window.x=1", "delivers the whole line"),
        ("ccd290", "binning.x=5", "use a binning that divides 1152"),
    ] {
        let refusal = shipped(name, &[]).with(&Vec::from_iter(changes.split(' '))).err().unwrap();
        assert!(refusal.to_string().contains(words), "{refusal}");
    }
}

#[test]
#[ignore = "slow"]
fn a_full_frame_of_each_is_exact() {
    for (name, change) in
        [("kaf50100", "outputs=4"), ("kaf50100", "outputs=2"), ("ccd290", "outputs=16")]
    {
        let design = shipped(name, &[change]);
        let (width, height) = if name == "ccd290" { (9216, 9232) } else { (8176, 6132) };
        assert_shows(
            &design,
            &scene(&design),
            Window { x: 0, y: 0, width, height },
            (1, 1),
            (0, 0),
        );
    }
}
