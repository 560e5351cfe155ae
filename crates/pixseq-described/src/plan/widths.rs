//! How wide a register is. That depends on the clock but on no other key, so that any configuration
//! fits the registers of a core that was built for another.

use pixseq_plan::{FRAME_BITS, largest};
use pixseq_spec::Hertz;

use crate::array::counts::{Count, Counts};
use crate::description::Description;
use crate::expression::{Expression, Name, Range, Unit};
use crate::quantities::{EXPOSURE, Quantity};

/// The ticks or the count that a parameter without a limit has room for, at the least.
const USUAL_ROOM: f64 = u16::MAX as f64;
/// Such a parameter also has room for this many times its default.
const HEADROOM: f64 = 4.0;

/// Fewer flip-flops would not share a clock enable on an iCE40, and so take more LUTs.
const NARROWEST: usize = 8;

/// The range that each quantity has room for.
pub(super) struct Room {
    clock: f64,
    /// The least of each, and the most.
    counts: [Counts; 2],
    ranges: Vec<Range>,
}

impl Room {
    pub fn new(description: &Description, clock: Hertz) -> Self {
        let limits = |count: Count| count.limits(&description.array);
        let counts = [Counts::new(|it| limits(it).0), Counts::new(|it| limits(it).1)];
        let mut room = Self { clock: clock.as_f64(), counts, ranges: Vec::new() };
        for quantity in &description.quantities.0 {
            room.ranges.push(room.of_quantity(quantity));
        }
        room
    }

    fn of_quantity(&self, quantity: &Quantity) -> Range {
        let default = self.range(&quantity.expression);
        let Some(parameter) = &quantity.parameter else { return default };
        let (least, most) = match quantity.expression.unit {
            _ if !parameter.plays.is_empty() => (0.0, (parameter.plays.len() - 1) as f64),
            _ if quantity.name == EXPOSURE => (0.0, self.longest()),
            Unit::TIME => (0.0, (default.most * HEADROOM).max(USUAL_ROOM / self.clock)),
            Unit::FREQUENCY => {
                ((default.least / HEADROOM).min(self.clock / USUAL_ROOM), self.clock)
            }
            _ => (0.0, (default.most * HEADROOM).max(USUAL_ROOM)),
        };
        Range {
            least: parameter.min.as_ref().map_or(least, |limit| self.range(limit).least),
            most: parameter.max.as_ref().map_or(most, |limit| self.range(limit).most),
        }
    }

    fn longest(&self) -> f64 {
        largest(FRAME_BITS).0 as f64 / self.clock
    }

    fn range(&self, expression: &Expression) -> Range {
        expression.range(&|name| match name {
            Name::Clock => Range::exactly(self.clock),
            Name::FramePeriod => Range { least: 0.0, most: self.longest() },
            Name::Count(count) => {
                let [least, most] = self.counts.map(|counts| counts.get(count).into());
                Range { least, most }
            }
            Name::Quantity(index) => self.ranges[index],
        })
    }

    /// The bits that hold the largest number of ticks, or count, that `expression` may come to.
    pub fn bits(&self, expression: &Expression) -> usize {
        let scale = if expression.unit == Unit::TIME { self.clock } else { 1.0 };
        // The small addition keeps an exact tie from being rounded down.
        let most = (self.range(expression).most * scale + 1e-3).round() as u64;
        ((u64::BITS - most.leading_zeros()) as usize).clamp(NARROWEST, FRAME_BITS)
    }
}
