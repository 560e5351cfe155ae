//! Takes a board's frames.
//!
//! The link's thread renews the lease ([`watch`]) and joins packets into whole frames
//! ([`assembler`]). The caller's thread turns those into pixels ([`decode`]).

mod assembler;
mod baud;
mod calendar;
mod content;
mod decode;
mod diagnosis;
mod losses;
mod opening;
mod partial;
mod queue;
mod records;
mod shot;
mod waiting;
mod watch;

use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};
use pixseq_link::budget::{Budget, Pipe};
use pixseq_link::protocol::{NOW, NOW_SHIFT, PATTERN_SIDE, SEND_FRAMES, SEND_PATTERN, WATCH};
use pixseq_link::{Format, Label};
use pixseq_plan::{Document, Refusal};
use pixseq_sim::{Design, Registry, Sensor};

use crate::{Applied, Board, Link, refusal};
use assembler::{Assembler, Wanted};
use content::Content;
pub use losses::Losses;
pub use shot::Shot;
pub use waiting::Next;
pub(crate) use watch::Watch;

/// What the board is asked to send.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    /// The sensor's frames.
    Sensor,
    /// The test pattern.
    Pattern,
}

/// A board whose frames come over the link that it was opened by. Dropping it frees the link.
pub struct Camera {
    /// The design.
    pub board: Board,
    /// Its sensor.
    pub sensor: Arc<dyn Sensor>,
    /// Up to the last call of [`Camera::next`].
    pub losses: Losses,
    link: Arc<Link>,
    subject: Subject,
    /// What the board last said that it is running.
    running: Arc<Content>,
    is_labelled: bool,
    /// The label of settings that have been applied, until a frame has them.
    coming: Option<Label>,
    is_streaming: bool,
    token: u16,
    capture_delay: u32,
    /// The rate of a UART.
    baud: u32,
}

impl Camera {
    /// The settings that were last applied, or that the board last said that it is running.
    pub fn label(&self) -> &Label {
        self.coming.as_ref().unwrap_or(&self.running.label)
    }

    /// Fails if the board's settings were changed without a label.
    pub fn check_labelled(&self) -> Result<()> {
        let message =
            "has settings that were written without a label, so its frames cannot be decoded";
        let fix = "run `pixseq device apply CONFIG`, which writes both";
        if self.is_labelled { Ok(()) } else { Err(refusal(message, fix).into()) }
    }

    /// The rate that was agreed, if the link is a UART.
    pub fn baud(&self) -> Option<u32> {
        self.link.is_serial().then_some(self.baud)
    }

    /// Why this computer may lose frames at high rates.
    pub fn warning(&self) -> Option<&str> {
        self.link.wire.warning.as_deref()
    }

    /// Plans `document` for this board's clock and delays. It is refused if it is for another of
    /// `registry`'s sensors.
    pub fn plan(&self, registry: &Registry, mut document: Document) -> Result<Design, Refusal> {
        crate::check_sensor(&*registry.sensor_of(&document)?, &*self.sensor)?;
        document.fit_to_board(self.label().clock, self.capture_delay, "the board");
        Design::new(registry, &document)
    }

    fn pipe(&self) -> Pipe {
        let capabilities = self.board.capabilities;
        Pipe { kind: capabilities.kind, depth: capabilities.depth, baud: self.baud }
    }

    /// What the link makes of frames with `label`.
    pub fn budget(&self, label: &Label) -> Budget {
        Budget::new(label, Format { bits: label.bits, ..self.running.format }, self.pipe())
    }

    /// The first frames, whose time stamps do not show the link's rate. The test pattern fills half
    /// of the board's buffer at once, and only then goes at the link's pace.
    pub fn head_start(&self) -> u64 {
        let filling = self.board.capabilities.depth / 2 / PATTERN_SIDE.pow(2) + 1;
        if self.subject == Subject::Pattern { filling.into() } else { 0 }
    }

    fn with_watch<T>(&self, action: impl FnOnce(&mut Watch) -> T) -> Result<T> {
        self.link.wire.inbox().watch.as_mut().map(action).context("the camera has been closed")
    }

    /// Asks for frames, unless that has been done.
    fn start(&mut self) -> Result<()> {
        if self.is_streaming {
            return Ok(());
        }
        let is_pattern = self.subject == Subject::Pattern;
        let now = self.link.read(&[NOW])?[0];
        let since = u64::from(now) << NOW_SHIFT;
        let (label, clock) = (self.label(), self.label().clock);
        let wanted = Wanted { is_pattern, since, label: self.coming.clone() };
        let mut assembler = Assembler::new(Arc::clone(&self.sensor), clock, self.pipe(), wanted);
        assembler.set_time(since);
        if !is_pattern {
            assembler.plan_for(&self.budget(label));
        }
        let asked = SEND_FRAMES | if is_pattern { SEND_PATTERN } else { 0 };
        let word = Watch::word(asked, assembler.admission(), self.token);
        self.with_watch(|watch| watch.begin(assembler, now))?;
        opening::claim(&self.link, word, Some(clock), &mut || true)?;
        self.is_streaming = true;
        self.with_watch(|watch| watch.asked = asked)
    }

    /// Stops the frames. Those that are on their way are neither given nor counted.
    fn stop(&mut self) -> Result<()> {
        self.is_streaming = false;
        self.with_watch(|watch| watch.asked = 0)?;
        self.link.ask(&[(WATCH, Watch::word(0, 0, self.token))]).map(drop)
    }

    /// Changes the settings, as [`Device::apply`](crate::Device::apply) does. The next frame has
    /// the new ones.
    pub fn apply(&mut self, design: &Design, patience: Duration) -> Result<Applied> {
        self.board.registers()?.identity.check(&design.plan)?;
        self.stop()?;
        let applied = self.board.registers()?.device.apply(design, patience, &mut |_, _| true)?;
        (self.coming, self.is_labelled) = (Some(Label::of(design)), true);
        Ok(applied)
    }
}

impl Drop for Camera {
    /// Whatever fails here, the board does by itself a second later.
    fn drop(&mut self) {
        self.link.wire.inbox().watch = None;
        let release = [(WATCH, Watch::word(0, 0, self.token))];
        let is_heard = || self.link.try_once(&release).is_ok_and(|replies| replies[0].is_some());
        _ = is_heard() || is_heard();
        _ = baud::restore(&self.link);
    }
}
