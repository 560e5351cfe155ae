//! What a core has only when it is asked for: a choice of gains, the columns' reference input and
//! trims, and the temperature.

use pixseq_plan::{Config, Key, Kind, Missing, Refusal};
use pixseq_spec::Ticks;

use super::keys::{FIELDS, TEMPERATURE};
use crate::facts::Field;

/// The key that names the table of trims.
pub const TRIMS_KEY: &str = "merge.columns";
/// The flip-flops that the extras put between the sensor's port and the merge.
pub const COLUMNS_DELAY: Ticks = Ticks(4);
/// The words of the key `column_input`, in the order of their numbers.
pub const INPUTS: [&str; 3] = ["pixels", "dark", "bright"];

/// What a core delivers of each pixel's two codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gains {
    /// One value, made of both.
    Merged,
    /// Both as they are, in the two halves of a line.
    Raw,
    /// The high gain's, with the other channel off.
    High,
    /// The low gain's, with the other channel off.
    Low,
}

impl Gains {
    /// The words of the key `gains`, in the order of declaration.
    pub const NAMES: [&str; 4] = ["merged", "raw", "high", "low"];

    /// The one that `config` chooses.
    pub fn of(config: &Config) -> Result<Self, Missing> {
        Ok([Self::Merged, Self::Raw, Self::High, Self::Low][config.choice("gains")?.0])
    }

    /// The values in the stream for each pixel.
    pub fn values(self) -> u32 {
        if self == Self::Raw { 2 } else { 1 }
    }
}

pub(super) fn keys() -> [Key; 4] {
    let file = Kind::File { role: "the table of trims", takes: "CSV file" };
    [
        Key::choice(
            "extras",
            &["off", "on"],
            "Whether the core has gains, column_input, merge.columns and the temperature",
        )
        .derived("on if another key needs it")
        .option(16),
        Key::choice(
            "gains",
            &Gains::NAMES,
            "Both gains merged, both raw and side by side, or one with the other switched off",
        ),
        Key::choice(
            "column_input",
            &INPUTS,
            "What the columns read: the pixels, or their reference input at one of two levels",
        ),
        Key::new(
            TRIMS_KEY,
            file,
            "columns.csv",
            "Each column's offsets and scale, as `grab --calibrate` writes them",
        )
        .derived("none"),
    ]
}

/// The keys of the map that only a core with the extras has, each with its place in pixseq's own.
pub(super) fn map_keys() -> impl Iterator<Item = (&'static str, &'static str, &'static str)> {
    FIELDS.into_iter().skip(Field::Reference as usize).chain([TEMPERATURE])
}

/// Whether the core of a planned `config` has the extras.
pub fn has_extras(config: &Config) -> Result<bool, Missing> {
    Ok(config.has_value("extras")? && config.is("extras", "on")?)
}

/// The first key whose value needs the extras.
fn needing_key(config: &Config) -> Result<Option<&'static str>, Missing> {
    let mut needs = vec![
        ("gains", Gains::of(config)? != Gains::Merged),
        ("column_input", !config.is("column_input", "pixels")?),
        (TRIMS_KEY, config.is_given(TRIMS_KEY)?),
    ];
    for (key, ..) in map_keys() {
        needs.push((key, config.is_given(key)?));
    }
    Ok(needs.into_iter().find(|need| need.1).map(|need| need.0))
}

/// `config` with the extras if a key needs them, and then with their places in the map.
pub(super) fn settled(mut config: Config) -> Result<Config, Refusal> {
    if let Some(key) = needing_key(&config)? {
        config.default_to("extras", "on")?;
        if !has_extras(&config)? {
            let message = format!("this {key} needs extras = \"on\", and that is \"off\"");
            return Err(config.limit(key, message, "remove extras".to_owned()).into());
        }
    }
    if !has_extras(&config)? {
        return Ok(config);
    }
    for (key, place, _) in map_keys() {
        config.default_to(key, place)?;
    }
    let (input, word) = config.choice("column_input")?;
    if input != 0 && super::notation::pieces(config.text("map.reference")?) == Ok(Vec::new()) {
        let message = format!("column_input = \"{word}\" needs map.reference, which is \"none\"");
        let fix = "give the bits that choose the columns' input".to_owned();
        return Err(config.limit("column_input", message, fix).into());
    }
    Ok(config)
}
