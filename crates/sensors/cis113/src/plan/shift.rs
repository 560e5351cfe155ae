//! Moves a whole list of regions, as guiding does.

use pixseq_plan::{Key, Kind, Refusal, Rounding};

use super::RegionList;
use crate::facts::FACTS;

/// Width of the registers that hold a shift, in two's complement.
pub const SHIFT_BITS: usize = 14;
/// The keys of the shift in x and in y, and their registers.
const AXES: [(&str, &str); 2] = [("shift.x", "shift_x"), ("shift.y", "shift_y")];

pub(super) fn keys() -> [Key; 2] {
    let key = |name, size: u32, about| {
        Key::new(name, Kind::Integer(1 - i64::from(size), i64::from(size) - 1), 0, about)
    };
    [
        key(
            AXES[0].0,
            FACTS.width,
            "Columns by which every region is moved from its place in the list",
        ),
        key(AXES[1].0, FACTS.height, "The same in rows"),
    ]
}

/// Moves `list` as the keys say. Gives the shift, which is zero without a list.
pub(super) fn apply(
    rounding: &mut Rounding<'_>,
    list: Option<&mut RegionList>,
) -> Result<[i32; 2], Refusal> {
    let config = rounding.config;
    let shift = [config.integer(AXES[0].0)?, config.integer(AXES[1].0)?];
    let Some(RegionList { path, regions, .. }) = list else {
        for ((key, _), _) in AXES.into_iter().zip(shift).filter(|(_, by)| *by != 0) {
            let fix = "give regions, or move the window".to_owned();
            rounding.warn(key, format!("{key} has no effect without `regions`"), fix);
        }
        return Ok([0; 2]);
    };
    for (axis, by) in shift.into_iter().enumerate() {
        let (key, size) = (AXES[axis].0, i64::from([FACTS.width, FACTS.height][axis]));
        let room = regions.iter().map(|region| {
            let at = region.window;
            let [start, length] = [[at.x, at.width], [at.y, at.height]][axis].map(i64::from);
            (if by < 0 { start } else { size - start - length }, region.line)
        });
        if let Some((room, line)) = room.min().filter(|(room, _)| by.abs() > *room) {
            let message =
                format!("{key} = {by} moves the region on line {line} of {path:?} off the array");
            let fix = format!("go no further than {}, or remove that region", room * by.signum());
            rounding.refuse(key, message, fix);
        }
    }
    rounding.checkpoint()?;
    let [x, y] = shift.map(|by| by as i32);
    for at in regions.iter_mut().map(|region| &mut region.window) {
        (at.x, at.y) = (at.x.saturating_add_signed(x), at.y.saturating_add_signed(y));
    }
    Ok([x, y])
}

/// The values of the registers that note `shift`.
pub(super) fn settings(shift: [i32; 2]) -> impl Iterator<Item = (&'static str, u64)> {
    let word = |by: i32| by.rem_euclid(1 << SHIFT_BITS) as u64;
    AXES.into_iter().zip(shift).map(move |((_, register), by)| (register, word(by)))
}
