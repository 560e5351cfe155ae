//! Which samples of a frame are delivered, for either kind of array.

use std::sync::Arc;

use pixseq_plan::{Config, Refusal, Rounding};
use pixseq_sim::Framing;
use pixseq_spec::{Facts, Window};

use super::amounts::Amounts;
use super::framing::{Lines, View};
use super::pace::Trial;
use super::sections::Sections;
use super::timeline::Spacing;
use super::window;
use crate::array::MOST_CELLS;
use crate::array::counts::Count;
use crate::description::Description;

/// What decides how many lines a frame has, and how many samples a line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Demand {
    /// Every cell of every row is sampled.
    Array,
    /// The drive of an area array follows the window.
    Window,
    /// The drive of an area array has its own counts.
    Sequence,
}

pub(super) struct Delivery {
    pub framing: Arc<dyn Framing>,
    pub window: Window,
    pub demand: Demand,
    /// The lines that a frame must have.
    pub lines: u32,
    /// The samples that a line must have.
    pub samples: usize,
    /// The first and the last of those that are delivered.
    pub cells: (u32, u32),
    /// The cells that a sample sums.
    pub binning: u32,
}

/// The sensor's facts, with only the outputs that `config` has the core read.
pub(super) fn facts(description: &Description, config: &Config) -> Result<Facts, Refusal> {
    let mut facts = description.facts.clone();
    if description.array.is_area() {
        facts.outputs = window::outlets(&description.array, config)?.len();
    }
    Ok(facts)
}

impl Delivery {
    /// Also gives the frames that follow one another with no gap, since they may decide it.
    pub fn plan<'a>(
        description: &Description,
        amounts: &Amounts<'a>,
        rounding: &mut Rounding<'_>,
    ) -> Result<(Trial<'a>, Self), Refusal> {
        let (array, view) = (&description.array, View::new(description, amounts.mode));
        let close = |samples| Trial::new(amounts, Spacing::Close, samples);
        let Some(asked) = window::Asked::new(array, rounding)? else {
            let (lines, samples) = (Lines::plan(array, view, rounding)?, array.length() as usize);
            let delivery = Self {
                window: lines.window,
                demand: Demand::Array,
                lines: array.row_count(),
                samples,
                cells: lines.cells,
                binning: 1,
                framing: Arc::new(lines),
            };
            return Ok((close(samples)?, delivery));
        };
        let sections = Sections::new(array, asked, view);
        if [Count::Samples, Count::Lines].into_iter().any(|count| description.follows(count)) {
            let delivery = Self::of_area(sections, Demand::Window);
            return Ok((close(delivery.samples)?, delivery));
        }
        let close = close(MOST_CELLS as usize + 1)?;
        let sections = sections.with_own_counts(amounts.mode, &close.frames, rounding)?;
        Ok((close, Self::of_area(sections, Demand::Sequence)))
    }

    fn of_area(sections: Sections, demand: Demand) -> Self {
        let area = sections.asked.area;
        let samples: u32 = area.samples().iter().sum();
        Self {
            window: sections.window(),
            demand,
            lines: area.lines().iter().sum(),
            samples: samples as usize,
            cells: (0, samples - 1),
            binning: area.columns.binning,
            framing: Arc::new(sections),
        }
    }
}
