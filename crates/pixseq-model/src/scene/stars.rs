//! Star fields: Gaussian spots on a dim sky.

use pixseq_spec::Window;

use super::patterns::{grain, hash};

/// The darkest level of the sky, and the number of levels in its texture.
const SKY: u32 = 100;
const SKY_TEXTURE: u32 = 32;
/// The range of a star's peak above the sky, in electrons.
const FAINTEST: f64 = 2000.0;
const BRIGHTEST: f64 = 11_500.0;
/// The range of a star's standard deviation, in pixels.
const SHARPEST: f64 = 0.7;
const WIDEST: f64 = 2.0;
/// Beyond this many standard deviations, the brightest star adds less than half an electron.
const REACH: f64 = 4.5;

/// The random field has one box of this side for every so many pixels.
const FIELD_BOX: u32 = 8;
const FIELD_PIXELS_PER_STAR: u64 = 2000;

/// Electrons per pixel, row by row. Where stars meet the brighter wins, which bounds the peak.
pub(super) fn draw(width: u32, height: u32, boxes: &[Window]) -> Vec<f32> {
    let sky = |x, y| f64::from(SKY + grain(x, y, SKY_TEXTURE));
    let mut electrons = Vec::with_capacity(width as usize * height as usize);
    for y in 0..height {
        electrons.extend((0..width).map(|x| sky(x, y) as f32));
    }
    for window in boxes.iter().filter(|window| window.width > 0 && window.height > 0) {
        // Drawn from the box's place, so that a star does not depend on the rest of the list.
        let bits = hash(window.x, window.y);
        let fraction = |field: u32| f64::from((bits >> (16 * field)) as u16) / 65_536.0;
        let centre = |start: u32, length: u32, field| {
            f64::from(start) + f64::from(length - 1) / 2.0 + (fraction(field) - 0.5) * 0.8
        };
        let (cx, cy) = (centre(window.x, window.width, 0), centre(window.y, window.height, 1));
        let peak = FAINTEST + (BRIGHTEST - FAINTEST) * fraction(2);
        let sigma = (f64::from(window.width.min(window.height)) / 6.0).clamp(SHARPEST, WIDEST);
        let around = |centre: f64, size: u32| {
            (centre - REACH * sigma) as u32..size.min((centre + REACH * sigma + 1.0) as u32)
        };
        for y in around(cy, height) {
            for x in around(cx, width) {
                let squared = (f64::from(x) - cx).powi(2) + (f64::from(y) - cy).powi(2);
                let star = peak * (-squared / (2.0 * sigma * sigma)).exp();
                let pixel = &mut electrons[y as usize * width as usize + x as usize];
                *pixel = pixel.max((sky(x, y) + star.round()) as f32);
            }
        }
    }
    electrons
}

/// Boxes scattered evenly over a scene: at least one, and always the same for a size.
pub(super) fn field(width: u32, height: u32) -> Vec<Window> {
    let count = (u64::from(width) * u64::from(height)).div_ceil(FIELD_PIXELS_PER_STAR);
    let (across, down) = (FIELD_BOX.min(width), FIELD_BOX.min(height));
    let place = |star: u32| Window {
        x: hash(star, 0) as u32 % (width - across + 1),
        y: hash(star, 1) as u32 % (height - down + 1),
        width: across,
        height: down,
    };
    (0..count as u32).map(place).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Scene;

    #[test]
    fn each_box_has_a_star_of_its_own_brightness_at_its_centre_on_a_dim_sky() {
        let boxes = [0, 20, 40, 59].map(|x| Window { x, y: 10, width: 5, height: 5 });
        let scene = Scene::stars(64, 40, &boxes);
        let peaks = boxes.map(|window| scene.at(window.x + 2, 12));
        for (window, peak) in boxes.iter().zip(peaks) {
            assert!((1500.0..12_000.0).contains(&peak), "{peak}");
            assert!((0..25).all(|at| scene.at(window.x + at % 5, 10 + at / 5) <= peak));
        }
        assert!(peaks.windows(2).all(|pair| pair[0] != pair[1]));
        assert!((0..63).all(|x| scene.at(x, 30) < 200.0 && scene.at(x, 30) != scene.at(x + 1, 30)));
        assert_eq!(Scene::stars(64, 40, &boxes[1..2]).at(22, 12), peaks[1]);
    }

    #[test]
    fn crowded_empty_or_outlying_boxes_keep_the_scene_in_range() {
        let mut boxes: Vec<_> = (0..40).map(|x| Window { x, y: 0, width: 8, height: 8 }).collect();
        boxes.push(Window { x: 3, y: 3, width: 0, height: 0 });
        boxes.push(Window { x: u32::MAX, y: 0, width: u32::MAX, height: 1 });
        assert!(draw(20, 6, &boxes).iter().all(|value| (100.0..12_000.0).contains(value)));
    }

    #[test]
    fn the_random_field_is_mostly_sky() {
        let scene = Scene::pattern("stars", 400, 300).unwrap();
        let bright = scene.electrons.iter().filter(|&&value| value > 1000.0).count();
        assert!((200..2000).contains(&bright), "{bright}");
    }
}
