//! What a sensor tells the tests that run on every sensor.

/// The configurations with which a sensor is tried, each as `KEY=VALUE` changes to its defaults.
#[derive(Clone, Debug, Default)]
pub struct Trials {
    /// A small frame of each kind that the sensor can take. The first is an image with the default
    /// exposure. Paths start at the root of the repository.
    pub samples: Vec<Vec<String>>,
    /// Changes that bring every interval of the samples down to a few ticks, for slow engines.
    pub hurry: Vec<String>,
    /// Changes that shorten the generated bench's run, besides a small window.
    pub brief: Vec<String>,
    /// The duration keys whose limit is not the width of a register of the same name.
    pub bounded_keys: Vec<String>,
    /// The ports whose edges would leave an artefact in a pixel that is being read out, and the
    /// port that is high while pixels are. `None` if the datasheet lets the two overlap.
    pub shutter_pins: Option<(Vec<String>, String)>,
    /// In a shutdown the enable pin goes to its idle level before the others, and not after them.
    pub sleeps_first: bool,
    /// The rules that no sample gives `verify` a chance to check.
    pub untried_rules: Vec<String>,
}

impl Trials {
    /// `words` as a field of this struct.
    pub fn list(words: &[&str]) -> Vec<String> {
        words.iter().map(|&word| word.to_owned()).collect()
    }
}
