//! A turning wheel, whose spokes a global shutter keeps straight and a rolling one bends.

use std::f64::consts::TAU;

use pixseq_spec::Ticks;

/// The outer radius, as a share of the array's shorter side.
pub(crate) const RADIUS: f64 = 0.45;
/// Where the hub ends and the rim starts, as shares of the outer radius.
const HUB: f64 = 0.1;
const RIM: f64 = 0.92;
const SPOKES: u32 = 6;
/// The share of a circle that the spokes cover. They are wedges, so it is the same on every circle.
const DUTY: f64 = 0.25;

/// In electrons, within the range of the built-in scenes.
const GROUND: f64 = 2000.0;
pub(crate) const BRIGHT: f64 = 27_000.0;

/// The mean level between two instants, at a point given in outer radii from the axle.
pub(crate) fn mean_level(x: f64, y: f64, from: Ticks, to: Ticks, turn: Ticks) -> f64 {
    let radius = (x * x + y * y).sqrt();
    if radius > 1.0 || from == to {
        GROUND
    } else if (HUB..RIM).contains(&radius) {
        GROUND + (BRIGHT - GROUND) * covered(y.atan2(x) / TAU, from, to, turn)
    } else {
        BRIGHT
    }
}

/// The share of the time for which a spoke is at `angle`, which is in turns.
fn covered(angle: f64, from: Ticks, to: Ticks, turn: Ticks) -> f64 {
    let pitches = |ticks: u64| f64::from(SPOKES) * ticks as f64 / turn.0 as f64;
    // Whole turns are dropped as integers, so that a late exposure is as precise as an early one.
    let start = (pitches(from.0 % turn.0) - angle * f64::from(SPOKES)).rem_euclid(1.0);
    let length = pitches(to.0 - from.0);
    let covered_up_to = |phase: f64| phase.floor() * DUTY + phase.fract().min(DUTY);
    ((covered_up_to(start + length) - covered_up_to(start)) / length).clamp(0.0, 1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    const TURN: Ticks = Ticks(3600);

    /// The level half way out, at an angle in degrees. A degree takes ten ticks.
    fn level(degrees: f64, from: u64, to: u64) -> f64 {
        let (y, x) = degrees.to_radians().sin_cos();
        mean_level(x / 2.0, y / 2.0, Ticks(from), Ticks(to), TURN)
    }

    #[test]
    fn a_spoke_passes_in_its_share_of_the_time_and_reaches_larger_angles_later() {
        for (degrees, from, to, share) in [
            (0.0, 0, 150, 1.0),
            (0.0, 150, 600, 0.0),
            (0.0, 100, 200, 0.5),
            (0.0, 100, 700, 0.25),
            (20.0, 0, 200, 0.0),
            (20.0, 200, 350, 1.0),
            (-100.0, 200, 350, 1.0),
        ] {
            let expected = 2000.0 + 25_000.0 * share;
            assert!((level(degrees, from, to) - expected).abs() < 1e-6, "{degrees}, {from}");
        }
    }

    #[test]
    fn a_billion_turns_are_not_walked_through_and_cost_no_precision() {
        let late = TURN.0 * 1_000_000_000;
        assert!((level(7.0, 3, 3 + late) - 8250.0).abs() < 1e-3);
        assert_eq!(level(7.0, late + 60, late + 90), level(7.0, 60, 90));
    }
}
