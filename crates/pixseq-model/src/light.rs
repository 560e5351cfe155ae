//! The light that reaches each pixel over time.

use std::sync::Arc;

use pixseq_spec::Ticks;

use crate::Scene;

/// Illumination of constant brightness, still or moving.
#[derive(Clone, Debug)]
pub struct Light {
    /// The electrons that each pixel of the array collects in `per`.
    pub scene: Arc<Scene>,
    /// The exposure that gives exactly the scene.
    pub per: Ticks,
    /// The time in which the scene moves one whole pixel towards +x, wrapping round. At the
    /// instant t, pixel x sees the scene's column (x − t / `drift`) mod width.
    pub drift: Option<Ticks>,
}

impl Light {
    /// The electrons that an ideal pixel collects between two instants. The cost does not grow
    /// with the time between them.
    ///
    /// # Panics
    /// If the pixel is outside the scene, `to` is before `from`, or `drift` is zero.
    #[inline]
    pub fn collected(&self, x: u32, y: u32, from: Ticks, to: Ticks) -> f64 {
        assert!(from.0 <= to.0, "an exposure cannot end before it starts");
        match self.drift {
            None => f64::from(self.scene.at(x, y)) * self.exposure(to.0 - from.0),
            Some(drift) => self.collected_moving(x, y, from.0, to.0, drift.0),
        }
    }

    #[inline]
    fn exposure(&self, ticks: u64) -> f64 {
        ticks as f64 / self.per.0 as f64
    }

    fn collected_moving(&self, x: u32, y: u32, from: u64, to: u64, drift: u64) -> f64 {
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

    fn light(width: u32, drift: Option<u64>) -> Light {
        let scene = Arc::new(Scene::pattern("noise", width, 2).unwrap());
        Light { scene, per: Ticks(8), drift: drift.map(Ticks) }
    }

    #[test]
    fn a_still_scene_is_collected_in_proportion_to_time() {
        let light = light(5, None);
        assert_eq!(
            light.collected(3, 1, Ticks(7), Ticks(27)),
            f64::from(light.scene.at(3, 1)) * 2.5
        );
    }

    #[test]
    fn a_moving_scene_gives_the_sum_of_what_is_seen_in_each_tick() {
        for (width, drift) in [(1, 2), (5, 1), (5, 3), (16, 2), (37, 3)] {
            let light = light(width, Some(drift));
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
    fn a_billion_turns_are_not_walked_through() {
        let light = light(40, Some(8));
        let row: f64 = (0..40).map(|x| f64::from(light.scene.at(x, 0))).sum();
        assert_eq!(light.collected(9, 0, Ticks(3), Ticks(3 + 320_000_000_000)), row * 1e9);
    }
}
