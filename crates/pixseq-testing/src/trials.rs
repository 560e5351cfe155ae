//! What a sensor tells the generic tests: in its folder's `tests/trials.toml`, or for a shipped
//! description in `trials/<name>.toml` beside it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use pixseq_sim::Design;
use rand::prelude::*;
use serde::Deserialize;

/// `path` from the root of the repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

/// The folder of the sensor `name`.
pub fn folder_of(name: &str) -> PathBuf {
    repository("crates/sensors").join(name)
}

/// The file of the sensor `name`, if it is a shipped description.
pub fn description_of(name: &str) -> Option<PathBuf> {
    Some(folder_of("described").join(format!("{name}.toml"))).filter(|path| path.exists())
}

/// How to try one sensor, and what to expect of it. A change is `KEY=VALUE`, as for `--set`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Trials {
    /// The changes for a small frame of each kind that the sensor can take. The first is an image
    /// with the default exposure. A path starts at the root of the repository, with `sim/`.
    pub samples: Vec<Vec<String>>,
    /// For an analogue sensor: changes to the first sample, each of which gives it a real ADC.
    #[serde(default)]
    pub front_ends: Vec<Vec<String>>,
    /// Changes to the first sample, each of which gives its core optional hardware of its own.
    #[serde(default)]
    pub options: Vec<Vec<String>>,
    /// For a description whose line is long whatever the window: the parts of its text that count
    /// cells, cycles or long times, each with what it becomes in a part with a short line.
    #[serde(default)]
    pub shorten: BTreeMap<String, String>,
    /// The whole part is too large and slow for any generic test, so all take the short one.
    #[serde(default)]
    pub is_always_short: bool,
    /// Changes that bring every interval of the samples down to a few ticks, for slow engines.
    #[serde(default)]
    pub hurry: Vec<String>,
    /// Changes that shorten a run and leave the datasheet's intervals as they are.
    #[serde(default)]
    pub quick: Vec<String>,
    /// One of its clocks never stops, so a wait of hours cannot be simulated. The other sensors show
    /// that the timers of such waits count right.
    #[serde(default)]
    pub has_free_clock: bool,
    /// The register that the key `exposure` sets.
    #[serde(default = "exposure")]
    pub exposure_register: String,
    /// The duration keys whose limit is not the width of a register of the same name.
    #[serde(default)]
    pub bounded_keys: Vec<String>,
    /// Those of them that a maximum in the datasheet keeps under 4000 ticks.
    #[serde(default)]
    pub brief_keys: Vec<String>,
    /// The duration keys that may be zero.
    #[serde(default)]
    pub may_be_zero: Vec<String>,
    /// The changes that leave those keys the most room.
    #[serde(default)]
    pub slowest: Vec<String>,
    /// An interval that may be 1.01 us, and that is measured at the pins under its own name. `None`
    /// if the datasheet counts every interval in cycles of the sensor's clock.
    pub plain_interval: Option<String>,
    /// The sensor's own keys, for tests that vary them all at once.
    #[serde(default)]
    pub variations: Vec<Variation>,
    /// Keys with a value that is meant to make a run fail.
    #[serde(default)]
    pub unsound_keys: Vec<String>,
    /// Words from the warnings that foretell a failed run.
    #[serde(default)]
    pub unsound_warnings: Vec<String>,
    /// `None` if the datasheet lets the shutter's pins move during a readout.
    pub shutter: Option<Shutter>,
    /// In a shutdown the enable pin goes idle before the other pins, and not after them.
    #[serde(default)]
    pub sleeps_first: bool,
    /// The keys of the intervals that must pass between an abort and `ready`.
    #[serde(default)]
    pub recovery_intervals: Vec<String>,
    /// The most readouts that still take their time after an abort.
    #[serde(default)]
    pub recovery_readouts: u64,
    /// Its lines are not rounded to whole pixels, so a real ADC's clock may move at each.
    #[serde(default)]
    pub has_uneven_lines: bool,
    /// The rules that a trace of the samples gives `verify` no occasion to check, in sorted order.
    #[serde(default)]
    pub untried_rules: Vec<String>,
    /// The intervals that a timing diagram need not mark.
    #[serde(default)]
    pub undrawn: Vec<String>,
    /// How to test the minimum times that the core enforces.
    #[serde(default)]
    pub minima: Minima,
    /// Changes to a core that its generated bench must notice, each with words from the complaint.
    pub bench_faults: BTreeMap<String, String>,
    /// The faults that are planted in dumps from outside simulators.
    pub probe: Probe,
}

fn exposure() -> String {
    "exposure".to_owned()
}

impl Trials {
    /// The file that holds those of the sensor `name`.
    pub fn path(name: &str) -> PathBuf {
        match description_of(name) {
            Some(file) => file.with_file_name(format!("trials/{name}.toml")),
            None => folder_of(name).join("tests/trials.toml"),
        }
    }

    /// The text of the shipped description `name` with a short line. `None` for a sensor that needs
    /// none.
    pub fn short_description(name: &str) -> Option<String> {
        let (whole, numbers) = (description_of(name)?, Self::named(name).shorten);
        let whole = std::fs::read_to_string(whole).unwrap();
        let replace = |text: String, (long, short): (&String, &String)| {
            assert!(text.contains(long), "{name} has no {long}");
            text.replace(long, short)
        };
        (!numbers.is_empty()).then(|| numbers.iter().fold(whole, replace))
    }

    /// Those of the sensor `name`.
    pub fn named(name: &str) -> Self {
        let path = Self::path(name);
        let text =
            std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{path:?}: {error}"));
        toml::from_str(&text).unwrap_or_else(|error| panic!("{path:?}: {error}"))
    }

    /// Those of `design`'s sensor.
    pub fn of(design: &Design) -> Self {
        Self::named(&design.plan.sensor.name)
    }
}

/// Keys that all take one random value.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Variation {
    keys: Vec<String>,
    /// The values to choose from. If there are none, the value is a number in `from..=to`.
    #[serde(default)]
    one_of: Vec<String>,
    #[serde(default)]
    from: u64,
    #[serde(default)]
    to: u64,
    /// Written after the value.
    #[serde(default)]
    unit: String,
}

impl Variation {
    /// A change for each key.
    pub fn draw(&self, rng: &mut StdRng) -> Vec<String> {
        let word = self.one_of.choose(rng).cloned();
        let value = word.unwrap_or_else(|| rng.random_range(self.from..=self.to).to_string());
        self.keys.iter().map(|key| format!("{key}={value}{}", self.unit)).collect()
    }
}

/// Ports whose edges would leave an artefact in a pixel that is being read out.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Shutter {
    /// Those ports.
    pub pins: Vec<String>,
    /// The port that is high while pixels are read out.
    pub reading: String,
}

/// What the datasheet's intervals do not say about a core's minimum times.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Minima {
    /// Intervals that always include something else at the pins, and so exceed their minimum.
    pub padded: Vec<String>,
    /// Register values without which some interval would not occur.
    pub settings: BTreeMap<String, u64>,
    /// For an interval that occurs only on a command, that command.
    pub commands: BTreeMap<String, String>,
    /// Further registers that have a minimum time.
    pub nanoseconds: BTreeMap<String, u64>,
    /// Those of the registers with a minimum that also have a maximum time.
    pub most_nanoseconds: BTreeMap<String, u64>,
    /// Further registers that have a minimum count.
    pub ticks: BTreeMap<String, u64>,
}

/// Two pins for `testbenches/probe.v`, which cuts a pulse of the first short or exchanges the two.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Probe {
    /// The ports.
    pub pins: [String; 2],
    /// Which pulse is spoilt.
    pub nth: u32,
    /// How short it is cut.
    pub cut_to_ns: u32,
    /// The sample period of the logic analyser.
    pub sample_ns: u32,
    /// The rule or interval that each of the two faults must be found as.
    pub found: [String; 2],
}
