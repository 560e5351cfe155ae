//! From time to x: at one scale, with the middles of long stretches cut out.

use pixseq_spec::Ticks;

/// What is shown before the first instant and after the last.
const RUN_IN: f64 = 22.0;
/// The width of a cut.
pub(super) const CUT: f64 = 10.0;
/// Nothing is cut if the shortest interval is this wide without.
const VISIBLE: f64 = 5.0;
/// Cuts go no further than to make it this wide.
const AMPLE: f64 = 44.0;
/// The share of the width that a stretch keeps when it is cut.
const LEAST_SHARE: f64 = 0.24;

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

/// Where `rising` reaches `goal`, between two positive bounds.
fn solve([mut low, mut high]: [f64; 2], goal: f64, rising: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..64 {
        let middle = (low * high).sqrt();
        *(if rising(middle) < goal { &mut low } else { &mut high }) = middle;
    }
    high
}

impl Axis {
    /// Shows all of `instants`, which are two or more and rising, so that an interval of `shortest`
    /// can be seen.
    pub fn new(instants: &[Ticks], shortest: Ticks, [left, right]: [f64; 2]) -> Self {
        let lengths: Vec<_> =
            instants.windows(2).map(|pair| (pair[1] - pair[0]).0 as f64).collect();
        let (room, shortest) = (right - left - 2.0 * RUN_IN, shortest.0.max(1) as f64);
        let taken = |scale: f64, most: f64| {
            lengths.iter().map(|length| (length * scale).min(most)).sum::<f64>()
        };
        let (mut scale, mut most) = (room / lengths.iter().sum::<f64>(), f64::INFINITY);
        if shortest * scale < VISIBLE {
            let (ample, least) = (AMPLE / shortest, LEAST_SHARE * room);
            if taken(ample, least) > room {
                (scale, most) = (solve([scale, ample], room, |scale| taken(scale, least)), least);
            } else {
                (scale, most) = (ample, solve([least, room], room, |most| taken(ample, most)));
            }
        }

        let mut pieces = Vec::new();
        let (mut from, mut x) = (instants[0].0 as f64 - RUN_IN / scale, left);
        let mut close = |to: f64, next: f64| {
            let right = x + (to - from) * scale;
            pieces.push(Piece { from, to, left: x, right });
            (from, x) = (next, right + CUT);
        };
        for (pair, length) in instants.windows(2).zip(&lengths) {
            if length * scale > most + 0.5 {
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
            let axis = Axis::new(&[100, 110, 140, end].map(Ticks), Ticks(10), [0.0, 800.0]);
            let [a, b, c, d] = [100, 110, 140, end].map(|at| axis.x(Ticks(at)));
            assert_eq!(axis.pieces.len(), cuts + 1);
            assert!(b - a >= VISIBLE && ((c - b) / (b - a) - 3.0).abs() < 1e-6);
            assert!((a - RUN_IN).abs() < 0.01 && (800.0 - RUN_IN - d).abs() < 0.1, "{a} {d}");
        }
    }
}
