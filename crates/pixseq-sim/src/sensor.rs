//! The one trait behind which a sensor stands.

use std::collections::BTreeMap;
use std::sync::Arc;

use anyhow::Result;
use pixseq_model::Setup;
use pixseq_plan::{Config, Key, Plan, Refusal, Schema};
use pixseq_rtl::Hardware;
use pixseq_rules::{Monitor, RuleBook};
use pixseq_spec::{Cells, Facts, Hertz, Ticks};

use crate::diagram::{Diagram, Recorded};
use crate::{Calibrator, Channel, Device, Frame, Framing, Layout, Promise, Remarks};

/// The ideal output of the pixel at a column and row that has collected so many electrons. It is in
/// volts, or for a digital sensor in codes.
pub type Response = Box<dyn Fn(u32, u32, f64) -> f64>;

/// Takes a word of a digital sensor's pixel bus apart. It is given the word's first column and its
/// bits, and calls back with each pixel's column, plane and code.
pub type WordReader = Box<dyn Fn(u32, u128, &mut dyn FnMut(u32, u32, u16))>;

/// How a sensor is wired to one built-in board.
#[derive(Clone, Debug)]
pub struct PinMapFile {
    /// The board's name.
    pub board: String,
    /// The sensor's tables in that board's file.
    pub toml: String,
}

/// The [`PinMapFile`]s `boards/<board>.toml` of the calling crate.
#[macro_export]
macro_rules! pin_maps {
    ($($board:literal),*) => {
        vec![$($crate::PinMapFile {
            board: $board.to_owned(),
            toml: include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/boards/", $board, ".toml")).to_owned(),
        }),*]
    };
}

/// A file of a sensor's hand-written proofs. `docs/proofs.md` says what each holds.
#[derive(Clone, Copy, Debug)]
pub struct ProofFile {
    /// Its name in the sensor's folder `formal`.
    pub name: &'static str,
    /// What it holds.
    pub text: &'static str,
}

/// The [`ProofFile`]s `formal/<name>` of the calling crate.
#[macro_export]
macro_rules! proof_files {
    ($($name:literal),*) => {
        vec![$($crate::ProofFile {
            name: $name,
            text: include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/formal/", $name)),
        }),*]
    };
}

/// A rule, or the range of a key, and whether a core with registers keeps it by itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Safeguard {
    /// The rule's name, or the key.
    pub name: String,
    /// What must hold.
    pub demands: String,
    /// No write to the registers can break it. Otherwise only planning enforces it.
    pub in_hardware: bool,
}

/// The time that a step or a call takes of a sequence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Spent {
    /// Its name, or for a whole sequence the part that it has: `start_up`, `prime` or `frame`.
    pub name: String,
    /// The list that it plays, unless it is a step.
    pub plays: Option<String>,
    /// The parameter that has chosen that list, if one has.
    pub chosen_by: Option<String>,
    /// It lasts until a trigger, so its passes are those that [`Plan::waits`] gives it.
    pub awaits_trigger: bool,
    /// Its passes in the whole sequence.
    pub passes: u64,
    /// The time of them all.
    pub time: Ticks,
    /// What that consists of. Empty if it is only steps.
    pub parts: Vec<Spent>,
}

/// Everything that pixseq knows of one sensor. Listing it in a [`Registry`](crate::Registry) gives
/// it every command and every generic test.
pub trait Sensor: Send + Sync {
    /// What its datasheet says.
    fn facts(&self) -> &Facts;

    /// The keys that it adds to the common ones. One with the name of a common key replaces that.
    fn own_keys(&self) -> Vec<Key>;

    /// All keys of its configuration.
    fn schema(&self) -> Schema<'_> {
        Schema::new(self.facts(), self.own_keys())
    }

    /// Checks `config` and rounds it to ticks. Also tells how the plan's frames become pictures.
    fn plan(&self, config: Config) -> Result<(Plan, Arc<dyn Framing>), Refusal>;

    /// Its sequencer.
    fn hardware(&self) -> &dyn Hardware;

    /// Where the pixels of the sequencer's stream lie.
    fn layout(&self) -> Layout;

    /// The cells of a line from left to right, as `dark_cells = "keep"` delivers them. Empty for a
    /// sensor that lacks that key.
    fn cells(&self) -> Vec<Cells> {
        Vec::new()
    }

    /// The same for the rows of an area CCD, from row 0 up.
    fn rows(&self) -> Vec<Cells> {
        Vec::new()
    }

    /// Its pin maps for the built-in boards.
    fn pin_maps(&self) -> Vec<PinMapFile> {
        Vec::new()
    }

    /// Its behavioural model. This may read facts about the part from `config`, such as the keys
    /// under `model`, but no key that sets the sequencer.
    fn model(&self, config: &Config, setup: Setup) -> Result<Device>;

    /// The datasheet's rules.
    fn rules(&self) -> Result<RuleBook>;

    /// A monitor of those rules, for instants counted in periods of `timebase`. It may read
    /// `config` as [`Sensor::model`] may.
    fn monitor(&self, config: &Config, timebase: Hertz) -> Result<Monitor>;

    /// The ports of the clocks that only shift or count. A trace that shows nothing else says nothing
    /// of its sequence.
    fn clocks(&self) -> Vec<&str> {
        Vec::new()
    }

    /// Its hand-written proofs. A sensor that has none is proved against its [`rules`](Self::rules).
    fn proof_files(&self) -> Vec<ProofFile> {
        Vec::new()
    }

    /// For a sensor with no hand-written proofs: the names of the rules that the core of `plan`
    /// keeps whatever is written to its registers. `prove` fails if one of them can be broken.
    fn rules_held_in_hardware(&self, _plan: &Plan) -> Vec<String> {
        Vec::new()
    }

    /// Each limit of `plan`, for `check` to list. Empty if the sensor's page in the manual does that.
    fn safeguards(&self, _plan: &Plan) -> Vec<Safeguard> {
        Vec::new()
    }

    /// Where the time of `plan` goes. Empty for a sensor whose sequence has no calls.
    fn time_spent(&self, _plan: &Plan) -> Vec<Spent> {
        Vec::new()
    }

    /// Whether its model and its rules can tell from the pins that it has no power. If they cannot, a
    /// simulation starts both afresh after each reset, loss of power and shutdown.
    fn pins_show_power(&self) -> bool {
        true
    }

    /// What an ideal sensor puts out under `plan`.
    fn response(&self, plan: &Plan) -> Result<Response>;

    /// For a digital sensor: what reads its pixel bus. By default that has the stream's format.
    fn word_reader(&self, _plan: &Plan) -> Result<Option<WordReader>> {
        let (Layout::Packed(bits), lanes) = (self.layout(), self.facts().outputs as u32) else {
            return Ok(None);
        };
        Ok(Some(Box::new(move |first, data, take| {
            let code = |lane| (data >> (bits * lane)) as u16 & u16::MAX >> (16 - bits);
            (0..lanes).for_each(|lane| take(first + lane, 0, code(lane)));
        })))
    }

    /// The intervals that the monitor must measure at the pins if the hardware follows `plan`.
    fn promises(&self, plan: &Plan) -> Result<Vec<Promise>>;

    /// What it adds to the verdict on a run of `plan` whose last frame was `image`.
    fn remarks(&self, _plan: &Plan, _image: Option<&Frame>) -> Result<Remarks> {
        Ok(Remarks::default())
    }

    /// The timing diagrams of a run: `row`, `frame` and `power-up`, with any others that it needs.
    fn diagrams(&self, run: &Recorded<'_>) -> Result<Vec<Diagram>>;

    /// Its signal chains, with the datasheet's figures for photon transfer.
    fn channels(&self, plan: &Plan) -> Vec<Channel>;

    /// The time in each frame that goes on reading reset levels, apart from the readout.
    fn reset_frame(&self, _plan: &Plan) -> Ticks {
        Ticks(0)
    }

    /// The duration key that makes lines come more slowly, for a link that cannot keep up.
    fn slowing_key(&self) -> Option<&str> {
        None
    }

    /// The colour filters over the first two pixels of a picture's first two rows, such as `RGGB`,
    /// if the configuration says that the part has a mosaic.
    fn mosaic(&self, _plan: &Plan) -> Option<[u8; 4]> {
        None
    }

    /// What measures the corrections that its core applies, if it applies any.
    fn calibrator(&self) -> Option<&dyn Calibrator> {
        None
    }

    /// The fields of its core's registers that are 1 once it has failed to answer, or has answered
    /// wrongly.
    fn fault_flags(&self) -> Vec<&str> {
        Vec::new()
    }

    /// For a sensor that takes a file, such as a list of regions: the `KEY=VALUE` changes that keep
    /// a running core's timing when only the file changes. `settings` are the core's registers, and
    /// `capture_delay` is its board's.
    fn running_keys(
        &self,
        _settings: &BTreeMap<String, u64>,
        _capture_delay: u64,
    ) -> Option<Vec<String>> {
        None
    }

    /// The `KEY=VALUE` changes that shorten the generated bench's run, besides a small window.
    fn brief_bench(&self) -> Vec<&str> {
        Vec::new()
    }
}
