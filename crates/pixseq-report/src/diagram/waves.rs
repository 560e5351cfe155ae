//! The trace of one port.

use pixseq_spec::Ticks;

use super::axis::Piece;
use crate::drawing::{Align, Drawing, width_of};
use pixseq_sim::diagram::Log;

/// From a trace's middle to its high and low levels.
pub(super) const SWING: f64 = 7.5;
/// Changes that are closer than this cannot be told apart.
const RESOLVED: f64 = 1.8;
/// How far the sides of a bus's value lean.
const SLANT: f64 = 2.0;

/// Changes that are drawn as one: an edge, a thin pulse or a shaded block.
struct Cluster {
    left: f64,
    right: f64,
    is_single: bool,
    value: u32,
}

impl Cluster {
    fn is_block(&self) -> bool {
        self.right - self.left >= RESOLVED
    }
}

/// The value as `piece` begins, and the changes in it.
fn clusters(log: &Log, piece: &Piece) -> (u32, Vec<Cluster>) {
    let first = log.before(Ticks(piece.from.ceil() as u64));
    let mut clusters: Vec<Cluster> = Vec::new();
    for change in log.changes[first..].iter().take_while(|change| change.at.0 as f64 <= piece.to) {
        let (left, right, value) = (piece.x(change.at), piece.x(change.until), change.value);
        match clusters.last_mut() {
            Some(last) if left - last.right < RESOLVED => {
                *last = Cluster { left: last.left, right, is_single: false, value };
            }
            _ => {
                clusters.push(Cluster { left, right, is_single: change.at == change.until, value })
            }
        }
    }
    (first.checked_sub(1).map_or(0, |last| log.changes[last].value), clusters)
}

/// Draws the part of `log` that is in `piece`, about the height `y`. `words` writes a bus's value.
pub(super) fn draw(
    drawing: &mut Drawing,
    log: &Log,
    piece: &Piece,
    y: f64,
    words: impl Fn(u32) -> String,
) {
    let (mut value, clusters) = clusters(log, piece);
    let (top, foot) = (y - SWING, y + SWING);
    if log.width == 1 {
        let level = |value| if value == 0 { foot } else { top };
        let mut points = vec![(piece.left, level(value))];
        for Cluster { left, right, is_single, value: next } in &clusters {
            points.push((*left, level(value)));
            if !is_single {
                points.extend([(*left, level(value ^ 1)), (*right, level(value ^ 1))]);
            }
            value = *next;
            points.push((*right, level(value)));
        }
        points.push((piece.right, level(value)));
        drawing.line("wave", &points);
    } else {
        let end = Cluster { left: piece.right, right: piece.right, is_single: true, value };
        let mut left = piece.left;
        for cluster in clusters.iter().chain([&end]) {
            let right = cluster.left;
            // A value that goes on past the edge of the picture gets no slanted end there.
            let lean = |is_open| if is_open { 0.0 } else { SLANT.min((right - left) / 2.0) };
            let (from, to) = (left + lean(left == piece.left), right - lean(right == piece.right));
            let outline = [(left, y), (from, top), (to, top), (right, y), (to, foot), (from, foot)];
            drawing.polygon("bus", &outline);
            let text = words(value);
            if !text.is_empty() && width_of(&text) + 4.0 <= right - left {
                drawing.text("value", ((left + right) / 2.0, y), Align::Centre, &text);
            }
            (left, value) = (cluster.right, cluster.value);
        }
    }
    for cluster in clusters.iter().filter(|cluster| cluster.is_block()) {
        drawing.rectangle("busy", [cluster.left, cluster.right], [top, foot]);
    }
}
