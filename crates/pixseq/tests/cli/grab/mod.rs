//! `grab`, `device` and the library's camera, against a board in software.

mod decoder;
mod faults;
mod first_light;
mod library;
pub mod mock;
mod outputs;
#[cfg(feature = "outside-tools")]
mod readers;
mod registers;
mod serial;
mod strips;

use std::collections::BTreeMap;
use std::io::BufReader;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;
use sim::Design;

use crate::process::Process;
use crate::{Desk, design};
use mock::{Board, Mock, Way, film};

const WAYS: [Way; 3] = [Way::Udp, Way::Ftdi, Way::Serial];

/// A configuration whose frames are a few packets, and slow enough for every link.
const SMALL: &str = "sensor = 'mt9m413'\nexposure = '1 ms'\nframe_period = '100 ms'\n\
                     window = { x = 3, y = 5, width = 211, height = 24 }\n";

fn parsed(config: &str) -> Design {
    let document = pixseq_plan::Document::parse("camera.toml", config.as_bytes()).unwrap();
    Design::new(&crate::REGISTRY, &document).unwrap()
}

/// A desk with [`SMALL`] as `camera.toml`, and a board that runs it.
fn small(way: Way, changes: impl FnOnce(&mut Board)) -> (Desk, Mock) {
    let desk = Desk::new();
    desk.write("camera.toml", SMALL);
    (desk, Mock::new(&parsed(SMALL), way, changes))
}

/// A board that sends the frame which `design`'s own core takes of the scene `noise`.
fn filmed(design: &Design, way: Way) -> Mock {
    let bytes = film::packed(design, &film::beats(design), false);
    Mock::new(design, way, |board| board.film = film::repeated(bytes))
}

/// Small designs of every sensor, with the changes that make them, and every kind of stream.
fn streams(desk: &Desk) -> Vec<(&'static str, Vec<String>)> {
    desk.write("stars.csv", "name,x,y,width,height\na,238,20,5,3\nb,241,21,9,4\nc,1500,4000,3,3\n");
    let regions = format!("scrub=global regions={}", desk.path("stars.csv").display());
    let streams = [
        ("cis113", &*regions),
        (
            "cis113",
            "scrub=global window.x=230 window.width=800 window.y=7 window.height=3 adc.bits=14",
        ),
        ("cis115", "window.x=5 window.width=801 window.height=3 adc.bits=12"),
        ("kli2113", "window.x=10 window.width=40 window.height=5 mode=summing"),
        ("kli2113", "window.width=9 window.height=4 model.direction=reverse"),
        (
            "mt9m413",
            "window.x=101 window.y=51 window.width=23 window.height=7 window.row_step=3 model.filter=bayer",
        ),
        ("scmos1080", "window.width=32 window.height=3 mode=global"),
        ("scmos1080", "window.width=16 window.height=3 gains=raw"),
        ("kli2113", "window.width=9 window.height=2 encoder.input=quadrature"),
    ];
    streams
        .map(|(sensor, changes)| (sensor, changes.split(' ').map(str::to_owned).collect()))
        .into()
}

fn changed(sensor: &str, changes: &[String]) -> Design {
    design(sensor, &[]).with(changes).unwrap()
}

/// Waits for `is_so`, which must come true within half a minute.
#[track_caller]
fn eventually(mut is_so: impl FnMut() -> bool) {
    let started = Instant::now();
    while !is_so() {
        assert!(started.elapsed() < Duration::from_secs(30), "it never came true");
        std::thread::sleep(Duration::from_millis(5));
    }
}

impl Process {
    /// The exit status and the report of a `grab`.
    fn finish(mut self) -> (i32, Value) {
        let report =
            serde_json::from_reader(BufReader::new(self.0.stdout.take().unwrap())).unwrap();
        (self.0.wait().unwrap().code().unwrap(), report)
    }
}

impl Desk {
    fn start_grab(&self, mock: &Mock, arguments: &str) -> Process {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pixseq"));
        command.args(["grab", "--json", "--port", &mock.port]).args(arguments.split(' '));
        command.current_dir(&self.0).stdout(Stdio::piped()).stderr(Stdio::null());
        Process(command.spawn().unwrap())
    }

    /// The report of a `grab` from `mock`, which must end with `status`.
    #[track_caller]
    fn grab(&self, mock: &Mock, arguments: &str, status: i32) -> Value {
        let (own, report) = self.start_grab(mock, arguments).finish();
        assert_eq!(own, status, "{arguments}: {report:#}");
        report
    }

    /// The pixels of the image `name`, and the numbers in its header.
    #[track_caller]
    fn image(&self, name: &str) -> (Vec<f32>, BTreeMap<String, f64>) {
        let (picture, numbers) = pixseq_image::read_with_numbers(&self.path(name)).unwrap();
        (picture.values, numbers)
    }

    /// The board's numbers of the frames that `report` lists. Each must be exactly the frame of its
    /// number from a [`small`] board.
    #[track_caller]
    fn exact_frames(&self, report: &Value) -> Vec<u32> {
        let check = |name: &Value| {
            let (pixels, header) = self.image(name.as_str().unwrap());
            let [frame, left, top, width, height] =
                ["BRDFRAME", "XORGSUBF", "YORGSUBF", "NAXIS1", "NAXIS2"]
                    .map(|key| header[key] as u32);
            let code =
                |at: u32| film::numbered_code(frame, left + at % width, top + at / width) as f32;
            assert!(pixels.into_iter().eq((0..width * height).map(code)), "{name} is wrong");
            frame
        };
        report["files"].as_array().unwrap().iter().map(check).collect()
    }
}

#[test]
fn every_stream_gives_what_sim_gives() {
    let desk = Desk::new();
    for (index, (sensor, changes)) in streams(&desk).into_iter().enumerate() {
        let mock = filmed(&changed(sensor, &changes), WAYS[index % 3]);
        let config = format!("{sensor} --set {}", changes.join(" --set "));
        let is_raw = config.contains("gains=raw");
        let files = |name: &str| match is_raw {
            true => format!("--cutouts {name}.fits"),
            false => format!("--cutouts {name}.fits --flux {name}.csv"),
        };
        if is_raw {
            desk.refuses(&format!("sim {config} --flux raw.csv"), 2, &["cannot add up raw gains"]);
        }
        desk.ok(&format!("sim {config} --scene noise {}", files("sim")));
        desk.grab(&mock, &format!("{config} {}", files("grab")), 0);
        // Only the first header and the times differ.
        let [simulated, grabbed] = ["sim", "grab"].map(|name| {
            let file = std::fs::read(desk.path(&format!("{name}.fits"))).unwrap();
            let blocks = file.chunks(2880).skip_while(|block| !block.starts_with(b"XTENSION"));
            let flux = if is_raw { String::new() } else { desk.read(&format!("{name}.csv")) };
            let untimed = |line: &str| Vec::from_iter(line.split(',').skip(2).take(8)).join(",");
            let untimed = flux.lines().map(untimed);
            (blocks.collect::<Vec<_>>().concat(), untimed.collect::<Vec<_>>())
        });
        assert!(simulated.0.len() >= 2 * 2880 && simulated == grabbed, "{config}");
    }
}

#[test]
fn the_label_of_every_mode_is_accepted() {
    for sensor in crate::REGISTRY.iter().map(|sensor| sensor.facts()) {
        for mode in &sensor.modes {
            let design = design(&sensor.name, &[&format!("mode={}", mode.name)]);
            let mock = Mock::new(&design, Way::Udp, |_| {});
            assert_eq!(pixseq::Camera::open(&mock.port).unwrap().sensor(), sensor.name);
        }
    }
}

#[test]
fn a_series_is_exact_and_in_order_on_every_link() {
    for way in WAYS {
        let (desk, mock) = small(way, |board| board.frame = u32::from(u16::MAX) - 3);
        let report = desk.grab(&mock, "--frames 12 -o night/a.fits", 0);
        assert_eq!(report["files"][11], "night/a-0012.fits");
        let frames = desk.exact_frames(&report);
        assert_eq!(frames, Vec::from_iter(frames[0]..frames[0] + 12), "{way:?}");
        assert!(report["rate_bytes_s"].as_f64().unwrap() > 0.0 && mock.board().watch.is_none());
    }
}

#[test]
fn a_design_with_fixed_settings_gives_frames_and_a_status() {
    let (desk, mock) = small(Way::Udp, |board| board.has_registers = false);
    assert_eq!(desk.exact_frames(&desk.grab(&mock, "camera.toml -o a.fits", 0)).len(), 1);
    assert_eq!(
        desk.json(&format!("device --port {} status", mock.port))["link"]["kind"],
        "ethernet"
    );
    desk.refuses(&format!("device --port {} stop", mock.port), 1, &["control = \"fixed\""]);
}

#[test]
fn the_test_pattern_needs_no_power_and_no_label_and_one_wrong_bit_fails_it() {
    let desk = Desk::new();
    for sensor in crate::sensors() {
        let design = design(sensor, &[]);
        let good = film::pattern(&design);
        let mut bad = good.clone();
        bad[good.len() / 2 + 1] ^= 0x10;
        let mock = Mock::new(&design, Way::Ftdi, |board| {
            (board.state, board.is_labelled, board.film) = (1, false, film::repeated(good));
        });
        mock.board().depth = 12;
        let report = desk.grab(&mock, "--test-pattern --frames 3", 0);
        assert!(report["frames"] == 3 && report["board_rate_bytes_s"].as_f64().unwrap() > 1e3);
        mock.board().film = film::repeated(bad);
        let report = desk.grab(&mock, "--test-pattern --wait 100ms", 1);
        let loss = report["first_loss"].as_str().unwrap();
        assert!(report["frames"] == 0 && loss.contains("32) of the test pattern is"), "{loss}");
    }
}
