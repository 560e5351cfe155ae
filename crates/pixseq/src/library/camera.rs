//! A running board, as a source of frames.

use std::fmt;
use std::time::{Duration, SystemTime};

use pixseq_host::{Next, Port, Shot, Subject};
use pixseq_link::DEFAULT_BAUD;
use pixseq_sim::Registry;

use super::{Error, Image, Sequencer};
use crate::built_in;

/// How long [`Camera::apply`] waits for the frame in progress, in order to check the ADC after it.
const PATIENCE: Duration = Duration::from_secs(10);

/// A board that sends its frames to this program, as it would to `pixseq grab`.
///
/// From the first call of [`Camera::next_frame`], a thread receives frames and holds up to 128 MiB
/// of them. Dropping the camera frees the board for another host.
pub struct Camera {
    camera: pixseq_host::Camera,
    wait: Option<Duration>,
}

impl fmt::Debug for Camera {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Camera({})", self.sensor())
    }
}

/// A frame that arrived whole.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Frame {
    /// Its pixels in raster order, with colours realigned and any reset frame taken off.
    pub image: Image,
    /// The board's count of frames since its reset. A gap is in [`Camera::missed`].
    pub number: u32,
    /// Seconds from that reset to its first pixel.
    pub time_s: f64,
    /// Its exposure in seconds, or 0 in a mode that collects no light.
    pub exposure_s: f64,
    /// When its exposure began: by the board's input `pps` if it has one, and else by this
    /// computer's clock.
    pub started: SystemTime,
    /// The lines that a scan by an encoder has missed, from 0. Their pixels are all 0.
    pub missed_lines: Vec<u32>,
}

impl Frame {
    fn new(shot: &Shot) -> Self {
        Self {
            image: Image(shot.picture()),
            number: shot.number,
            time_s: shot.seconds(shot.time),
            exposure_s: shot.seconds(shot.exposure()),
            started: shot.started(),
            missed_lines: shot.missed_lines().to_vec(),
        }
    }
}

/// The frames that the board took, and that [`Camera::next_frame`] has passed over.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Missed {
    /// Those that the board left out because the link is too slow for every frame.
    pub skipped: u64,
    /// Those of which nothing came, or for which this program had no room.
    pub lost: u64,
    /// Those of which only a part came.
    pub damaged: u64,
    /// The times that the board was reset.
    pub resets: u64,
}

impl Camera {
    /// Opens the board at `port`, which is named as for `--port`.
    pub fn open(port: &str) -> Result<Self, Error> {
        Self::open_at(port, DEFAULT_BAUD)
    }

    /// The same for a serial port whose board starts at `baud`.
    pub fn open_at(port: &str, baud: u32) -> Result<Self, Error> {
        Self::open_among(port, baud, &built_in::sensors())
    }

    /// The same for a board whose sensor may be that of `sequencer`, which need not be built in.
    /// `baud` is `None` unless the board's file changes it.
    pub fn open_for(port: &str, baud: Option<u32>, sequencer: &Sequencer) -> Result<Self, Error> {
        let sensors = built_in::sensors().led_by(&sequencer.design.sensor);
        Self::open_among(port, baud.unwrap_or(DEFAULT_BAUD), &sensors)
    }

    fn open_among(port: &str, baud: u32, sensors: &Registry) -> Result<Self, Error> {
        let port = Port::new(port, baud).map_err(Error)?;
        let camera =
            pixseq_host::Camera::open(&port, sensors, Subject::Sensor, u32::MAX, &mut || true);
        Ok(Self { camera: camera.map_err(Error)?, wait: None })
    }

    /// The name of the board's sensor.
    pub fn sensor(&self) -> &str {
        &self.camera.sensor.facts().name
    }

    /// Does what `pixseq device apply` does: plans `sequencer` for the board's own clock, and
    /// commits it. Frames that are waiting are discarded, so the next one has the new settings.
    pub fn apply(&mut self, sequencer: &Sequencer) -> Result<(), Error> {
        let document = sequencer.design.plan.config.document().map_err(Error::of)?;
        let design = self.camera.plan(&built_in::sensors(), document).map_err(Error::of)?;
        self.camera.apply(&design, PATIENCE).map(drop).map_err(Error)
    }

    /// Sets how long [`Camera::next_frame`] waits, by the board's clock. With `None`, as at first,
    /// that follows from the frame's times.
    pub fn set_wait(&mut self, wait: Option<Duration>) {
        self.wait = wait;
    }

    /// The next whole frame. If none comes in time the error says why, and it may be called again.
    pub fn next_frame(&mut self) -> Result<Frame, Error> {
        let wait = self.wait.map(|wait| wait.as_secs_f64());
        match self.camera.next(wait, &mut || true).map_err(Error)? {
            Next::Frame(shot) => Ok(Frame::new(&shot)),
            Next::Overdue(seconds) => {
                Err(self.camera.diagnose(seconds).map_or_else(Error, Error::of))
            }
            Next::Stopped => Err(Error(anyhow::anyhow!("interrupted"))),
        }
    }

    /// What has been missed since the camera was opened.
    pub fn missed(&self) -> Missed {
        let pixseq_host::Losses { skipped, lost, damaged, resets, .. } = self.camera.losses;
        Missed { skipped, lost, damaged, resets }
    }
}
