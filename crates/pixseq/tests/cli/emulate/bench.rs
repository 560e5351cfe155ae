//! An emulator inside the test, so that the test can reach its cables and its sensor's pins.

use std::time::{Duration, Instant};

use pixseq_emulator::{Board, Fittings, Server};
use pixseq_link::{Kind, Uart};
use pixseq_spec::Seconds;
use pixseq_testing::link_setup;
use serde_json::Value;
use sim::{Design, Frame, Options};

use super::Saved;
use super::process::Running;
use super::proxy::Proxy;
use crate::{Desk, Outcome};

/// A camera with several packets in a frame, and a clock so slow that a second is soon simulated.
pub const CAMERA: &str = "sensor = 'cis115'\nclock = '4 MHz'\nexposure = '2 ms'\nframe_period = '40 ms'\n\
                          timing.t_data = '1 us'\nwindow = { width = 200, height = 8 }\n";

pub fn camera() -> Design {
    let document = pixseq_plan::Document::parse("camera.toml", CAMERA.as_bytes());
    Design::new(&crate::REGISTRY, &document.unwrap()).unwrap()
}

/// A board that keeps the frames of its core's own stream.
pub fn board<'a>(design: &Design, kind: Kind, options: Options<'a>) -> Board<'a> {
    let setup = link_setup(design, kind, Uart { baud: 115_200, fastest: 1_000_000 });
    let fittings = Fittings { keeps_frames: true, ..Fittings::default() };
    Board::new(design, &setup, options, fittings).unwrap()
}

/// The core's own frame for each of `saved`, which must be exactly that frame.
#[track_caller]
pub fn originals(board: &mut Board<'_>, design: &Design, saved: &[Saved]) -> Vec<Frame> {
    assert_eq!(board.violations(), []);
    let mut frames = std::iter::from_fn(|| board.rig.take_frame()).zip(0..);
    let original = |saved: &Saved| {
        let (frame, number) = frames.find(|frame| frame.1 == saved.number()).unwrap();
        let pixels = design.cut(&frame, design.plan.window).pixels.into_iter().map(f32::from);
        assert!(saved.is_lively() && pixels.eq(saved.picture.values.clone()), "frame {number}");
        frame
    };
    saved.iter().map(original).collect()
}

/// A board, and a `grab` that takes its frames until it is told to finish.
pub struct Bench<'a> {
    desk: &'a Desk,
    pub server: Server<'a>,
    /// Lies in the way of `grab`, unless the link is a UART.
    pub proxy: Option<Proxy>,
    pub grab: Running<'a>,
    /// The files that `grab` is known to have written.
    files: usize,
}

impl<'a> Bench<'a> {
    pub fn new(desk: &'a Desk, board: Board<'a>) -> Self {
        Self::with(desk, board, "")
    }

    /// With more `arguments` for `grab`.
    pub fn with(desk: &'a Desk, board: Board<'a>, arguments: &str) -> Self {
        let clock = board.setup().kind.clock();
        let server = Server::new(board, clock).unwrap();
        let proxy = Proxy::to(&server.ports()[0]);
        let port = proxy.as_ref().map_or_else(|| server.ports().remove(0), Proxy::port);
        let line =
            format!("grab --port {port} --continuous --wait 60s -o f.fits --json {arguments}");
        Self { desk, server, proxy, grab: Running::start(desk, line.trim_end()), files: 0 }
    }

    fn turn(&mut self) {
        self.server.turn().unwrap();
        self.proxy.iter_mut().for_each(Proxy::relay);
        while self.desk.path(&format!("f-{:08}.fits", self.files + 1)).exists() {
            self.files += 1;
        }
    }

    /// Runs until `is_done`.
    #[track_caller]
    pub fn run_until(&mut self, mut is_done: impl FnMut(&Self) -> bool) {
        while !is_done(self) {
            self.grab.expect_to_run();
            self.turn();
        }
    }

    /// Lets `time` pass on the board.
    #[track_caller]
    pub fn run_for(&mut self, time: Seconds) {
        let board = &self.server.board;
        let end = board.now() + board.setup().clock.nearest(time);
        self.run_until(|bench| bench.server.board.now() >= end);
    }

    /// The same while `grab` hears nothing. It gives a silent board up after some seconds of real
    /// time, so on a busy machine it is suspended for the rest.
    #[track_caller]
    pub fn run_in_silence(&mut self, time: Seconds) {
        let (board, started) = (&self.server.board, Instant::now());
        let end = board.now() + board.setup().clock.nearest(time);
        let is_over = |bench: &Self| bench.server.board.now() >= end;
        self.run_until(|bench| is_over(bench) || started.elapsed() > Duration::from_secs(3));
        if !is_over(self) {
            self.grab.signal("STOP");
            self.run_until(is_over);
            self.grab.signal("CONT");
        }
    }

    /// Runs until `grab` has saved a frame that the board starts after now.
    #[track_caller]
    pub fn run_until_saved(&mut self) {
        let board = &self.server.board;
        let (now, mut seen) = (board.setup().clock.duration(board.now()).as_f64(), 0);
        self.run_until(|bench| {
            let newest = || Saved::read(bench.desk, &format!("f-{:08}.fits", bench.files));
            std::mem::replace(&mut seen, bench.files) < seen && newest().cards["BRDTIME"] > now
        });
    }

    /// Interrupts `grab`. Gives the board, and `grab`'s exit status, JSON and files.
    #[track_caller]
    pub fn finish(mut self) -> (Board<'a>, Option<i32>, Value, Vec<Saved>) {
        self.grab.signal("INT");
        loop {
            if let Some(Outcome { status, out, err }) = self.grab.outcome() {
                let report: Value = serde_json::from_str(&out).unwrap();
                assert!(report["files"].is_array(), "{err}");
                let saved = Saved::all(self.desk, &report);
                assert!(saved.len() >= self.files);
                return (self.server.board, status, report, saved);
            }
            self.turn();
        }
    }
}
