//! The electrical figures of `[charge]`, each with where it comes from.

use pixseq_spec::{Seconds, number};

use crate::file::{Data, Node, Result};

/// The most that a number of electrons may be.
const MOST_ELECTRONS: f64 = 1e9;
const LONGEST_TIME: Seconds = Seconds::us(1_000_000);

#[derive(Clone, Default)]
pub(crate) struct Figure {
    /// In volts, electrons or as a fraction. It is 0 if the description leaves it out.
    pub value: f64,
    pub is_given: bool,
    pub source: String,
    /// Whether it is a guess, which the datasheet does not give.
    pub is_assumed: bool,
}

#[derive(Clone)]
pub(crate) struct Figures {
    /// Volts for each electron.
    pub gain: Figure,
    pub full_well: Figure,
    pub read_noise: Figure,
    pub reset_noise: Figure,
    /// Electrons a second.
    pub dark_current: Figure,
    pub prnu: Figure,
    /// Volts by which an output rises while it is held in reset.
    pub feedthrough: Figure,
    /// The full wells up to which a pixel's excess goes to a drain, and does not bloom.
    pub antiblooming: Figure,
}

impl Figures {
    pub(super) const KEYS: &[&str] = &[
        "gain",
        "full_well",
        "read_noise",
        "reset_noise",
        "dark_current",
        "prnu",
        "feedthrough",
        "antiblooming",
    ];

    pub(super) fn read(table: &Node) -> Result<Self> {
        table.need("gain", "gain = \"10 uV\", which is what one electron gives")?;
        table.need("full_well", "full_well = 60000, in electrons")?;
        let figure = |key, value: fn(&Node) -> Result<f64>| {
            table.get(key).map_or(Ok(Figure::default()), |entry| Figure::read(entry, value))
        };
        let noise = |node: &Node| electrons(node, 0.0);
        Ok(Self {
            gain: figure("gain", |node| volts(node, 1e-9..=1e-2, "\"0.001 uV\" to \"10 mV\""))?,
            full_well: figure("full_well", |node| electrons(node, 1.0))?,
            read_noise: figure("read_noise", noise)?,
            reset_noise: figure("reset_noise", noise)?,
            dark_current: figure("dark_current", noise)?,
            prnu: figure("prnu", fraction)?,
            feedthrough: figure("feedthrough", |node| {
                volts(node, 0.0..=10.0, "\"0 V\" to \"10 V\"")
            })?,
            antiblooming: figure("antiblooming", |node| {
                quantity(node, &[("", 1.0)], 1.0..=1e6)
                    .ok_or_else(|| node.unwanted("a number of full wells from 1 to 1e6"))
            })?,
        })
    }

    /// A sentence that names the figures that are assumed, if any is.
    pub fn caveat(&self) -> Option<String> {
        let named = [
            ("gain", &self.gain),
            ("full well", &self.full_well),
            ("read noise", &self.read_noise),
            ("reset noise", &self.reset_noise),
            ("dark current", &self.dark_current),
            ("PRNU", &self.prnu),
            ("reset feedthrough", &self.feedthrough),
            ("antiblooming", &self.antiblooming),
        ];
        let assumed: Vec<_> = named.iter().filter(|it| it.1.is_assumed).map(|it| it.0).collect();
        let names = match assumed.split_last()? {
            (only, []) => format!("{only} is"),
            (last, others) => format!("{} and {last} are", others.join(", ")),
        };
        Some(format!("The model's {names} assumed."))
    }
}

impl Figure {
    /// `entry` is a value, or a table that has one.
    fn read(entry: &Node, value: fn(&Node) -> Result<f64>) -> Result<Self> {
        let mut node = entry;
        if let Data::Table(_) = entry.data {
            entry.allow(&["value", "source", "assumed"])?;
            node = entry.need("value", "value = ...")?;
        }
        Ok(Self {
            value: value(node)?,
            is_given: true,
            source: entry.get("source").map_or(Ok("the description"), Node::text)?.to_owned(),
            is_assumed: entry.get("assumed").map_or(Ok(false), Node::truth)?,
        })
    }
}

/// The value of `node`, if it is in `range`. Each of `units` has the number of it that makes 1.
fn quantity(node: &Node, units: &[(&str, f64)], range: Range) -> Option<f64> {
    let text = node.text().ok()?.trim();
    let in_unit = |(unit, per): &(&str, f64)| Some(number(text.strip_suffix(unit)?).ok()? / per);
    units.iter().find_map(in_unit).filter(|value| range.contains(value))
}

type Range = std::ops::RangeInclusive<f64>;

pub(super) fn electrons(node: &Node, least: f64) -> Result<f64> {
    if let Some(text) = node.text().ok().filter(|text| crate::file::is_grouped(text.trim())) {
        let message = format!("{text} could be ones or thousands");
        return Err(node.error(message, "write it without the point"));
    }
    quantity(node, &[("", 1.0)], least..=MOST_ELECTRONS)
        .ok_or_else(|| node.unwanted(&format!("a number of electrons from {least} to 1e9")))
}

pub(super) fn time(node: &Node, least: Seconds) -> Result<Seconds> {
    let time = node.text()?.parse().ok().filter(|it| (least..=LONGEST_TIME).contains(it));
    time.ok_or_else(|| node.unwanted(&format!("a time from {least} to {LONGEST_TIME}")))
}

/// The share of a packet that one transfer passes on.
pub(super) fn efficiency(node: &Node) -> Result<f64> {
    quantity(node, &[("%", 100.0), ("", 1.0)], 0.9..=1.0)
        .ok_or_else(|| node.unwanted("a share from 0.9 to 1, such as 0.999995"))
}

fn volts(node: &Node, range: Range, in_words: &str) -> Result<f64> {
    let units = [("uV", 1e6), ("\u{b5}V", 1e6), ("\u{3bc}V", 1e6), ("mV", 1e3), ("V", 1.0)];
    quantity(node, &units, range)
        .ok_or_else(|| node.unwanted(&format!("a voltage from {in_words}")))
}

fn fraction(node: &Node) -> Result<f64> {
    quantity(node, &[("%", 100.0)], 0.0..=0.25)
        .ok_or_else(|| node.unwanted("a share from \"0 %\" to \"25 %\""))
}
