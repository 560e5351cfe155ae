//! What `grab` writes.

use std::io::Read;
use std::process::{ChildStdout, Command, Stdio};
use std::time::Duration;

use super::mock::{Mock, Way, film};
use super::{Process, SMALL, eventually, parsed, small};

/// Makes `mock` send frames whose pixel at a column and row has `code`, which is told the frame.
fn show(mock: &Mock, code: fn(u32, u32, u32) -> u32) {
    mock.board().film =
        Box::new(move |frame, label| film::painted(label, |x, y| code(frame, x, y)));
}

#[test]
fn a_png_has_the_pixels_of_a_fits_file() {
    let (desk, mock) = small(Way::Udp, |_| {});
    show(&mock, |_, x, y| x + y);
    ["a.png", "a.fits"].iter().for_each(|name| _ = desk.grab(&mock, &format!("-o {name}"), 0));
    desk.grab(&mock, "--stretch -o b.png", 0);
    let stretched = desk.image("b.png").0;
    assert_eq!([stretched[0], stretched[211 * 24 - 1]], [0.0, 65_535.0]);
    let (pixels, header) = desk.image("a.fits");
    assert!(pixels[1] == 9.0 && pixels == desk.image("a.png").0);
    assert_eq!(
        ["EXPTIME", "XORGSUBF", "YORGSUBF", "XBINNING"].map(|key| header[key]),
        [1e-3, 3.0, 5.0, 1.0]
    );
}

#[test]
fn an_averaged_dark_and_flat_take_the_sensors_flaws_off() {
    let (desk, mock) = small(Way::Udp, |_| {});
    // Each pixel has an offset, and odd rows are three times as sensitive as even ones.
    show(&mock, |frame, x, _| x % 50 + frame % 2);
    desk.grab(&mock, "--frames 4 --average -o dark.fits", 0);
    let (dark, header) = desk.image("dark.fits");
    assert_eq!((dark[0], header["NCOMBINE"]), (3.5, 4.0));

    show(&mock, |frame, x, _| x % 50 + frame % 2 * 2);
    desk.grab(&mock, "--frames 2 --average -o dark.fits", 0);
    show(&mock, |_, x, y| x % 50 + 1 + 200 * (1 + y % 2 * 2));
    desk.grab(&mock, "--frames 2 --average --dark dark.fits -o flat.fits", 0);
    show(&mock, |_, x, y| x % 50 + 1 + x * (1 + y % 2 * 2));
    desk.grab(&mock, "--dark dark.fits --flat flat.fits -o a.fits --flux a.csv", 0);
    let even = (0..211 * 24).map(|at| 2.0 * (3 + at % 211) as f32);
    assert!(desk.image("a.fits").0.into_iter().eq(even.clone()));
    assert!(desk.read("a.csv").contains(&format!(",{},426,", even.sum::<f32>())));
}

#[test]
fn what_cannot_be_done_is_refused_before_any_file_is_touched() {
    let (desk, mock) = small(Way::Udp, |_| {});
    desk.ok("sim camera.toml --set window.width=8 --image narrow.fits");
    desk.ok("sim camera.toml --set window.x=4 --image moved.fits");
    desk.ok("sim camera.toml --scene dark --image black.fits");
    desk.ok("sim camera.toml --image b-0001.fits");
    for (arguments, status, words) in [
        ("-o a.jpg", 2, "--output \"a.jpg\" must end in .png or .fits"),
        ("--cutouts a.png", 2, "must end in .fits"),
        ("-o camera.toml/a.fits", 2, "cannot write"),
        ("-o - --average", 2, "needs a file"),
        ("--dark moved.fits -o moved.fits", 2, "is also --dark"),
        ("--dark b-0001.fits -o b.fits --frames 2", 2, "is also --dark"),
        ("camera.toml --flux camera.toml", 2, "is also the configuration"),
        ("--dark narrow.fits", 2, "is 8 x 24 in 1 plane, and the frames are 211 x 24"),
        ("--flat moved.fits", 2, "its XORGSUBF is 4, and the frames' is 3"),
        ("--flat black.fits", 2, "no pixel above the black level"),
        ("--dark camera.toml", 2, "not a PNG or FITS file"),
        ("cis115 -o a.fits", 1, "runs the mt9m413, and the configuration is for the cis115"),
        ("camera.toml --set window.y=6 -o a.fits", 1, "another window"),
        ("camera.toml --set exposure=2ms -o a.fits", 1, "another exposure"),
        ("camera.toml --set frame_period=1s -o a.fits", 1, "another mode, timing or ADC"),
    ] {
        desk.refuses(&format!("grab --port {} {arguments}", mock.port), status, &[words]);
    }
    let outcome = desk.run(&format!("grab --port {} -o - --json", mock.port));
    assert!(outcome.status == Some(2) && outcome.err.contains("both need standard output"));
    // The board's own clock holds, whatever the file says.
    desk.grab(&mock, "camera.toml --set clock=10MHz", 0);
}

#[test]
fn regions_need_their_own_list() {
    let desk = crate::Desk::new();
    let (sensor, changes) = super::streams(&desk).remove(0);
    let mock = super::filmed(&super::changed(sensor, &changes), Way::Udp);
    desk.write("other.csv", desk.read("stars.csv").replace("4000", "4001"));
    let grab = format!("grab --port {} --flux a.csv", mock.port);
    desk.refuses(&grab, 2, &["give the board's CONFIG"]);
    desk.refuses(
        &format!("{grab} cis113 --set scrub=global --set regions=other.csv"),
        1,
        &["another list"],
    );
}

#[test]
fn ctrl_c_keeps_the_whole_frames_and_fluxes_are_written_as_they_come() {
    let (desk, mock) = small(Way::Udp, |board| board.pace.0 = Duration::from_millis(20));
    let grab = desk.start_grab(&mock, "--frames 9000 -o a.fits --flux f.csv");
    eventually(|| desk.path("a-0003.fits").exists());
    assert!(desk.read("f.csv").lines().count() > 3);
    grab.signal("INT");
    let (status, mut report) = grab.finish();
    assert_eq!(report["files"].as_array_mut().unwrap().pop().unwrap(), "f.csv");
    let frames = desk.exact_frames(&report).len();
    assert!(status == 130 && report["frames"] == frames);
    assert_eq!((desk.files().len(), desk.read("f.csv").lines().count()), (frames + 2, frames + 1));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_a_clean_error() {
    let (desk, mock) = small(Way::Udp, |_| {});
    for name in ["a-0003.fits", "f.csv"] {
        std::os::unix::fs::symlink("/dev/full", desk.path(name)).unwrap();
    }
    for (arguments, name, frames) in
        [("-o a.fits", "a-0003.fits", "2 frames"), ("--flux f.csv", "f.csv", "0 frames")]
    {
        let outcome = desk.run(&format!("grab --port {} --frames 5 {arguments}", mock.port));
        let is_said =
            [name, "No space left", frames].iter().all(|words| outcome.err.contains(words));
        assert!(outcome.status == Some(2) && is_said, "{}", outcome.err);
        assert!(mock.board().watch.is_none());
    }
    assert!(desk.image("a-0002.fits").1["FRAMENUM"] == 2.0 && !desk.path("a-0004.fits").exists());
}

/// A `grab` whose video nobody reads yet, once it has asked for frames.
fn held_video() -> (Mock, Process, ChildStdout) {
    let mock =
        Mock::new(&parsed(SMALL), Way::Udp, |board| board.pace.0 = Duration::from_millis(10));
    let mut command = Command::new(env!("CARGO_BIN_EXE_pixseq"));
    command.args(["grab", "--port", &mock.port, "-o", "-"]).stderr(Stdio::null());
    let mut grab = Process(command.stdout(Stdio::piped()).spawn().unwrap());
    let pipe = grab.0.stdout.take().unwrap();
    eventually(|| mock.board().watch.is_some_and(|(word, _)| word & 1 == 1));
    (mock, grab, pipe)
}

#[test]
fn ctrl_c_keeps_the_frames_that_were_waiting_to_be_written() {
    let (mock, grab, mut pipe) = held_video();
    let (first, mut video) = (mock.board().frame, Vec::new());
    eventually(|| mock.board().frame > first + 60);
    grab.signal("INT");
    let length = pipe.read_to_end(&mut video).unwrap();
    assert!(length.is_multiple_of(2 * 211 * 24) && length / (2 * 211 * 24) > 40, "{length}");
}

#[test]
fn the_lease_is_kept_while_a_reader_holds_the_video_up_and_ends_when_it_leaves() {
    let (mock, mut grab, mut pipe) = held_video();
    std::thread::sleep(Duration::from_millis(2000));
    let mut video = vec![[0; 2 * 211 * 24]; 200];
    pipe.read_exact(video.as_flattened_mut()).unwrap();
    let firsts: Vec<_> =
        video.iter().map(|frame| u16::from_le_bytes([frame[0], frame[1]])).collect();
    assert!(firsts.windows(2).all(|pair| pair[1] == (pair[0] + 1) % 1021), "{firsts:?}");
    drop(pipe);
    assert!(grab.0.wait().unwrap().success() && mock.board().watch.is_none());
}
