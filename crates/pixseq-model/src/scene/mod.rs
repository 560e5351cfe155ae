//! The image that falls on a sensor.

mod chart;
mod patterns;
mod spectrum;
mod stars;

use pixseq_spec::Window;

/// The columns between the running totals that a scene keeps of each row.
const STRIDE: usize = 16;

/// Electrons per pixel, row by row from y = 0, in grey or in colour.
#[derive(Clone, Debug, PartialEq)]
pub struct Scene {
    width: u32,
    height: u32,
    /// One plane, or a red, a green and a blue one.
    electrons: Vec<f32>,
    /// For each row, the sum of the columns below 0, [`STRIDE`], 2 × [`STRIDE`] and so on.
    totals: Vec<f64>,
    /// The largest of `electrons`.
    pub(crate) brightest: f32,
}

impl Scene {
    /// The built-in patterns, each with a line about it. The first is the usual default.
    pub const PATTERNS: &[(&str, &str)] = &[
        ("chart", "A test chart in which every pixel differs from its four neighbours"),
        ("noise", "Random levels from 1000 electrons up; neighbours always differ"),
        ("ramp", "A slope from dark at the first pixel to bright at the last"),
        ("checker", "Dark and bright squares of 8 by 8 pixels"),
        ("stars", "Stars of random place and brightness on a dim sky"),
        ("spectrum", "Made-up emission lines on a continuum, along each row"),
        ("flat", "13500 electrons everywhere"),
        ("dark", "No light"),
    ];

    /// # Panics
    /// Unless `electrons` holds one plane of `width` × `height` values, or a red, a green and a
    /// blue one, and at least one value.
    pub fn new(width: u32, height: u32, electrons: Vec<f32>) -> Self {
        assert!(!electrons.is_empty(), "a scene has at least one pixel");
        let plane = width as usize * height as usize;
        assert!([plane, 3 * plane].contains(&electrons.len()), "one or three values to a pixel");
        let mut totals = Vec::new();
        for row in electrons.chunks(width as usize) {
            let mut total = 0.0;
            totals.push(total);
            for stride in row.chunks_exact(STRIDE) {
                total += sum(stride);
                totals.push(total);
            }
        }
        let brightest = electrons.iter().copied().fold(0.0, f32::max);
        Self { width, height, electrons, totals, brightest }
    }

    /// One of [`Self::PATTERNS`], in whole numbers from 0 to 27 000.
    ///
    /// # Panics
    /// If `width` or `height` is zero.
    pub fn pattern(name: &str, width: u32, height: u32) -> Option<Self> {
        if name == "stars" {
            return Some(Self::stars(width, height, &stars::field(width, height)));
        }
        let pattern = patterns::named(name)?;
        Some(Self::from_fn(1, width, height, |_, x, y| pattern(x, y, width, height) as f32))
    }

    /// The same in colour, for those that have a coloured form.
    pub fn colour_pattern(name: &str, width: u32, height: u32) -> Option<Self> {
        let Some(pattern) = patterns::coloured(name) else {
            return Self::pattern(name, width, height);
        };
        Some(Self::from_fn(3, width, height, |colour, x, y| {
            pattern(colour, x, y, width, height) as f32
        }))
    }

    /// A dim sky with one star near the centre of each box, in whole numbers below 12 000.
    ///
    /// # Panics
    /// If `width` or `height` is zero.
    pub fn stars(width: u32, height: u32, boxes: &[Window]) -> Self {
        Self::new(width, height, stars::draw(width, height, boxes))
    }

    /// Columns.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// Rows.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// The pixel of a grey scene.
    ///
    /// # Panics
    /// If it is outside the scene.
    #[inline]
    pub fn at(&self, x: u32, y: u32) -> f32 {
        self.row(y)[x as usize]
    }

    /// The `y` that gives row `y` of a `colour`: 0 for red, 1 for green or 2 for blue. A grey scene
    /// is the same in all three.
    #[inline]
    pub fn row_of(&self, colour: usize, y: u32) -> u32 {
        if self.is_grey() { y } else { colour as u32 * self.height + y }
    }

    #[inline]
    fn is_grey(&self) -> bool {
        self.electrons.len() == self.width as usize * self.height as usize
    }

    /// The scene as it falls on an array of `size`. One of that size stays as it is. Any other is
    /// scaled to `window` by nearest neighbour, and the rest of the array is dark.
    pub fn fitted(&self, size: (u32, u32), window: Window) -> Self {
        if (self.width, self.height) == size {
            return self.clone();
        }
        Self::from_fn(if self.is_grey() { 1 } else { 3 }, size.0, size.1, |colour, x, y| {
            let x = nearest(x, window.x, window.width, self.width);
            let y = nearest(y, window.y, window.height, self.height);
            x.zip(y).map_or(0.0, |(x, y)| self.at(x, self.row_of(colour as usize, y)))
        })
    }

    /// The sum of the first `columns` pixels of row `y`.
    #[inline]
    pub(crate) fn sum_below(&self, columns: u32, y: u32) -> f64 {
        let columns = columns as usize;
        let strides = columns / STRIDE;
        let total = self.totals[y as usize * (self.width as usize / STRIDE + 1) + strides];
        total + sum(&self.row(y)[strides * STRIDE..columns])
    }

    /// Row `y`, as for [`Scene::at`].
    #[inline]
    pub fn row(&self, y: u32) -> &[f32] {
        let width = self.width as usize;
        &self.electrons[y as usize * width..][..width]
    }

    fn from_fn(
        planes: u32,
        width: u32,
        height: u32,
        electrons_at: impl Fn(u32, u32, u32) -> f32,
    ) -> Self {
        let mut electrons = Vec::with_capacity((planes * height) as usize * width as usize);
        for (plane, y) in (0..planes).flat_map(|plane| (0..height).map(move |y| (plane, y))) {
            electrons.extend((0..width).map(|x| electrons_at(plane, x, y)));
        }
        Self::new(width, height, electrons)
    }
}

#[inline]
fn sum(electrons: &[f32]) -> f64 {
    electrons.iter().map(|&value| f64::from(value)).sum()
}

/// Which of `count` cells, stretched over `length` pixels from `start`, is under a pixel's centre.
fn nearest(pixel: u32, start: u32, length: u32, count: u32) -> Option<u32> {
    let offset = pixel.checked_sub(start).filter(|&offset| offset < length)?;
    Some(((2 * u64::from(offset) + 1) * u64::from(count) / (2 * u64::from(length))) as u32)
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIZES: [(u32, u32); 5] = [(1, 1), (2, 1), (1, 7), (150, 200), (320, 90)];

    #[test]
    fn every_listed_pattern_is_whole_numbers_in_range_at_any_size() {
        for (name, _) in Scene::PATTERNS {
            for (width, height) in SIZES {
                let scene = Scene::pattern(name, width, height).unwrap();
                let fits = |value: &f32| (0.0..=27_000.0).contains(value) && value.fract() == 0.0;
                assert!(scene.electrons.iter().all(fits), "{name} at {width} x {height}");
            }
        }
        assert_eq!(Scene::pattern("plaid", 4, 4), None);
    }

    #[test]
    fn neighbours_differ_in_the_chart_the_noise_and_the_spectrum() {
        for name in ["chart", "noise", "spectrum"] {
            let scene = Scene::pattern(name, 301, 400).unwrap();
            for (x, y) in (0..399).flat_map(|y| (0..300).map(move |x| (x, y))) {
                assert_ne!(scene.at(x, y), scene.at(x + 1, y), "{name} at {x}, {y}");
                assert_ne!(scene.at(x, y), scene.at(x, y + 1), "{name} at {x}, {y}");
            }
        }
    }

    #[test]
    fn the_plain_patterns_are_as_listed() {
        let pattern = |name| Scene::pattern(name, 32, 24).unwrap();
        assert!(pattern("noise").electrons.iter().all(|&value| value >= 1000.0));
        assert!(pattern("flat").electrons.iter().all(|&value| value == 13_500.0));
        assert!(pattern("dark").electrons.iter().all(|&value| value == 0.0));
        let (ramp, checker) = (pattern("ramp"), pattern("checker"));
        assert_eq!([ramp.at(0, 0), ramp.at(31, 23)], [0.0, 27_000.0]);
        assert_eq!([7, 8, 16].map(|x| checker.at(x, 0)), [0.0, 27_000.0, 0.0]);
    }

    #[test]
    fn a_scene_is_kept_placed_or_scaled_according_to_its_size() {
        let window = Window { x: 10, y: 20, width: 4, height: 2 };
        let around = |scene: Scene, y| [9, 10, 11, 12, 13, 14].map(|x| scene.at(x, y));
        let fit = |width, height, values: &[f32]| {
            Scene::new(width, height, values.to_vec()).fitted((1504, 2000), window)
        };
        let eight = [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0];

        let whole = Scene::pattern("noise", 1504, 2000).unwrap();
        assert!(whole.fitted((1504, 2000), window) == whole);
        assert_eq!(around(fit(4, 2, &eight), 21), [0.0, 5.0, 6.0, 7.0, 8.0, 0.0]);
        assert_eq!(around(fit(4, 2, &eight), 22), [0.0; 6]);
        assert_eq!(around(fit(2, 1, &[1.0, 2.0]), 21), [0.0, 1.0, 1.0, 2.0, 2.0, 0.0]);
        assert_eq!(around(fit(8, 1, &eight), 20), [0.0, 2.0, 4.0, 6.0, 8.0, 0.0]);
    }
}
