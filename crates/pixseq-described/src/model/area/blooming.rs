//! The charge of overfull pixels, which spills along their columns.
//!
//! Finding it takes the whole section, so that is done only after a stay that can overfill a pixel
//! by itself. A packet that fills up over many short stays just loses its excess.

use pixseq_model::Light;

use super::history::Stay;
use super::rows::Rows;
use crate::model::Figures;

pub(super) struct Blooming {
    /// Up to these electrons, a pixel's excess goes to a drain.
    limit: f32,
    /// The shortest stay that can bring more.
    least_ticks: f64,
    /// The last stay that was followed up.
    last: Option<Stay>,
}

impl Blooming {
    pub fn new(figures: &Figures, light: &Light) -> Self {
        let limit = figures.full_well.value * figures.antiblooming.value.max(1.0);
        let least_ticks = limit / light.brightest() * light.per.0 as f64;
        Self { limit: limit as f32, least_ticks, last: None }
    }

    /// The rows have been emptied.
    pub fn start_afresh(&mut self) {
        self.last = self.last.map(|last| Stay { from: last.to, ..last });
    }

    /// The limit, if the rows are to spill now that `stay` is the last.
    ///
    /// While light falls on a readout, every stay might qualify. So until all rows have been
    /// replaced, only one that is twice as long as the last does.
    pub fn due(&mut self, stay: Option<Stay>, rows: &Rows) -> Option<f32> {
        let (stay, ticks) = (stay?, |stay: Stay| (stay.to - stay.from).0);
        let is_news = self.last.is_none_or(|last| {
            let is_replaced = stay.steps - last.steps >= rows.len() as u64;
            stay.to > last.to && (is_replaced || ticks(stay) > 2 * ticks(last))
        });
        (is_news && ticks(stay) as f64 > self.least_ticks).then(|| {
            self.last = Some(stay);
            self.limit
        })
    }
}

/// Sends half of each packet's excess over `limit` up its column and half down, to fill the nearest
/// packets that have room. What passes an end of the section is lost.
pub(super) fn spill(rows: &mut Rows, cells: usize, full_well: f32, limit: f32) {
    let count = rows.len();
    for is_upwards in [true, false] {
        let mut flowing = vec![0.0_f32; cells];
        for step in 0..count {
            let row = rows.row(if is_upwards { step } else { count - 1 - step }).1;
            for (packet, flowing) in row.all_packets(cells).iter_mut().zip(&mut flowing) {
                let excess = (*packet - limit).max(0.0);
                let leaving = if is_upwards { excess / 2.0 } else { excess };
                let absorbed = flowing.min((full_well - *packet).max(0.0));
                *flowing += leaving - absorbed;
                *packet += absorbed - leaving;
                if !is_upwards {
                    *packet = packet.min(full_well);
                }
            }
        }
    }
}
