//! The light that one row has collected on its way.
//!
//! That is a sum of the scene's rows, each weighted by the time for which it was seen. With no
//! shutter the sum has a term for every row that was passed. A row that left a little earlier had
//! nearly the same weights, however, so the sum is made from that row's and the few that differ.

use std::collections::VecDeque;

use pixseq_model::Light;

use super::history::Stay;
use crate::array::Array;
use crate::array::counts::MOST_BINNING;

/// A sum of up to this many terms is made afresh.
const FEW_TERMS: usize = 8;
/// The sums that are kept. The weights recur with each line, which may move this many rows.
const MOST_KEPT: usize = 2 * MOST_BINNING as usize;

/// The ticks for which each row of the scene was seen, and the sum for each cell.
#[derive(Clone)]
struct Sum {
    weights: Vec<u64>,
    cells: Vec<f64>,
}

pub(super) struct Sums {
    /// The column of the scene that each cell sees, if it is lit.
    columns: Vec<Option<u32>>,
    /// The row of the scene at each position.
    rows: Vec<Option<u32>>,
    /// The last long sums, the newest first.
    kept: VecDeque<Sum>,
    /// Which of them the last one was made from, and with how many terms.
    last_choice: (usize, usize),
}

impl Sums {
    pub fn new(array: &Array, output: usize) -> Self {
        Self {
            columns: (0..array.length()).map(|cell| array.column(output, cell)).collect(),
            rows: (0..array.row_count()).map(|row| array.row(output, row)).collect(),
            kept: VecDeque::new(),
            last_choice: (0, 0),
        }
    }

    /// The electrons in each cell after `stays`, and the position that gave over half of the time,
    /// if one did. `None` if no light reached the row.
    pub fn collected(
        &mut self,
        stays: impl Iterator<Item = Stay>,
        light: &Light,
    ) -> Option<(Vec<f32>, Option<usize>)> {
        let lit = stays.filter_map(|stay| Some((stay, self.rows[stay.place as usize]?)));
        let lit: Vec<_> = lit.collect();
        let ticks = |(stay, _): &(Stay, u32)| (stay.to - stay.from).0;
        let longest = lit.iter().max_by_key(|stay| ticks(stay))?;
        let is_most = ticks(longest) > lit.iter().map(ticks).sum::<u64>() / 2;
        let main_position = is_most.then_some(longest.0.place as usize);

        if !light.keeps_columns() {
            let cell = |x: &Option<u32>| {
                let each = lit
                    .iter()
                    .filter_map(|&(it, y)| Some(light.collected((*x)?, y, it.from, it.to)));
                each.sum::<f64>() as f32
            };
            return Some((self.columns.iter().map(cell).collect(), main_position));
        }
        let mut terms = Vec::new();
        lit.iter().for_each(|&(stay, y)| terms.extend(light.rows_seen(y, stay.from, stay.to)));
        let per = light.per.0 as f64;
        let electrons =
            |cells: &[f64]| cells.iter().map(|sum| (sum.max(0.0) / per) as f32).collect();
        if terms.len() > FEW_TERMS {
            return Some((electrons(self.long_sum(&terms, light)), main_position));
        }
        let mut cells = vec![0.0; self.columns.len()];
        terms.into_iter().for_each(|(y, ticks)| self.add_row(&mut cells, light, y, ticks as f64));
        Some((electrons(&cells), main_position))
    }

    fn add_row(&self, cells: &mut [f64], light: &Light, y: u32, weight: f64) {
        let row = light.scene.row(y);
        for (sum, x) in cells.iter_mut().zip(&self.columns) {
            *sum += x.map_or(0.0, |x| f64::from(row[x as usize]) * weight);
        }
    }

    /// The sum of `terms`, each a row of the scene and its weight.
    fn long_sum(&mut self, terms: &[(u32, u64)], light: &Light) -> &[f64] {
        let mut weights = vec![0; light.scene.height() as usize];
        terms.iter().for_each(|&(y, ticks)| weights[y as usize] += ticks);
        let base = self.nearest(&weights).map(|index| self.kept[index].clone());
        let nothing =
            || Sum { weights: vec![0; weights.len()], cells: vec![0.0; self.columns.len()] };
        let Sum { weights: before, mut cells } = base.unwrap_or_else(nothing);
        for (y, (&now, before)) in
            (0..).zip(weights.iter().zip(before)).filter(|it| *it.1.0 != it.1.1)
        {
            self.add_row(&mut cells, light, y, now as f64 - before as f64);
        }
        self.kept.truncate(MOST_KEPT - 1);
        self.kept.push_front(Sum { weights, cells });
        &self.kept[0].cells
    }

    /// The kept sum from which the one with `weights` takes the fewest terms, if one saves any.
    fn nearest(&mut self, weights: &[u64]) -> Option<usize> {
        let differences = |sum: &Sum, most: usize| {
            weights
                .iter()
                .zip(&sum.weights)
                .filter(|(now, before)| now != before)
                .take(most)
                .count()
        };
        let (mut fewest, mut nearest) =
            (weights.iter().filter(|weight| **weight > 0).count(), None);
        let (usual, usual_terms) = self.last_choice;
        let candidates =
            [usual].into_iter().chain(0..self.kept.len()).filter(|it| *it < self.kept.len());
        for index in candidates {
            if fewest <= FEW_TERMS || nearest == Some(usual) && fewest <= usual_terms {
                break;
            }
            let terms = differences(&self.kept[index], fewest);
            if terms < fewest {
                (fewest, nearest) = (terms, Some(index));
            }
        }
        self.last_choice = (nearest.unwrap_or(0), fewest);
        nearest
    }
}
