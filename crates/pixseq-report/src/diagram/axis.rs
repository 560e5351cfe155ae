//! The time axis. It has one scale throughout, with breaks in the middle of long stretches.

use pixseq_spec::Ticks;

/// The width that is shown before the first instant, and again after the last.
const RUN_IN: f64 = 22.0;
/// The width of a cut.
pub(super) const CUT: f64 = 10.0;
/// Breaks enlarge the scale only until the shortest interval is this wide.
const AMPLE: f64 = 44.0;
/// The share of the width that each stretch with a break keeps. More than three such stretches
/// divide three shares between them.
const LEAST_SHARE: f64 = 0.22;
const MOST_CUTS: usize = 6;

/// A stretch of time that is drawn whole.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    /// In ticks, which need not be whole.
    pub from: f64,
    pub to: f64,
    pub left: f64,
    pub right: f64,
}

pub(super) struct Axis {
    /// Pixels to a tick.
    pub scale: f64,
    pub pieces: Vec<Piece>,
}

/// Chooses which of the stretches with these `lengths` get a break. It takes the fewest breaks that
/// make `shortest` at least `visible` wide, or failing that, those that give the largest scale.
///
/// Returns the scale, the width of a stretch with a break, and the length of the longest stretch
/// without one.
fn choose_cuts(lengths: &[f64], shortest: f64, visible: f64, room: f64) -> (f64, f64, f64) {
    let mut lengths = lengths.to_vec();
    lengths.sort_by(f64::total_cmp);
    let mut best = (room / lengths.iter().sum::<f64>(), room, f64::INFINITY);
    for cuts in 1..lengths.len().min(MOST_CUTS + 1) {
        let (whole, cut) = lengths.split_at(lengths.len() - cuts);
        let longest_whole = whole[whole.len() - 1];
        let (whole, cuts) = (whole.iter().sum::<f64>(), cuts as f64);
        let scale = (room * (1.0 - LEAST_SHARE * cuts.min(3.0)) / whole).min(AMPLE / shortest);
        let limit = (room - whole * scale) / cuts;
        if shortest * best.0 < visible
            && scale > best.0
            && cut[0] * scale > limit
            && cut[0] > longest_whole
        {
            best = (scale, limit, longest_whole);
        }
    }
    best
}

impl Axis {
    /// Shows all of `instants`, which are two or more and rising, so that an interval of `shortest`
    /// is at least `visible` wide.
    pub fn new(instants: &[Ticks], shortest: Ticks, visible: f64, [left, right]: [f64; 2]) -> Self {
        let lengths: Vec<_> =
            instants.windows(2).map(|pair| (pair[1] - pair[0]).0 as f64).collect();
        let room = right - left - 2.0 * RUN_IN;
        let (scale, most, longest_whole) = choose_cuts(&lengths, shortest.0 as f64, visible, room);

        let mut pieces = Vec::new();
        let (mut from, mut x) = (instants[0].0 as f64 - RUN_IN / scale, left);
        let mut close = |to: f64, next: f64| {
            let right = x + (to - from) * scale;
            pieces.push(Piece { from, to, left: x, right });
            (from, x) = (next, right + CUT);
        };
        for (pair, length) in instants.windows(2).zip(&lengths) {
            if *length > longest_whole {
                let kept = (most - CUT) / 2.0 / scale;
                close(pair[0].0 as f64 + kept, pair[1].0 as f64 - kept);
            }
        }
        close(instants[instants.len() - 1].0 as f64 + RUN_IN / scale, 0.0);
        Self { scale, pieces }
    }

    /// Where `at` is. An instant that is not shown goes to the nearest end of a piece.
    pub fn x(&self, at: Ticks) -> f64 {
        let index = self.pieces.partition_point(|piece| piece.to < at.0 as f64);
        self.pieces[index.min(self.pieces.len() - 1)].x(at)
    }
}

impl Piece {
    /// The part of this piece that lies before the run's `end`.
    pub fn until(&self, end: Ticks) -> Self {
        Self { to: self.to.min(end.0 as f64), right: self.x(end), ..*self }
    }

    pub fn x(&self, at: Ticks) -> f64 {
        let along = (at.0 as f64 - self.from) / (self.to - self.from);
        self.left + along.clamp(0.0, 1.0) * (self.right - self.left)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_intervals_stay_to_scale_beside_a_cut_that_fills_the_width() {
        for (end, cuts) in [(200, 0), (6000, 1), (1 << 40, 1)] {
            let axis = Axis::new(&[100, 110, 140, end].map(Ticks), Ticks(10), 5.0, [0.0, 800.0]);
            let [a, b, c, d] = [100, 110, 140, end].map(|at| axis.x(Ticks(at)));
            assert_eq!(axis.pieces.len(), cuts + 1);
            assert!(b - a >= 5.0 && ((c - b) / (b - a) - 3.0).abs() < 1e-6);
            assert!((a - RUN_IN).abs() < 0.01 && (800.0 - RUN_IN - d).abs() < 0.1, "{a} {d}");
        }
    }
}
