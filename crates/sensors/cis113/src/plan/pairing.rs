//! Chooses which row of each half is read with which row of the other.

use pixseq_spec::Ticks;

use super::Region;
use super::coverage::{HalfRow, overlap};
use crate::facts::{HALF_COLUMNS, ROWS};

/// The half rows that one slot samples. A half may be idle.
pub(super) type Pair<'a> = [Option<&'a HalfRow>; 2];

/// The time that a pair takes, by the columns of its busiest channel.
pub(super) type Cost<'a> = &'a dyn Fn(u32) -> Ticks;

pub(super) fn columns(pair: &Pair<'_>) -> u32 {
    pair.iter().flatten().map(|row| row.columns).max().unwrap_or(0)
}

#[derive(Clone, Copy)]
enum Step {
    Both,
    Left,
    Right,
}

/// The quickest pairing in which each half ascends, and never idles between neighbouring rows.
///
/// A pair takes as long as its slower half, so this aligns the two lists as a diff aligns texts.
pub(super) fn pair<'a>([left, right]: &'a [Vec<HalfRow>; 2], cost: Cost<'_>) -> Vec<Pair<'a>> {
    const NEVER: u64 = u64::MAX / 2;
    // For each number of rows done: what the last of them costs, and whether the half may idle.
    let stages = |rows: &[HalfRow]| -> Vec<(u64, bool)> {
        let stage = |(index, row): (usize, &HalfRow)| {
            (cost(row.columns).0, rows.get(index + 1).is_none_or(|next| next.y != row.y + 1))
        };
        [(0, true)].into_iter().chain(rows.iter().enumerate().map(stage)).collect()
    };
    let (down, across) = (stages(left), stages(right));
    let mut steps = Vec::with_capacity(down.len() * across.len());
    let mut totals = vec![NEVER; across.len()];
    for (done, &(left_cost, left_may_idle)) in down.iter().enumerate() {
        let (mut diagonal, mut beside) = (if done == 0 { 0 } else { NEVER }, NEVER);
        for (total, &(right_cost, right_may_idle)) in totals.iter_mut().zip(&across) {
            let mut best = (diagonal + left_cost.max(right_cost), Step::Both);
            if right_may_idle && *total + left_cost < best.0 {
                best = (*total + left_cost, Step::Left);
            }
            if left_may_idle && beside + right_cost < best.0 {
                best = (beside + right_cost, Step::Right);
            }
            (diagonal, beside) = (std::mem::replace(total, best.0), best.0);
            steps.push(best.1);
        }
    }

    let (mut left, mut right, mut pairs) = (left.iter(), right.iter(), Vec::new());
    while left.len() + right.len() > 0 {
        pairs.push(match steps[left.len() * across.len() + right.len()] {
            Step::Both => [left.next_back(), right.next_back()],
            Step::Left => [left.next_back(), None],
            Step::Right => [None, right.next_back()],
        });
    }
    pairs.reverse();
    pairs
}

/// The time of the best pairing in any order: the slowest rows together, and so on down.
pub(super) fn lower_bound(halves: &[Vec<HalfRow>; 2], cost: Cost<'_>) -> Ticks {
    let [left, right] = halves.each_ref().map(|rows| {
        let mut columns: Vec<_> = rows.iter().map(|row| Some(row.columns)).collect();
        columns.sort_by(|a, b| b.cmp(a));
        columns.resize(ROWS as usize, None);
        columns
    });
    let pairs = left.into_iter().zip(right).filter_map(|(left, right)| left.max(right));
    pairs.fold(Ticks(0), |sum, columns| sum + cost(columns))
}

/// Shares each pair's time between its halves by what each would take alone, and each half row's
/// among its regions by their widths.
pub(super) fn costs(pairs: &[Pair<'_>], regions: &[Region], cost: Cost<'_>) -> Vec<f64> {
    // The time of one column of a region in each half row.
    let mut times = [0, 1].map(|_| vec![0.0; ROWS as usize]);
    for pair in pairs {
        let alone = pair.map(|row| row.map_or(0.0, |row| cost(row.columns).0 as f64));
        let scale = cost(columns(pair)).0 as f64 / (alone[0] + alone[1]);
        for half in 0..2 {
            if let Some(row) = pair[half] {
                times[half][row.y as usize] = alone[half] * scale / f64::from(row.demand);
            }
        }
    }
    sums_over_pixels(regions, times)
}

/// For each region, the sum over its pixels of the value that each one's half and row have.
pub(super) fn sums_over_pixels(regions: &[Region], mut below: [Vec<f64>; 2]) -> Vec<f64> {
    for sums in &mut below {
        sums.insert(0, 0.0);
        (1..sums.len()).for_each(|y| sums[y] += sums[y - 1]);
    }
    let share = |Region { window, .. }: &Region| {
        let of_half = |(half, sums): (u32, &Vec<f64>)| {
            let rows = sums[(window.y + window.height) as usize] - sums[window.y as usize];
            rows * f64::from(overlap(*window, half * HALF_COLUMNS, HALF_COLUMNS))
        };
        (0..).zip(&below).map(of_half).sum()
    };
    regions.iter().map(share).collect()
}

#[cfg(test)]
mod tests {
    use pixseq_spec::Window;

    use super::super::coverage::half_rows;
    use super::*;

    /// At least ten ticks, or one for each column.
    fn cost(columns: u32) -> Ticks {
        Ticks(columns.max(10).into())
    }

    fn windows(boxes: &[[u32; 4]]) -> impl Iterator<Item = Window> {
        boxes.iter().map(|&[x, y, width, height]| Window { x, y, width, height })
    }

    fn rows(boxes: &[[u32; 4]]) -> Vec<[Option<u32>; 2]> {
        let halves = half_rows(windows(boxes));
        pair(&halves, &cost).iter().map(|pair| pair.map(|row| row.map(|row| row.y))).collect()
    }

    #[test]
    fn a_half_waits_so_that_slow_rows_are_read_together() {
        let boxes = [[0, 5, 1, 1], [0, 9, 200, 1], [960, 70, 200, 1], [960, 80, 1, 1]];
        assert_eq!(rows(&boxes), [[Some(5), None], [Some(9), Some(70)], [None, Some(80)]]);
        assert_eq!(lower_bound(&half_rows(windows(&boxes)), &cost), Ticks(210));
    }

    #[test]
    fn a_half_does_not_wait_inside_a_region() {
        let boxes = [[0, 0, 200, 2], [960, 10, 200, 1], [960, 12, 1, 1], [960, 14, 200, 1]];
        let pairs = rows(&boxes);
        let left: Vec<_> = (0..pairs.len()).filter(|&slot| pairs[slot][0].is_some()).collect();
        assert_eq!((pairs.len(), left[1] - left[0]), (3, 1));
    }

    #[test]
    fn the_regions_costs_add_up_to_the_readout() {
        let boxes = [[0, 0, 100, 1], [50, 0, 100, 2], [955, 7, 10, 1]];
        let regions: Vec<_> =
            windows(&boxes).map(|window| Region { name: String::new(), window, line: 0 }).collect();
        let halves = half_rows(windows(&boxes));
        let shares = costs(&pair(&halves, &cost), &regions, &cost);
        // The left half's rows take 150, 100 and 10 ticks, and the right half's hides behind one.
        assert!((shares.iter().sum::<f64>() - 260.0).abs() < 1e-9);
        assert!(shares[1] > shares[0] && shares[0] > shares[2]);
    }
}
