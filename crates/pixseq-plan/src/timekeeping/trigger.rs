//! A trigger input with a polarity, a least width and a delay, whose pulse may set the exposure.

use std::collections::BTreeMap;

use pixseq_spec::{Seconds, Ticks};

use crate::{Config, Diagnostic, FRAME_BITS, Key, Kind, Missing, Rounding, Trigger, largest};

/// What is done to the trigger input.
#[derive(Clone, Copy, Debug)]
pub struct Shaping {
    /// A falling edge triggers.
    pub is_falling: bool,
    /// The exposure lasts as long as the pulse.
    pub is_level: bool,
    /// The input counts as having changed once it has held its new level for this long.
    pub width: Ticks,
    /// From then until the frame is asked for.
    pub delay: Ticks,
    /// How much longer than its exposure a frame takes from its start to its readout.
    pub overhead: Ticks,
}

/// The key `trigger` of a sensor whose readout can end an exposure when it is told to.
pub fn level_trigger_key() -> Key {
    let about = "What starts a frame; with level, the pulse's length is the exposure";
    Key::choice("trigger", &["free", "edge", "level"], about)
}

pub(super) fn keys() -> [Key; 4] {
    let time = |name, about| Key::new(name, Kind::Duration, "0 s", about);
    let about = "Whether the core has the logic for the three keys above, and for a level trigger";
    [
        Key::choice("trigger_edge", &["rising", "falling"], "The edge that triggers"),
        time("trigger_width", "Pulses and gaps on trigger that are shorter than this are ignored"),
        time("trigger_delay", "Time that is added between a trigger and its frame"),
        Key::choice("trigger_input", &["plain", "shaped"], about)
            .derived("shaped if another key needs it")
            .option(0),
    ]
}

/// The first key whose value needs a shaped input.
fn needing_key(config: &Config) -> Result<Option<&'static str>, Missing> {
    let is_set = |key| Ok::<_, Missing>(config.duration(key)? != Some(Seconds::ns(0)));
    let needs = [
        ("trigger", config.choice("trigger")?.1 == "level"),
        ("trigger_edge", config.is("trigger_edge", "falling")?),
        ("trigger_width", is_set("trigger_width")?),
        ("trigger_delay", is_set("trigger_delay")?),
    ];
    Ok(needs.into_iter().find(|need| need.1).map(|need| need.0))
}

pub(super) fn settle(config: &mut Config) -> Result<(), Diagnostic> {
    let Some(key) = needing_key(config)? else { return Ok(()) };
    config.default_to("trigger_input", "shaped")?;
    if config.is("trigger_input", "plain")? {
        let message = format!("this {key} needs trigger_input = \"shaped\", and that is \"plain\"");
        return Err(config.limit(key, message, "remove trigger_input".to_owned()));
    }
    Ok(())
}

impl Shaping {
    /// Width of the register `trigger_width`.
    pub const WIDTH_BITS: usize = 26;
    /// Width of the register `trigger_delay`. With a frame's overhead it still fits a frame's timer.
    pub const DELAY_BITS: usize = FRAME_BITS - 1;

    pub(super) fn asked(rounding: &mut Rounding<'_>) -> Result<Option<Self>, Missing> {
        let config = rounding.config;
        if !config.has_value("trigger_input")? || config.is("trigger_input", "plain")? {
            return Ok(None);
        }
        if let (Trigger::Free, Some(key)) = (config.trigger()?, needing_key(config)?) {
            let message = format!("{key} has no effect on frames with trigger = \"free\"");
            rounding.warn(key, message, "set trigger, or remove this key".to_owned());
        }
        // The hardware takes a tick for each, however short they are asked to be.
        let [width, delay] =
            [("trigger_width", Self::WIDTH_BITS), ("trigger_delay", Self::DELAY_BITS)].map(
                |(key, bits)| {
                    let ticks = rounding.pause(key, bits).clamp(Ticks(1), largest(bits));
                    rounding.amend(key, |timing| timing.achieved = ticks);
                    ticks
                },
            );
        Ok(Some(Self {
            is_falling: config.is("trigger_edge", "falling")?,
            is_level: config.choice("trigger")?.1 == "level",
            width,
            delay,
            overhead: Ticks(0),
        }))
    }

    /// What it adds to the time from a trigger to the sensor's pins.
    pub fn latency(&self) -> Ticks {
        self.width + Ticks(1) + self.delay
    }

    pub(super) fn settings(&self) -> [(&'static str, u64); 5] {
        [
            ("trigger_falling", self.is_falling.into()),
            ("trigger_level", self.is_level.into()),
            ("trigger_width", self.width.0),
            ("trigger_delay", self.delay.0),
            ("trigger_end_delay", (self.delay + self.overhead).0),
        ]
    }

    /// The `KEY=VALUE` changes that keep the trigger of a running core with `settings`.
    pub fn running_keys(settings: &BTreeMap<String, u64>) -> Vec<String> {
        let is_set = |name: &str| settings.get(name).is_some_and(|&value| value != 0);
        let trigger = match (is_set("edge_trigger"), is_set("trigger_level")) {
            (false, _) => "free",
            (true, false) => "edge",
            (true, true) => "level",
        };
        let mut keys = vec![format!("trigger={trigger}")];
        keys.extend(is_set("trigger_falling").then(|| "trigger_edge=falling".to_owned()));
        for key in ["trigger_width", "trigger_delay"] {
            let ticks = settings.get(key).filter(|&&ticks| ticks > 1);
            keys.extend(ticks.map(|&ticks| format!("{key}={}", Ticks(ticks))));
        }
        keys
    }
}
