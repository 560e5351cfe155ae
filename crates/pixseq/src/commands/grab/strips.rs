//! Joins a still scene from windows that the link can carry.

use std::ops::Range;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use pixseq_host::{Applied, Camera, Shot, refusal};
use pixseq_link::Label;
use pixseq_plan::Document;
use pixseq_sim::{Axis, Design, Picture};
use pixseq_spec::Window;
use pixseq_spec::words::counted;

use super::Session;
use super::config::Config;
use super::take::Take;
use crate::output;

/// How long to wait for the board to run its own settings again.
pub const PATIENCE: Duration = Duration::from_secs(10);

/// The windows that one frame is taken in.
pub struct Strips {
    /// What the board was running.
    whole: Config,
    parts: Vec<Design>,
}

fn window_keys(Window { x, y, width, height }: Window) -> Vec<String> {
    let keys = [("x", x), ("y", y), ("width", width), ("height", height)];
    keys.into_iter().map(|(key, value)| format!("window.{key}={value}")).collect()
}

/// The configuration that the board runs, if its label and registers tell all of that.
fn guess(camera: &mut Camera) -> Result<Config> {
    let label = camera.label().clone();
    let core = camera.board.registers()?;
    let running =
        core.sensor.running_keys(&core.device.settings()?, core.identity.capture_delay.into());
    let mut known =
        [core.built.clone(), running.unwrap_or_default(), window_keys(label.geometry.window)]
            .concat();
    known.push(format!("mode={}", label.mode));
    known.extend(
        (label.geometry.row_step > 1)
            .then(|| format!("window.row_step={}", label.geometry.row_step)),
    );
    known.extend(label.geometry.has_both_gains.then(|| "gains=raw".to_owned()));
    known.extend(label.is_triggered.then(|| "trigger=edge".to_owned()));
    let times = [
        format!("exposure={}", label.times.exposure),
        format!("frame_period={}", label.times.period),
    ];
    let found = (0..=times.len()).find_map(|count| {
        let mut document = Document::of_sensor(&camera.sensor.facts().name);
        known.iter().chain(&times[..count]).try_for_each(|change| document.set(change)).ok()?;
        Config::new(document, camera).ok()
    });
    found.context(
        "--strips changes the window, and needs the rest of the board's settings; give its CONFIG",
    )
}

/// `whole` with only `window`, and the same exposure.
fn part(whole: &Config, window: Window) -> Result<Design> {
    let mut changes = window_keys(window);
    changes.push("frame_period=".to_owned());
    changes.extend(
        whole.design.plan.frame.exposure.iter().map(|it| format!("exposure={}", it.achieved)),
    );
    Ok(whole.design.with(&changes)?)
}

/// The largest of 1 to `most` for which `fits` holds, if it holds for all that are smaller.
fn largest(most: u32, fits: impl Fn(u32) -> bool) -> Option<u32> {
    let sizes: Vec<_> = (1..=most).collect();
    sizes[..sizes.partition_point(|&size| fits(size))].last().copied()
}

/// The windows that cover `whole`'s: bands of whole rows if one row fits, and else parts of rows.
fn windows(whole: &Config, camera: &Camera) -> Option<Vec<Window>> {
    let (plan, all) = (&whole.design.plan, whole.design.plan.window);
    let (across, down) = (plan.column_step, plan.row_step);
    let fits = |columns: u32, lines: u32| {
        let window = Window { width: columns, height: (lines - 1) * down + 1, ..all };
        part(whole, window).is_ok_and(|design| camera.budget(&Label::of(&design)).fits())
    };
    let width = match fits(all.width, 1) {
        true => all.width,
        false => across * largest(all.width / across, |steps| fits(steps * across, 1))?,
    };
    let lines = largest(all.height.div_ceil(down), |lines| fits(width, lines))?;
    let band = |y: u32| {
        let height = ((lines - 1) * down + 1).min(all.height - y);
        (0..all.width).step_by(width as usize).map(move |x| Window {
            x: all.x + x,
            y: all.y + y,
            width: width.min(all.width - x),
            height,
        })
    };
    Some((0..all.height).step_by((lines * down) as usize).flat_map(band).collect())
}

impl Strips {
    /// Plans the strips of what `camera` runs. `None` if the link carries the whole frame.
    pub fn new(camera: &mut Camera, config: Option<&Config>) -> Result<Option<Self>> {
        let label = camera.label();
        if camera.budget(label).fits() {
            output::tell(&"note: the link carries the whole frame, so it is not taken in strips");
            return Ok(None);
        }
        ensure!(
            !label.has_cutouts && label.geometry.colours.is_none(),
            "--strips needs one window of an area sensor, and not regions or a scan"
        );
        ensure!(
            !label.geometry.keeps_dark_cells,
            "--strips reads parts of the array, and needs dark_cells = \"drop\""
        );
        let is_plain = |axis: Axis| axis.binning == 1 && axis.overscan == 0;
        ensure!(
            label
                .geometry
                .area
                .is_none_or(|it| is_plain(it.columns) && is_plain(it.rows) && !it.is_as_sampled),
            "--strips needs a sequence that follows the window, with no binning and no overscan"
        );
        camera.board.registers()?;
        let strips = Self::of(config.cloned().map_or_else(|| guess(camera), Ok)?, camera)?;
        let Self { whole, parts } = &strips;
        let exposures = parts.iter().map(|part| Label::of(part).times.exposure);
        if let Some(other) = exposures.into_iter().find(|&it| it != whole.label.times.exposure) {
            let [other, own] =
                [other, whole.label.times.exposure].map(|it| whole.label.clock.duration(it));
            output::tell(&format_args!("warning: a strip is exposed for {other}, and not {own}"));
        }
        output::tell(&format_args!(
            "note: each frame is joined from {}",
            counted(parts.len() as u64, "strip")
        ));
        Ok(Some(strips))
    }

    /// As few strips of `whole` as `camera`'s link carries, which may be one.
    pub fn of(whole: Config, camera: &Camera) -> Result<Self> {
        let fix = "use a faster link or a larger link.buffer";
        let windows =
            windows(&whole, camera).ok_or_else(|| refusal("can send no window whole", fix))?;
        let parts = windows.into_iter().map(|window| part(&whole, window));
        Ok(Self { parts: parts.collect::<Result<_>>()?, whole })
    }

    /// Takes so many `frames` of each strip in turn, and tells `found` each run of codes with its
    /// columns and row in the whole picture. Gives the first frame, or `None` after Ctrl-C or if one
    /// is overdue.
    pub fn take_each(
        &self,
        session: &mut Session<'_>,
        frames: u32,
        found: &mut impl FnMut(Range<usize>, usize, &[u16]),
    ) -> Result<Option<Shot>> {
        let (geometry, mut first) = (self.whole.label.geometry, None);
        for part in &self.parts {
            session.camera.apply(part, Duration::ZERO)?;
            let (window, all) = (part.plan.window, geometry.window);
            let (x, y) = ((window.x - all.x) as usize, (window.y - all.y) / geometry.row_step);
            for _ in 0..frames {
                let Some(take) = session.shoot()? else { return Ok(None) };
                ensure!(
                    take.label.geometry.window == window,
                    "another program has changed the board's window"
                );
                let strip = take.shot.picture();
                for (y, row) in (y as usize..).zip(strip.pixels.chunks(strip.width as usize)) {
                    // With both gains, each has its own half of the row.
                    let starts = (x..).step_by(all.width as usize);
                    for (x, codes) in starts.zip(row.chunks(window.width as usize)) {
                        found(x..x + codes.len(), y, codes);
                    }
                }
                first.get_or_insert(take.shot);
            }
        }
        Ok(first)
    }

    /// Joins one frame. `None` after Ctrl-C, or if a strip is overdue.
    pub fn join(&self, session: &mut Session<'_>) -> Result<Option<Take>> {
        let (width, height) = self.whole.label.geometry.size();
        let mut pixels = vec![0; width as usize * height as usize];
        let first = self.take_each(session, 1, &mut |columns, y, codes| {
            pixels[y * width as usize..][columns].copy_from_slice(codes);
        })?;
        let joined = Some((Picture { width, height, pixels }, self.parts.len()));
        Ok(first.map(|shot| Take { label: self.whole.label.clone(), shot, joined }))
    }

    /// Gives the board its own settings back.
    pub fn restore(&self, camera: &mut Camera) -> Result<()> {
        let applied = camera.apply(&self.whole.design, PATIENCE);
        if applied.context("the board is left with a strip's window")? == Applied::Pending {
            output::tell(&"note: the board's own window returns when the frame in progress ends");
        }
        Ok(())
    }
}
