//! The light that reaches each pixel over time.

use std::sync::Arc;

use pixseq_spec::{Ticks, Window};

use crate::{Scene, wheel};

/// Illumination of constant brightness, still or moving.
#[derive(Clone, Debug)]
pub struct Light {
    /// The electrons that each pixel of the array collects in `per`.
    pub scene: Arc<Scene>,
    /// The exposure that gives exactly the scene.
    pub per: Ticks,
    /// How the image changes with time.
    pub motion: Motion,
}

/// How an image changes with time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Motion {
    /// It does not.
    #[default]
    Still,
    /// The scene moves one whole pixel towards +x in this time, wrapping round. At the instant t,
    /// pixel x sees the scene's column (x − t / this) mod width.
    Drift(Ticks),
    /// The same towards row 0, as the sky does in a drift scan. Pixel y sees the scene's row
    /// (y + t / this) mod height.
    Scan(Ticks),
    /// A bright spoked wheel on a dim ground turns from +x towards +y about the centre of the
    /// array. Of the scene only the size is used. No pixel collects over 27 000 electrons in `per`.
    Wheel {
        /// The time of one turn.
        turn: Ticks,
    },
    /// The scene is still, but a part of it is dimmer for a time, as a star is in an occultation.
    Dim {
        /// That part.
        area: Window,
        /// When it dims.
        from: Ticks,
        /// When it is bright again.
        until: Ticks,
        /// The per cent of its light that are left.
        percent: u8,
    },
}

impl Motion {
    /// The same in another timebase, into which `retime` turns each time.
    pub fn retimed(self, retime: impl Fn(Ticks) -> Ticks) -> Self {
        match self {
            Self::Still => self,
            Self::Drift(time) => Self::Drift(retime(time)),
            Self::Scan(time) => Self::Scan(retime(time)),
            Self::Wheel { turn } => Self::Wheel { turn: retime(turn) },
            Self::Dim { area, from, until, percent } => {
                Self::Dim { area, from: retime(from), until: retime(until), percent }
            }
        }
    }
}

impl Light {
    /// The electrons that an ideal pixel collects between two instants. The cost does not grow
    /// with the time between them, but in a scan with the rows that pass, up to all of them.
    ///
    /// # Panics
    /// If the pixel is outside the scene, `to` is before `from`, or the motion's time is zero.
    #[inline]
    pub fn collected(&self, x: u32, y: u32, from: Ticks, to: Ticks) -> f64 {
        assert!(from.0 <= to.0, "an exposure cannot end before it starts");
        match self.motion {
            Motion::Still => f64::from(self.scene.at(x, y)) * self.exposure(to.0 - from.0),
            Motion::Drift(drift) => self.collected_drifting(x, y, from.0, to.0, drift.0),
            Motion::Scan(_) => self.collected_in(0, x, y.into(), from, to),
            Motion::Wheel { turn } => self.collected_from_wheel(x, y, from, to, turn),
            Motion::Dim { area, from: dims, until, percent } => {
                let is_inside = (area.x..area.x + area.width).contains(&x)
                    && (area.y..area.y + area.height).contains(&(y % self.scene.height()));
                let dim = to.min(until).0.saturating_sub(from.max(dims).0) * u64::from(is_inside);
                let lost = self.exposure(dim) * (1.0 - f64::from(percent) / 100.0);
                f64::from(self.scene.at(x, y)) * (self.exposure(to.0 - from.0) - lost)
            }
        }
    }

    /// Whether each column of the array sees only the same column of the scene.
    pub fn keeps_columns(&self) -> bool {
        matches!(self.motion, Motion::Still | Motion::Scan(_))
    }

    /// If it [does](Self::keeps_columns): the rows of the scene that the array's row `y` sees between
    /// two instants, each once, with the ticks for which it does.
    pub fn rows_seen(
        &self,
        y: u32,
        from: Ticks,
        to: Ticks,
    ) -> impl Iterator<Item = (u32, u64)> + use<> {
        let step = if let Motion::Scan(step) = self.motion { step.0 } else { u64::MAX };
        let (height, first) = (u64::from(self.scene.height()), from.0 / step);
        let turn = step.saturating_mul(height);
        // The ticks before `end` in which the scene has moved by `moves`, less whole turns.
        let before = move |end: Ticks, moves: u64| {
            end.0 / turn * step + (end.0 % turn).saturating_sub(moves % height * step).min(step)
        };
        (first..to.0.div_ceil(step).min(first + height)).map(move |moves| {
            (((u64::from(y) + moves) % height) as u32, before(to, moves) - before(from, moves))
        })
    }

    /// The most electrons that any pixel collects in `per`.
    pub fn brightest(&self) -> f64 {
        match self.motion {
            Motion::Wheel { .. } => wheel::BRIGHT,
            _ => self.scene.brightest.into(),
        }
    }

    /// As [`Light::collected`], in one `colour`: 0 for red, 1 for green or 2 for blue. The scene
    /// repeats above and below itself, so any `row` will do.
    #[inline]
    pub fn collected_in(&self, colour: usize, x: u32, row: i64, from: Ticks, to: Ticks) -> f64 {
        let y = row.rem_euclid(self.scene.height().into()) as u32;
        match self.motion {
            Motion::Wheel { .. } => self.collected(x, y, from, to),
            Motion::Scan(_) => {
                let seen = |(y, ticks)| {
                    f64::from(self.scene.at(x, self.scene.row_of(colour, y))) * self.exposure(ticks)
                };
                self.rows_seen(y, from, to).map(seen).sum()
            }
            _ => self.collected(x, self.scene.row_of(colour, y), from, to),
        }
    }

    #[inline]
    fn exposure(&self, ticks: u64) -> f64 {
        ticks as f64 / self.per.0 as f64
    }

    fn collected_from_wheel(&self, x: u32, y: u32, from: Ticks, to: Ticks, turn: Ticks) -> f64 {
        let (width, height) = (self.scene.width(), self.scene.height());
        assert!(x < width && y < height, "pixel {x}, {y} is outside the scene");
        let radii = |at: u32, size: u32| {
            (f64::from(at) - f64::from(size - 1) / 2.0)
                / (wheel::RADIUS * f64::from(width.min(height)))
        };
        wheel::mean_level(radii(x, width), radii(y, height), from, to, turn)
            * self.exposure(to.0 - from.0)
    }

    fn collected_drifting(&self, x: u32, y: u32, from: u64, to: u64, drift: u64) -> f64 {
        let (scene, width) = (&*self.scene, u64::from(self.scene.width()));
        assert!(u64::from(x) < width, "column {x} is outside the scene");
        let column = |moves: u64| (u64::from(x) + width - moves % width) % width;
        let seen = |moves: u64| f64::from(scene.at(column(moves) as u32, y));
        let (first, last) = (from / drift, to / drift);
        if first == last {
            return seen(first) * self.exposure(to - from);
        }

        // The columns seen for a whole step lie next to each other, just above the last one seen.
        // Counting them along the row repeated without end takes care of whole turns.
        let start = column(last) + 1;
        let end = start + (last - first - 1);
        let below = |column: u64| scene.sum_below((column % width) as u32, y);
        let turns = (end / width - start / width) as f64 * scene.sum_below(width as u32, y);
        let whole_steps = turns + below(end) - below(start);

        let ends = seen(first) * (drift - from % drift) as f64 + seen(last) * (to % drift) as f64;
        (ends + whole_steps * drift as f64) / self.per.0 as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn light(width: u32, motion: Motion) -> Light {
        let scene = Arc::new(Scene::pattern("noise", width, 2).unwrap());
        Light { scene, per: Ticks(8), motion }
    }

    #[test]
    fn a_still_scene_is_collected_in_proportion_to_time() {
        let light = light(5, Motion::Still);
        assert_eq!(
            light.collected(3, 1, Ticks(7), Ticks(27)),
            f64::from(light.scene.at(3, 1)) * 2.5
        );
    }

    #[test]
    fn a_moving_scene_gives_the_sum_of_what_is_seen_in_each_tick() {
        for (width, drift) in [(1, 2), (5, 1), (5, 3), (16, 2), (37, 3)] {
            let light = light(width, Motion::Drift(Ticks(drift)));
            for (x, from) in (0..width).flat_map(|x| [0, 1, 3, 200].map(|from| (x, from))) {
                let mut sum = 0.0;
                for to in from..from + 300 {
                    assert_eq!(light.collected(x, 1, Ticks(from), Ticks(to)), sum / 8.0);
                    let column = (i64::from(x) - (to / drift) as i64).rem_euclid(width.into());
                    sum += f64::from(light.scene.at(column as u32, 1));
                }
            }
        }
    }

    #[test]
    fn a_scanned_scene_gives_the_sum_of_what_is_seen_in_each_tick() {
        let scene = Arc::new(Scene::pattern("noise", 2, 5).unwrap());
        for (step, y, from) in [(1, 0, 0), (3, 4, 1), (4, 2, 203)] {
            let light = Light {
                scene: Arc::clone(&scene),
                per: Ticks(8),
                motion: Motion::Scan(Ticks(step)),
            };
            let mut sum = 0.0;
            for to in from..from + 100 {
                assert_eq!(light.collected(1, y, Ticks(from), Ticks(to)), sum / 8.0);
                sum += f64::from(scene.at(1, (y + (to / step) as u32) % 5));
            }
        }
    }

    #[test]
    fn a_dimmed_area_loses_its_share_of_the_light_of_that_time() {
        let area = Window { x: 1, y: 1, width: 2, height: 1 };
        let light = light(5, Motion::Dim { area, from: Ticks(10), until: Ticks(14), percent: 25 });
        let share = |x, y, from, to| {
            light.collected(x, y, Ticks(from), Ticks(to)) / f64::from(light.scene.at(x, y))
        };
        assert_eq!(
            [share(2, 1, 8, 16), share(1, 1, 4, 12), share(1, 1, 14, 22)],
            [0.625, 0.8125, 1.0]
        );
        assert_eq!([share(3, 1, 8, 16), share(0, 1, 8, 16), share(1, 0, 8, 16)], [1.0; 3]);
    }

    #[test]
    fn a_billion_turns_are_not_walked_through() {
        let light = light(40, Motion::Drift(Ticks(8)));
        let row: f64 = (0..40).map(|x| f64::from(light.scene.at(x, 0))).sum();
        assert_eq!(light.collected(9, 0, Ticks(3), Ticks(3 + 320_000_000_000)), row * 1e9);
    }

    #[test]
    fn the_wheel_is_centred_and_takes_the_place_of_the_scene() {
        let scene = Arc::new(Scene::pattern("dark", 60, 40).unwrap());
        let light = Light { scene, per: Ticks(8), motion: Motion::Wheel { turn: Ticks(1000) } };
        let seen = |x, y| light.collected(x, y, Ticks(5), Ticks(13));
        assert_eq!([seen(0, 0), seen(30, 20), seen(30, 2)], [2000.0, 27_000.0, 27_000.0]);
        for (x, y) in (0..60).flat_map(|x| (0..40).map(move |y| (x, y))) {
            assert!((seen(x, y) - seen(59 - x, 39 - y)).abs() < 1e-6, "{x}, {y}");
        }
    }
}
