//! What is on a set of column tracks or sampling capacitors.

use super::Silicon;
use super::array::SenseNode;

/// A row's share of a blend, or a drop in volts, that is well under an electron's worth.
const NEGLIGIBLE_SHARE: f64 = 1e-5;
pub(super) const NEGLIGIBLE_VOLTS: f64 = 25e-6;
/// Each row of a blend costs as much as a pixel does, so no more are kept.
const MOST_ROWS: usize = 8;

/// The sense nodes of a row, as they were at some instant.
#[derive(Clone, PartialEq)]
pub struct RowLevel {
    pub(super) y: u32,
    pub(super) node: SenseNode,
}

/// A drop for each column.
#[derive(Clone)]
pub enum Level {
    /// The same on all.
    Uniform(f64),
    /// What one row of pixels gives.
    Row(RowLevel),
    /// Not settled: a uniform drop, plus a share of each of several rows.
    Blend(f64, Vec<(f64, RowLevel)>),
}

impl Level {
    /// The drop on column `x`.
    #[inline]
    pub(super) fn at(&self, silicon: &Silicon, x: u32) -> f64 {
        let of_row = |row: &RowLevel| silicon.node_drop(&row.node, x, row.y);
        match self {
            Self::Uniform(drop) => *drop,
            Self::Row(row) => of_row(row),
            Self::Blend(drop, rows) => {
                rows.iter().fold(*drop, |sum, (share, row)| sum + share * of_row(row))
            }
        }
    }

    /// The row that has the largest share in it.
    pub(super) fn main_row(&self) -> Option<&RowLevel> {
        match self {
            Self::Uniform(_) => None,
            Self::Row(row) => Some(row),
            Self::Blend(_, rows) => rows.iter().max_by(|a, b| a.0.total_cmp(&b.0)).map(|it| &it.1),
        }
    }

    /// The weighted sum of `parts`. What is negligible is left out, so a level that has settled is
    /// exactly its row's.
    pub(super) fn blend(parts: &[(f64, &Self)]) -> Self {
        let (mut uniform, mut rows) = (0.0, Vec::<(f64, &RowLevel)>::new());
        let mut add = |share, row| match rows.iter_mut().find(|known| known.1 == row) {
            Some(known) => known.0 += share,
            None => rows.push((share, row)),
        };
        for &(weight, level) in parts {
            match level {
                Self::Uniform(drop) => uniform += weight * drop,
                Self::Row(row) => add(weight, row),
                Self::Blend(drop, shares) => {
                    uniform += weight * drop;
                    shares.iter().for_each(|(share, row)| add(weight * share, row));
                }
            }
        }
        rows.retain(|row| row.0 >= NEGLIGIBLE_SHARE);
        if rows.len() > MOST_ROWS {
            // The last row that is kept stands in for all the fainter ones.
            rows.sort_by(|a, b| b.0.total_cmp(&a.0));
            let fainter: f64 = rows.drain(MOST_ROWS..).map(|row| row.0).sum();
            rows[MOST_ROWS - 1].0 += fainter;
        }
        match rows[..] {
            [] => Self::Uniform(uniform),
            [(share, row)]
                if 1.0 - share < NEGLIGIBLE_SHARE && uniform.abs() < NEGLIGIBLE_VOLTS =>
            {
                Self::Row(row.clone())
            }
            _ => Self::Blend(
                uniform,
                rows.iter().map(|&(share, row)| (share, row.clone())).collect(),
            ),
        }
    }
}
