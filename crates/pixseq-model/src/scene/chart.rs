//! The test chart: a Siemens star between grey steps and bar groups, on a grid.
//!
//! Positions are measured from the centre in units of half the shorter side, with v growing with
//! y. Brightness runs from 0 to 1.

use std::f32::consts::PI;

const BLACK: f32 = 0.02;
const WHITE: f32 = 1.0;
const GROUND: f32 = 0.42;
const GRID_LINE: f32 = 0.54;
const GRID_PITCH: f32 = 0.125;

const STAR_RADIUS: f32 = 0.56;
const STAR_SPOKES: f32 = 36.0;
const GREY_STEPS: f32 = 12.0;
const BAR_GROUPS: f32 = 6.0;

/// Shows at a glance whether an image was mirrored or turned.
const LETTER_F: [&[u8; 5]; 7] =
    [b".....", b".###.", b".#...", b".##..", b".#...", b".#...", b"....."];

pub(super) fn brightness(x: u32, y: u32, width: u32, height: u32) -> f32 {
    let pixel = 2.0 / width.min(height) as f32;
    let u = (x as f32 + 0.5 - width as f32 / 2.0) * pixel;
    let v = (y as f32 + 0.5 - height as f32 / 2.0) * pixel;
    // Where the point is within a rectangle, from 0 to 1 each way.
    let within = |left: f32, top: f32, right: f32, bottom: f32| {
        ((left..right).contains(&u) && (top..bottom).contains(&v))
            .then(|| ((u - left) / (right - left), (v - top) / (bottom - top)))
    };
    let to_edge = x.min(y).min(width - 1 - x).min(height - 1 - y) as f32 * pixel;

    if to_edge < 0.03 {
        ink(((u / GRID_PITCH).floor() + (v / GRID_PITCH).floor()) % 2.0 == 0.0)
    } else if let Some((across, down)) = within(-0.875, -0.875, -0.6875, -0.625) {
        ink(LETTER_F[(down * 6.999) as usize][(across * 4.999) as usize] == b'#')
    } else if let Some((across, _)) = within(-0.625, -0.875, 0.875, -0.625) {
        (across * GREY_STEPS).floor().min(GREY_STEPS - 1.0) / (GREY_STEPS - 1.0)
    } else if let Some((across, _)) = within(-0.875, 0.625, 0.875, 0.875) {
        bars(across)
    } else if let Some((_, down)) = within(-0.875, -0.5, -0.6875, 0.5) {
        down
    } else if let Some((_, down)) = within(0.6875, -0.5, 0.875, 0.5) {
        bars(down)
    } else {
        star(u, v, pixel).unwrap_or_else(|| grid(u, v, pixel))
    }
}

fn ink(white: bool) -> f32 {
    if white { WHITE } else { BLACK }
}

/// Groups of bars that get finer from one to the next.
fn bars(along: f32) -> f32 {
    let position = along * BAR_GROUPS;
    let pairs = (1.5 + position.floor() * 0.6).exp2().round();
    ink((position.fract() * pairs).fract() < 0.5)
}

fn star(u: f32, v: f32, pixel: f32) -> Option<f32> {
    let radius = (u * u + v * v).sqrt();
    if radius > STAR_RADIUS {
        return (radius < STAR_RADIUS + 0.015).then_some(BLACK);
    }
    // Edges are a pixel wide, so the spokes fade to grey at the centre and do not alias.
    let phase = v.atan2(u) * STAR_SPOKES;
    let pixels_from_edge = phase.sin() * radius / (STAR_SPOKES * pixel);
    let resolved = (PI * radius / (STAR_SPOKES * pixel) - 1.0).clamp(0.0, 1.0);
    Some(BLACK + (WHITE - BLACK) * (0.5 + pixels_from_edge.clamp(-0.5, 0.5) * resolved))
}

fn grid(u: f32, v: f32, pixel: f32) -> f32 {
    let on_line = |at: f32| past_grid_line(at.abs()) < pixel;
    if on_line(u) || on_line(v) { GRID_LINE } else { GROUND }
}

/// `distance % GRID_PITCH`, without the slow division. It is exact, since the pitch is a power of two.
fn past_grid_line(distance: f32) -> f32 {
    distance - (distance / GRID_PITCH) as u32 as f32 * GRID_PITCH
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_distance_past_a_grid_line_is_the_remainder() {
        for distance in (0..100_000).flat_map(|step| [step as f32 / 1504.0, step as f32 / 64.0]) {
            assert_eq!(past_grid_line(distance), distance % GRID_PITCH);
        }
    }
}
