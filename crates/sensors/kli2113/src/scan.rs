//! How the lines that the three arrays take of a moving object become a colour picture.

use pixseq_model::Light;
use pixseq_plan::Plan;
use pixseq_sim::{Coder, ColourLines, Design, Framing, Stage, Stretch, extend};

use crate::facts::COLUMNS;
use crate::facts::pin::{LOG, TG1};
use crate::plan::Scan;

/// Frames in which each line is its red pixels, then its green and then its blue ones.
pub(crate) struct Lines {
    pub scan: Scan,
    /// In a frame.
    pub count: u32,
}

impl Framing for Lines {
    fn extent(&self, plan: &Plan) -> String {
        match self.scan.keeps_dark_cells {
            true => format!("{} lines of {} values, dark cells included", plan.lines, plan.beats),
            false => format!(
                "{} lines of {} pixels from column {}",
                plan.lines, plan.beats, plan.window.x
            ),
        }
    }

    fn stage(&self) -> Option<Box<dyn Stage>> {
        let Self { scan, count: lines } = *self;
        Some(Box::new(Transport { scan, lines, line: 0, exposed_at: None, transferring: false }))
    }

    /// A line has no place in the array, so only the pixels are counted.
    fn census(&self, plan: &Plan) -> (u64, u64) {
        (u64::from(plan.lines * plan.beats), 0)
    }

    fn ideal(&self, design: &Design, light: &Light, code: &Coder<'_>) -> (Vec<Stretch>, Vec<f32>) {
        let (plan, scan) = (&design.plan, self.scan);
        let (scene, window, summed) = (&light.scene, plan.window, plan.column_step);
        let first_lit = if scan.keeps_dark_cells { scan.margins.leading.into() } else { 0 };
        let (mut stretches, mut codes) = (Vec::new(), Vec::new());
        for (line, colour) in
            (0..plan.lines).flat_map(|line| (0..3).map(move |colour| (line, colour)))
        {
            extend(&mut stretches, colour * plan.beats, line, plan.beats);
            let y = scan.row_seen(colour, line).rem_euclid(scene.height().into()) as u32;
            let seen = if scan.mono { 0..3 } else { colour as usize..colour as usize + 1 };
            let exposure = plan.plane_exposures[colour as usize].achieved;
            let share = exposure.0 as f64 / light.per.0 as f64 / seen.len() as f64;
            let at = |x: u32| {
                let Some(x) = x.checked_sub(first_lit).filter(|&x| x < COLUMNS) else { return 0.0 };
                seen.clone()
                    .map(|colour| f64::from(scene.at(x, scene.row_of(colour, y))))
                    .sum::<f64>()
            };
            let firsts = (window.x..window.x + window.width).step_by(summed as usize);
            codes.extend(firsts.map(|x| {
                code(colour as usize, (x, y), (x..x + summed).map(at).sum::<f64>() * share)
            }));
        }
        (stretches, codes)
    }

    fn keeps_dark_cells(&self) -> bool {
        self.scan.keeps_dark_cells
    }

    fn colour_lines(&self) -> Option<ColourLines> {
        Some(self.scan.colour_lines())
    }
}

/// Steps the object by one row at each transfer, and is back at its start for each frame. With an
/// encoder, the object is where that was as the exposure began, and repeats after a frame's lines.
struct Transport {
    scan: Scan,
    lines: u32,
    line: u32,
    exposed_at: Option<i64>,
    transferring: bool,
}

impl Stage for Transport {
    fn follow(
        &mut self,
        pins: &[u32],
        starts_frame: &dyn Fn() -> bool,
        place: Option<i64>,
    ) -> Option<i64> {
        let is_exposing = LOG.iter().any(|&log| pins[log] == 0);
        self.exposed_at = self.exposed_at.or(place).filter(|_| is_exposing);
        let transferring = pins[TG1] != 0;
        if std::mem::replace(&mut self.transferring, transferring) || !transferring {
            return None;
        }
        self.line = match self.exposed_at {
            Some(place) => place.rem_euclid(self.lines.into()) as u32,
            None if starts_frame() => 0,
            None => self.line.wrapping_add(1),
        };
        Some(self.scan.row_seen(0, self.line))
    }
}
