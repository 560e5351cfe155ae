//! The shift registers and their summing wells: KLI-2113 data sheet, "Charge Transport" and
//! "Pixel Summing".

use pixseq_model::Site;
use pixseq_model::analogue::Noise;
use pixseq_spec::Ticks;

use super::figures::{SATURATION, TRANSFER_EFFICIENCY};
use super::packet::{EMPTY, Packet, pour, split_off};
use super::{Step, is_stopped};
use crate::facts::pin::{PHI1, PHI2, PHI2S};
use crate::facts::{CELLS, OUTPUTS};

/// One more than the cells, to hold the charge that the farthest cell leaves behind as it shifts.
const SLOTS: usize = CELLS as usize + 1;

pub(super) struct Register {
    /// A ring, so that a shift moves `head` and not the charge.
    cells: Vec<Packet>,
    /// The cell that comes out next.
    head: usize,
    /// Whether φ1 was the last phase to be high alone. A shift takes both in turn.
    under_phi1: bool,
    /// The charge that has reached the summing gate while that was low.
    waiting: Packet,
    well: Packet,
    /// The cell at `head`, once a line has been loaded.
    next: Option<Site>,
    /// The last cell that has gone towards the well since that was emptied.
    latest: Option<Site>,
}

impl Register {
    /// The register as power-up finds it.
    pub fn full() -> Self {
        let mut cells = vec![[SATURATION; OUTPUTS]; SLOTS];
        cells[SLOTS - 1] = EMPTY;
        Self {
            cells,
            head: 0,
            under_phi1: true,
            waiting: EMPTY,
            well: EMPTY,
            next: None,
            latest: None,
        }
    }

    /// Empties `line` into the cells from `first` on.
    ///
    /// A packet's place fixes how many transfers it has ahead of it. So all the charge that it will
    /// lose on the way is given to the next cell here, and a shift needs no arithmetic.
    pub fn load(
        &mut self,
        now: Ticks,
        first: usize,
        line: &mut [Packet],
        mut noise: Option<&mut Noise>,
    ) {
        self.next = Some(Site { column: 0, row: 0, read: now });
        let per_cell = TRANSFER_EFFICIENCY.powi(2);
        let mut kept = per_cell.powi(first as i32);
        let mut slot = (self.head + first) % SLOTS;
        for packet in line {
            if let Some(noise) = &mut noise {
                kept *= per_cell;
                pour(&mut split_off(packet, 1.0 - kept, noise), &mut self.cells[after(slot)]);
            }
            pour(packet, &mut self.cells[slot]);
            slot = after(slot);
        }
    }

    /// Follows the clocks, and returns what leaves for the floating diffusion, and where it is from.
    #[inline]
    pub fn clock(&mut self, step: &Step) -> Option<(Packet, Option<Site>)> {
        if is_stopped(step.after) {
            self.under_phi1 = true;
        } else if step.is_high(PHI2) && !step.is_high(PHI1) {
            if std::mem::take(&mut self.under_phi1) {
                pour(&mut self.cells[self.head], &mut self.waiting);
                self.head = after(self.head);
                self.latest = self.next.filter(|site| site.column < CELLS);
                self.next = self.latest.map(|site| Site { column: site.column + 1, ..site });
            }
            if step.is_high(PHI2S) {
                pour(&mut self.waiting, &mut self.well);
            }
        }
        step.fell(PHI2S).then(|| (std::mem::take(&mut self.well), self.latest.take()))
    }
}

#[inline]
fn after(slot: usize) -> usize {
    if slot + 1 == SLOTS { 0 } else { slot + 1 }
}
