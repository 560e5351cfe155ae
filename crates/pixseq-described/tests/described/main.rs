//! Descriptions from their text to the pins. None is of a real sensor.

mod bases;
#[cfg(feature = "outside-tools")]
mod bench;
mod damage;
mod expressions;
mod limits;
mod mistakes;
mod oracle;
mod sequences;

use pixseq_described::Described;
use pixseq_plan::{Document, Refusal};
use pixseq_sim::{Design, Registry, Sensor};

const LINEAR: &str = include_str!("linear.toml");

/// The description `text`, as the file `made_up.toml`, with `changes` to its defaults.
fn design<S: AsRef<str>>(text: &str, changes: &[S]) -> Result<Design, Refusal> {
    let sensor = Described::read("made_up.toml", text, &[])?;
    let mut document = Document::of_sensor(&sensor.facts().name);
    changes.iter().try_for_each(|change| document.set(change.as_ref()))?;
    Design::new(&Registry::new(vec![std::sync::Arc::new(sensor)]), &document)
}
