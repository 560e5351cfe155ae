//! Where a timeline's marks fall: its lines, their samples, and its exposures.

use super::amounts::Amounts;
use super::timeline::{Played, Role, Stretch, Timeline};

/// A step or call during which the outputs show a level.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sample {
    pub at: u64,
    pub ticks: u64,
    /// The length of a pass through the innermost loop that it lies in.
    pub pass: Option<u64>,
}

#[derive(Debug, Default)]
pub(crate) struct Line {
    /// Its mark.
    pub at: u64,
    /// Up to as many as the array has cells.
    pub video: Vec<Sample>,
    pub references: Vec<Sample>,
}

#[derive(Debug, Default)]
pub(crate) struct Frame {
    /// When the core last left its rest.
    pub woken: u64,
    pub start: u64,
    pub end: u64,
    pub line_count: u64,
    /// The lines, but of a loop only those of the first two passes and the last.
    pub lines: Vec<Line>,
    /// The end of the exposure, and its start if it has one.
    pub exposure: Option<(Option<u64>, u64)>,
}

impl Frame {
    /// When `frame_start` rises.
    pub fn readout(&self) -> u64 {
        self.lines.first().map_or(self.start, |line| line.at)
    }
}

/// The frames of `timeline`, for a line of so many `cells`.
pub(crate) fn frames(amounts: &Amounts<'_>, timeline: &Timeline<'_>, cells: usize) -> Vec<Frame> {
    let mut survey = Survey { cells, frame: Frame::default(), opened: None, pass: None };
    let mut frames = Vec::new();
    for Stretch { role, start, end, trains_start, played, .. } in &timeline.stretches {
        survey.frame = Frame { woken: *trains_start, start: *start, end: *end, ..Frame::default() };
        match role {
            Role::StartUp | Role::Rest => survey.opened = None,
            Role::Prime => survey.walk(played, *start),
            Role::Frame => {
                survey.walk(played, *start);
                let mut frame = std::mem::take(&mut survey.frame);
                if let Some((opened, closed)) = &mut frame.exposure {
                    *opened = opened_by_trains(amounts, *trains_start, *closed).max(*opened);
                }
                frames.push(frame);
            }
        }
    }
    frames
}

/// The last instant before `end` at which a train that has run from `start` starts an exposure.
fn opened_by_trains(amounts: &Amounts<'_>, start: u64, end: u64) -> Option<u64> {
    let instants = amounts.drive.clocks.iter().enumerate().flat_map(|(index, train)| {
        let cycle = amounts.cycle(index);
        let period = cycle[cycle.len() - 1];
        let marked =
            train.cycle.steps().zip(cycle).filter(|(step, _)| step.0.marks.exposure_starts);
        marked.filter_map(move |(_, offset)| {
            Some(end - 1 - end.checked_sub(start + offset + 1)? % period)
        })
    });
    instants.max()
}

struct Survey {
    cells: usize,
    frame: Frame,
    /// The last start of an exposure that has not been ended.
    opened: Option<u64>,
    /// See [`Sample::pass`].
    pass: Option<u64>,
}

impl Survey {
    fn walk(&mut self, played: &[Played<'_>], mut start: u64) {
        for passes in played {
            let (mut pass, mut lines_in_pass) = (0, 0);
            while pass < passes.times && passes.marks != Default::default() {
                if pass >= 2 && (passes.marks.line || !self.wants_samples(passes)) {
                    let skipped = passes.times - 1 - pass;
                    self.frame.line_count += skipped * lines_in_pass;
                    pass += skipped;
                }
                let lines = self.frame.line_count;
                self.visit(passes, start + pass * passes.ticks);
                (pass, lines_in_pass) = (pass + 1, self.frame.line_count - lines);
            }
            start += passes.times * passes.ticks;
        }
    }

    /// Whether the line has room for the samples of `passes`.
    fn wants_samples(&self, passes: &Played<'_>) -> bool {
        self.frame.lines.last().is_some_and(|line| {
            (passes.marks.video && line.video.len() < self.cells)
                || (passes.marks.reference && line.references.len() < self.cells)
        })
    }

    fn visit(&mut self, pass: &Played<'_>, at: u64) {
        let (marks, frame, outer) = (pass.item.marks, &mut self.frame, self.pass);
        self.pass =
            pass.item.times.filter(|_| !pass.item.is_option()).map(|_| pass.ticks).or(outer);
        if marks.line {
            frame.line_count += 1;
            frame.lines.push(Line { at, ..Line::default() });
        }
        if let Some(Line { video, references, .. }) = frame.lines.last_mut() {
            for (is_marked, samples) in [(marks.video, video), (marks.reference, references)] {
                samples.extend((is_marked && samples.len() < self.cells).then_some(Sample {
                    at,
                    ticks: pass.ticks,
                    pass: self.pass,
                }));
            }
        }
        if marks.exposure_ends {
            frame.exposure.get_or_insert((self.opened.take(), at));
        }
        if marks.exposure_starts {
            self.opened = Some(at);
        }
        self.walk(&pass.body, at);
        self.pass = outer;
    }
}
