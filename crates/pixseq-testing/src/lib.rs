//! What the closed-loop tests share: those in each sensor's folder, and the generic ones.

mod bench;
mod damage;
pub mod group;
mod limits;
pub mod package;
mod recording;
pub mod rubin;
pub mod trace;
mod trials;
pub mod verify;

use std::collections::HashMap;
use std::fmt::Display;
use std::sync::{Arc, LazyLock, Mutex};

use pixseq_link::{Kind, LinkSetup, Ram, Uart};
use pixseq_model::Scene;
use pixseq_plan::{Document, Refusal};
use pixseq_rules::Span;
use pixseq_sim::{Design, Options, Registry, Sensor, Verdict, simulate};
use pixseq_spec::Hertz;

pub use bench::Bench;
pub use damage::{damaged, is_accepted};
pub use limits::{commit, flags, raised};
pub use recording::Recording;
pub use trials::{Probe, Shutter, Trials, description_of, folder_of, repository};

/// Set to a mutation's name, this environment variable puts that fault into every design.
pub const MUTATION: &str = "PIXSEQ_MUTATION";

/// How many random cases to try for each sample, unless `PIXSEQ_SEEDS` asks for another number.
pub fn seeds(usual: usize) -> usize {
    std::env::var("PIXSEQ_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

/// `sensor` with its default configuration.
pub fn defaults(sensor: impl Sensor + 'static) -> Design {
    defaults_of(&(Arc::new(sensor) as _))
}

/// The same for a sensor from a registry.
pub fn defaults_of(sensor: &Arc<dyn Sensor>) -> Design {
    let (registry, name) = (Registry::new(vec![Arc::clone(sensor)]), &sensor.facts().name);
    let mut design = Design::new(&registry, &Document::of_sensor(name)).unwrap();
    design.mutation = std::env::var(MUTATION).ok();
    design
}

/// `design` with `changes`, which must be accepted.
pub fn with<S: AsRef<str>>(design: &Design, changes: &[S]) -> Design {
    design.with(changes).unwrap_or_else(|refusal| panic!("{refusal}\n{}", name(design)))
}

/// Those of `changes` whose keys `design`'s sensor has.
pub fn known<S: AsRef<str>>(design: &Design, changes: impl IntoIterator<Item = S>) -> Vec<S> {
    let keys = design.sensor.schema().keys;
    let is_known = |change: &S| {
        keys.iter().any(|key| change.as_ref().split('=').next() == Some(key.name.as_str()))
    };
    changes.into_iter().filter(is_known).collect()
}

/// The change of `key` to `value`. Where the core and the model each have a key for one fact, it
/// changes both.
pub fn on_both_sides(design: &Design, key: &str, value: impl Display) -> Vec<String> {
    let keys: Vec<_> = design.sensor.schema().keys.into_iter().map(|key| key.name).collect();
    let fact = |key: &str| key.rsplit('.').next().unwrap_or(key).to_owned();
    let has_twin = keys.contains(&format!("model.{}", fact(key)));
    let is_changed = |other: &&String| *other == key || has_twin && fact(other) == fact(key);
    keys.iter().filter(is_changed).map(|key| format!("{key}={value}")).collect()
}

/// Each value of `design`'s key `trigger` that suits its mode, as a change.
pub fn triggers(design: &Design) -> Vec<String> {
    let key = design.sensor.schema().keys.into_iter().find(|key| key.name == "trigger");
    let suits = |word: &&str| *word != "level" || design.plan.frame.exposure.is_some();
    key.unwrap().takes().split(", ").filter(suits).map(|word| format!("trigger={word}")).collect()
}

/// The change that makes `design`'s window as narrow as it can be.
pub fn narrowest(design: &Design) -> String {
    format!("window.width={}", design.plan.column_step)
}

/// The pins of the sensor and of any ADC that the core drives.
pub fn driven(design: &Design) -> impl Iterator<Item = &str> {
    let of_adc = design.plan.adc.iter().flat_map(|adc| &adc.facts.pins);
    design.plan.sensor.pins.iter().chain(of_adc).map(|pin| &*pin.port)
}

/// The fastest sequencer clock that `design`'s sensor takes.
pub fn fastest_clock(design: &Design) -> Hertz {
    design.plan.sensor.fastest_clock.unwrap_or(Hertz::mhz(300))
}

/// `design` with each list of changes that `pick` takes from its trials.
fn variants(design: &Design, pick: fn(Trials) -> Vec<Vec<String>>) -> Vec<Design> {
    let examples = &format!("={}", repository("sim/").display());
    let variant = |changes: &Vec<String>| {
        with(design, &Vec::from_iter(changes.iter().map(|it| it.replace("=sim/", examples))))
    };
    pick(Trials::of(design)).iter().map(variant).collect()
}

/// A small design in each of `sensor`'s modes.
pub fn samples_of(sensor: &Arc<dyn Sensor>) -> Vec<Design> {
    variants(&defaults_of(sensor), |trials| trials.samples)
}

/// The first of `sensor`'s samples with each real ADC that its trials name.
pub fn front_ends_of(sensor: &Arc<dyn Sensor>) -> Vec<Design> {
    variants(&samples_of(sensor)[0], |trials| trials.front_ends)
}

/// The same with each kind of optional hardware that only `sensor` has.
pub fn options_of(sensor: &Arc<dyn Sensor>) -> Vec<Design> {
    variants(&samples_of(sensor)[0], |trials| trials.options)
}

/// Whether `design`'s ADC is a real one. Its clocks never stop, so a long wait takes long to simulate.
pub fn has_real_adc(design: &Design) -> bool {
    design.plan.adc.as_ref().is_some_and(|adc| adc.runs_freely)
}

/// `design` with `changes`. If they make the pixel too short for its ADC, it is made as long as the
/// refusal advises.
pub fn slowed<S: AsRef<str>>(design: &Design, changes: &[S]) -> Result<Design, Refusal> {
    design.with(changes).or_else(|refusal| {
        let text = refusal.to_string();
        let advice = text.split_once("\", or remove it: the fastest pixel rate");
        let Some((_, advice)) = advice.and_then(|(before, _)| before.rsplit_once("use ")) else {
            return Err(refusal);
        };
        let changes = changes.iter().map(|change| change.as_ref().to_owned());
        design.with(&Vec::from_iter(changes.chain([advice.replace(" = \"", "=")])))
    })
}

/// `design` with every interval brought down to a few ticks.
pub fn hurried(design: &Design) -> Design {
    let hurried = slowed(design, &Trials::of(design).hurry);
    hurried.unwrap_or_else(|refusal| panic!("{refusal}\n{}", name(design)))
}

/// What sets `design` apart from its sensor's defaults, for messages.
pub fn name(design: &Design) -> String {
    let sensor = &design.plan.sensor.name;
    let (own, usual) =
        (design.plan.config.to_toml(), defaults_of(&design.sensor).plan.config.to_toml());
    let changes = own.lines().filter(|line| !usual.lines().any(|usual| usual == *line));
    format!("{sensor} with {}", changes.collect::<Vec<_>>().join(", "))
}

/// An ideal sensor in front of a scene in which neighbours differ.
pub fn options<'a>(design: &Design) -> Options<'a> {
    /// By the sensor's name and width.
    type Scenes = HashMap<(String, u32), Arc<Scene>>;
    static SCENES: LazyLock<Mutex<Scenes>> = LazyLock::new(Mutex::default);
    let sensor = &design.plan.sensor;
    let make = || Arc::new(defaults_of(&design.sensor).scene("noise").unwrap());
    Options::new(Arc::clone(
        SCENES.lock().unwrap().entry((sensor.name.clone(), sensor.width)).or_insert_with(make),
    ))
}

/// The link `kind` for `design`, on a made-up board with ample block RAM and no delay at its pins.
#[track_caller]
pub fn link_setup(design: &Design, kind: Kind, uart: Uart) -> LinkSetup {
    let ram = Ram { blocks: 400, shapes: &[(512, 36), (1024, 18), (2048, 9), (4096, 4)] };
    let setup = LinkSetup::new(design, kind, Some(uart), ram, 0);
    let setup = setup.unwrap_or_else(|refusal| panic!("{refusal}\n{}", name(design)));
    assert_eq!(setup.kind, kind, "{:?}", setup.warnings);
    setup
}

/// Takes `frames` frames, which must break no rule, keep the plan to the tick and be exact.
#[track_caller]
pub fn passes(design: &Design, frames: u64) -> Verdict {
    let verdict = simulate(design, options(design), frames).unwrap();
    assert_eq!(verdict.failures(), [""; 0], "{}", name(design));
    assert_eq!(verdict.frames, frames);
    verdict
}

/// What the pins did of the promise `name`.
pub fn measured(verdict: &Verdict, name: &str) -> Span {
    verdict.timing.iter().find(|measured| measured.promise.name == name).unwrap().span.unwrap()
}
