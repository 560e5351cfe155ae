//! The arrows under the traces, and labels that keep clear of one another.

use crate::drawing::{Align, Drawing, LINE, width_of};

/// The least gap between two labels.
const CLEAR: f64 = 9.0;
/// From an arrow down to the top of its label. `LEADER` replaces `DROP` when labels have had to
/// move aside.
const DROP: f64 = 6.0;
const LEADER: f64 = 26.0;
const HEAD: f64 = 5.0;

/// An interval as it lies on the page.
pub(super) struct Dimension {
    pub ends: [f64; 2],
    pub name: String,
    pub value: String,
}

impl Dimension {
    fn middle(&self) -> f64 {
        (self.ends[0] + self.ends[1]) / 2.0
    }

    /// The width of its label in two lines, with the gap beside it.
    fn width(&self) -> f64 {
        width_of(&self.name).max(width_of(&self.value)) + CLEAR
    }

    /// The width of its label in one line, if that fits within the arrow.
    fn inline_width(&self) -> Option<f64> {
        let width = width_of(&self.name) + width_of(&self.value) + 2.0 * CLEAR;
        (width + 6.0 * HEAD < self.ends[1] - self.ends[0]).then_some(width)
    }
}

/// Moves `boxes`, each a wanted middle and a width, as little as possible so that they keep their
/// order, do not overlap and stay within the bounds. Returns their middles.
fn spread(boxes: &[(f64, f64)], [left, right]: [f64; 2]) -> Vec<f64> {
    /// Boxes that touch: their number, their total width, and the sum of the positions at which
    /// each would have the group start.
    type Group = (f64, f64, f64);
    let start = |(count, width, sum): Group| (sum / count).min(right - width).max(left);
    let mut groups: Vec<Group> = Vec::new();
    for &(middle, width) in boxes {
        let mut group = (1.0, width, middle - width / 2.0);
        while let Some(last) = groups.pop_if(|last| start(*last) + last.1 > start(group)) {
            group = (last.0 + group.0, last.1 + group.1, last.2 + group.2 - group.0 * last.1);
        }
        groups.push(group);
    }
    let (mut middles, mut boxes) = (Vec::new(), boxes.iter());
    for group in groups {
        let mut x = start(group);
        for (_, width) in boxes.by_ref().take(group.0 as usize) {
            middles.push(x + width / 2.0);
            x += width;
        }
    }
    middles
}

/// Sorts the dimensions into rows. Each goes into the first row in which it overlaps no other and
/// its label has room.
fn tiers(dimensions: Vec<Dimension>, room: f64) -> Vec<Vec<Dimension>> {
    let mut tiers: Vec<Vec<Dimension>> = Vec::new();
    for new in dimensions {
        let is_apart = |old: &Dimension| old.ends[1] <= new.ends[0] || new.ends[1] <= old.ends[0];
        let fits = |tier: &&mut Vec<Dimension>| {
            tier.iter().all(is_apart)
                && tier.iter().chain([&new]).map(Dimension::width).sum::<f64>() <= room
        };
        match tiers.iter_mut().find(fits) {
            Some(tier) => tier.push(new),
            None => tiers.push(vec![new]),
        }
    }
    tiers.iter_mut().for_each(|tier| tier.sort_by(|a, b| a.middle().total_cmp(&b.middle())));
    tiers
}

/// Draws `dimensions` from the height `y` downwards, with guide lines from `top`. Returns the
/// height at which they end.
pub(super) fn draw(
    drawing: &mut Drawing,
    dimensions: Vec<Dimension>,
    bounds: [f64; 2],
    top: f64,
    mut y: f64,
) -> f64 {
    // The labels drawn so far: their left and right edges, and their top and bottom edges.
    let mut labels: Vec<([f64; 2], [f64; 2])> = Vec::new();
    let mut guides: Vec<(f64, f64)> = Vec::new();
    for tier in tiers(dimensions, bounds[1] - bounds[0]) {
        let is_inline = tier.iter().all(|dimension| dimension.inline_width().is_some());
        let boxes: Vec<_> = tier.iter().map(|one| (one.middle(), one.width())).collect();
        let middles = spread(&boxes, bounds);
        let is_adrift = |(one, x): (&Dimension, &f64)| (x - one.middle()).abs() > CLEAR;
        let drop = if tier.iter().zip(&middles).any(is_adrift) { LEADER } else { DROP };
        for (dimension, x) in tier.iter().zip(middles) {
            let (Dimension { ends: [from, to], name, value }, middle) =
                (dimension, dimension.middle());
            for (end, inwards) in [(*from, HEAD), (*to, -HEAD)] {
                guides.retain(|guide| guide.0 != end);
                guides.push((end, y));
                drawing.line("mark", &[(end, y - 4.0), (end, y + 4.0)]);
                if to - from > 3.0 * HEAD {
                    let back = end + inwards;
                    drawing.polygon("arrow", &[(end, y), (back, y - 2.2), (back, y + 2.2)]);
                }
            }
            if let Some(width) = dimension.inline_width().filter(|_| is_inline) {
                let [left, right] = [middle - width / 2.0, middle + width / 2.0];
                drawing.line("mark", &[(*from, y), (left, y)]);
                drawing.line("mark", &[(right, y), (*to, y)]);
                drawing.text("name", (left + CLEAR / 2.0, y), Align::Left, name);
                drawing.text("value", (right - CLEAR / 2.0, y), Align::Right, value);
                labels.push(([left, right], [y - LINE / 2.0, y + LINE / 2.0]));
                continue;
            }
            drawing.line("mark", &[(*from, y), (*to, y)]);
            if drop == LEADER {
                let leader = [
                    (middle, y + 1.0),
                    (middle, y + 7.0),
                    (x, y + drop - 5.0),
                    (x, y + drop - 1.0),
                ];
                drawing.line("leader", &leader);
            }
            drawing.text("name", (x, y + drop + LINE / 2.0), Align::Centre, name);
            drawing.text("value", (x, y + drop + LINE * 1.5), Align::Centre, value);
            let half = dimension.width() / 2.0;
            labels.push(([x - half, x + half], [y + drop, y + drop + 2.0 * LINE]));
        }
        y += if is_inline { LINE + 6.0 } else { drop + 2.0 * LINE + 12.0 };
    }
    for (x, end) in guides {
        let mut from = top;
        let in_the_way = labels.iter().filter(|([left, right], _)| (*left..*right).contains(&x));
        for (_, [above, below]) in in_the_way.filter(|(_, [above, _])| *above < end) {
            drawing.line("guide", &[(x, from), (x, *above)]);
            from = *below;
        }
        drawing.line("guide", &[(x, from), (x, end)]);
    }
    y
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn crowded_labels_move_apart_evenly_and_stay_in_bounds() {
        let boxes = [(2.0, 10.0), (50.0, 20.0), (50.0, 20.0), (99.0, 10.0), (100.0, 10.0)];
        assert_eq!(spread(&boxes, [0.0, 100.0]), [5.0, 40.0, 60.0, 85.0, 95.0]);
    }
}
