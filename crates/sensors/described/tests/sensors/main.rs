//! The shipped descriptions against their datasheets: with pins driven by hand, and by the core.

mod areas;
mod c12880ma;
mod ccd290;
mod ilx511;
mod kaf50100;
mod limits;
mod rehearsal;
mod tcd1304;
mod trace;

use std::sync::Arc;

use pixseq_described::Described;
use pixseq_described_sensors::DESCRIPTIONS;
use pixseq_sim::{Design, Sensor};
use pixseq_spec::{Seconds, Ticks};
use pixseq_testing::{Recording, defaults_of, passes, repository, with};

/// The sensor of the description `text`, with its defaults.
fn described(text: &str) -> Design {
    let sensor = Described::read("test.toml", text, &DESCRIPTIONS);
    defaults_of(&(Arc::new(sensor.unwrap_or_else(|error| panic!("{error}"))) as Arc<dyn Sensor>))
}

/// The shipped sensor `base`, extended by the lines `more`.
fn extended(base: &str, more: &str) -> Described {
    let text = format!("format = 1\nname = \"my_{base}\"\nbase = \"{base}\"\n{more}");
    Described::read("test.toml", &text, &DESCRIPTIONS).unwrap_or_else(|error| panic!("{error}"))
}

/// The shipped sensor `name`, with `changes`.
fn shipped(name: &str, changes: &[&str]) -> Design {
    let file = DESCRIPTIONS.iter().find(|(file, _)| file.starts_with(name));
    with(&described(file.unwrap().1), changes)
}

/// The description that the manual's page on the sensor `name` shows.
fn variant(name: &str) -> Design {
    let page = std::fs::read_to_string(repository(&format!("docs/{name}.md"))).unwrap();
    let (_, rest) = page.split_once("```toml\n").unwrap();
    described(rest.split_once("```").unwrap().0)
}

/// The instants at which `port` goes to `level` in a `recording`.
fn edges(recording: &Recording, port: &str, level: u128) -> Vec<Ticks> {
    recording.of(port).into_iter().filter(|edge| edge.1 == level).map(|edge| edge.0).collect()
}

/// The time between the last two of `instants`.
fn last_period(design: &Design, instants: &[Ticks]) -> Seconds {
    let [.., earlier, later] = *instants else { panic!("fewer than two edges") };
    design.plan.clock.duration(later - earlier)
}

#[test]
fn each_of_one_line_is_under_150_lines() {
    for (name, text) in DESCRIPTIONS.into_iter().filter(|(_, text)| !text.contains("\nrows =")) {
        assert!(text.lines().count() < 150, "{name} has {}", text.lines().count());
    }
}

#[test]
fn each_comes_back_exact() {
    for (name, pixels, cells) in
        [("tcd1304", 3648, 3694), ("ilx511", 2048, 2086), ("c12880ma", 288, 288)]
    {
        let last_pixel = format!("window.x={}", pixels - 1);
        for (changes, count) in [
            (&[][..], pixels),
            (&["control=fixed"], pixels),
            (&["window.x=101", "window.width=50"], 50),
            (&[&last_pixel, "window.width=1"], 1),
            (&["dark_cells=keep"], cells),
            (&["trigger=edge"], pixels),
            (&["exposure=9ms", "frame_period=40ms"], pixels),
        ] {
            let design = shipped(name, &[&["clock=20MHz"], changes].concat());
            let line = passes(&design, 2).image.unwrap().pixels;
            assert_eq!(line.len(), count, "{name} with {changes:?}");
            assert!(line.iter().any(|&code| code != 0), "{name} with {changes:?}");
        }
    }
}

#[test]
fn only_the_datasheets_figures_are_stated_as_its() {
    let figures = |design: &Design| {
        let channel = design.sensor.channels(&design.plan).remove(0);
        [channel.gain, channel.read_noise, channel.full_well].map(|it| it.value.map(f64::round))
    };
    let caveat = |design: &Design| design.plan.sensor.caveat.clone().unwrap();
    assert_eq!(figures(&shipped("c12880ma", &[])), [50.0, 36.0, 86_000.0].map(Some));
    for name in ["tcd1304", "ilx511"] {
        let design = shipped(name, &[]);
        assert_eq!(figures(&design), [None; 3]);
        assert!(caveat(&design).contains("The model's gain, full well, read noise"));
    }
    let measured =
        described("format = 1\nname = \"mine\"\nbase = \"tcd1304\"\ncharge.gain = \"4 uV\"");
    assert_eq!(figures(&measured), [Some(4.0), None, None]);
    assert!(caveat(&measured).contains("The model's full well, read noise"));
}
