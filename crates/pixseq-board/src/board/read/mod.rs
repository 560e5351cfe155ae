//! From board files to a board.

mod links;
mod pin_map;

use std::io::ErrorKind;
use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::Arc;

use pixseq_plan::{Diagnostic, Document, Place, decode, read_up_to};
use pixseq_spec::{Seconds, Volts};
use serde::de::DeserializeOwned;
use toml::Spanned;

use super::form::{self, Active, File, Version, Word};
use super::text::{Source, Text};
use super::{Bank, Board, Button, Catalogue, Oscillator, Parts};
use crate::Fpga;
use crate::fpga::STANDARDS;

type Result<T> = std::result::Result<T, Diagnostic>;

/// The newest version of the form.
const FORMAT: i64 = 1;
/// The most files in a chain of base boards. This also stops a file that is its own base.
const MOST_FILES: usize = 8;
/// The most header pins on a board, and the most pins in a pin map. No FPGA has as many.
const MOST_PINS: usize = 4096;
/// The largest 7-series part has fewer blocks of 18 Kb.
const MOST_RAMS: i64 = 4096;
const LONGEST_PRESS: Seconds = Seconds::us(10_000_000);

/// One file of a chain.
struct Layer {
    source: Arc<Source>,
    file: File,
}

/// The built-in board `name`, or else the file of that name in `folder`.
fn load(catalogue: &Catalogue, name: &str, folder: &Path, place: Place) -> Result<Source> {
    if let Some(contents) = catalogue.source(name) {
        return Ok(Source { name: name.to_ascii_lowercase(), contents: contents.to_owned() });
    }
    let path = folder.join(name);
    match read_up_to(&path, Document::MAX_BYTES) {
        Err(error) if error.kind() == ErrorKind::NotFound => Err(catalogue.unknown(name, place)),
        Err(error) => {
            let message = format!("cannot read {path:?}: {error}");
            Err(Diagnostic::unreadable(place, message, "name a board or a TOML file"))
        }
        Ok(bytes) => {
            let name = path.display().to_string();
            Ok(Source { contents: decode(&name, &bytes, Document::MAX_BYTES)?, name })
        }
    }
}

fn parse<T: DeserializeOwned>(source: &Source) -> Result<T> {
    form::parse(&source.contents).map_err(|error| {
        let place = Place::in_file(&source.name, &source.contents, error.span().unwrap_or(0..0));
        let fix = "compare with a built-in file, such as `pixseq boards icebreaker --toml`";
        Diagnostic::syntax(place, error.message().replace(char::is_control, " "), fix)
    })
}

fn number(
    source: &Source,
    key: &str,
    value: &Spanned<i64>,
    range: RangeInclusive<i64>,
) -> Result<u32> {
    if range.contains(value.get_ref()) {
        return Ok(*value.get_ref() as u32);
    }
    let place = Place::in_file(&source.name, &source.contents, value.span());
    let limits = format!("{} to {}", range.start(), range.end());
    let fix = if key == "format" { "upgrade pixseq".to_owned() } else { format!("use {limits}") };
    Err(Diagnostic::unreadable(
        place,
        format!("{key} = {} is outside {limits}", value.get_ref()),
        fix,
    ))
}

/// The files of the board `name`, from its deepest base to its own.
fn layers(catalogue: &Catalogue, name: &str) -> Result<Vec<Layer>> {
    let mut source = load(catalogue, name, Path::new(""), Place::Named("--board".to_owned()))?;
    let mut layers = Vec::new();
    loop {
        if let Some(format) = parse::<Version>(&source)?.format {
            number(&source, "format", &format, 1..=FORMAT)?;
        }
        let layer = Layer { file: parse(&source)?, source: Arc::new(source) };
        let base = layer.file.base.as_ref().map(|base| layer.text(base));
        let folder = Path::new(&layer.source.name).parent().unwrap_or(Path::new("")).to_owned();
        layers.insert(0, layer);
        let Some(base) = base else { return Ok(layers) };
        if layers.len() == MOST_FILES {
            let problem = format!("makes a chain of more than {MOST_FILES} files");
            return Err(base.unreadable(&problem, "check that no file is its own base"));
        }
        source = load(catalogue, &base, &folder, base.place())?;
    }
}

fn supply(text: &Text) -> Result<Volts> {
    let volts = text.quantity("3.3 V")?;
    if STANDARDS.iter().any(|standard| standard.supply == volts) {
        return Ok(volts);
    }
    Err(text
        .unreadable("is not a bank's supply", one_of(STANDARDS.map(|standard| standard.supply))))
}

fn one_of(volts: impl IntoIterator<Item = Volts>) -> String {
    let volts: Vec<_> = volts.into_iter().map(|volts| volts.to_string()).collect();
    format!("use one of: {}", volts.join(", "))
}

impl Layer {
    fn text(&self, word: &Word) -> Text {
        Text::new(&self.source, word)
    }

    fn texts(&self, words: &[Word]) -> Vec<Text> {
        words.iter().map(|word| self.text(word)).collect()
    }

    /// `word` as the name of one of the FPGA's pins. It is an error if that is not a plain name.
    fn ball(&self, word: &Word) -> Result<Text> {
        let text = self.text(word);
        text.ball().map(|_| text)
    }

    /// Parses the time `word`, if it is given. It is an error if that is longer than `most`.
    fn time(&self, word: &Option<Word>, most: Seconds, example: &str) -> Result<Option<Seconds>> {
        let Some(text) = word.as_ref().map(|word| self.text(word)) else { return Ok(None) };
        match text.quantity(example)? {
            time if time <= most => Ok(Some(time)),
            _ => Err(text.unreadable(&format!("is above the limit of {most}"), "check its unit")),
        }
    }

    fn add_to(&self, parts: &mut Parts) -> Result<()> {
        let File { reset, leds, pads, .. } = &self.file;
        if let Some(voltage) = &self.file.voltage {
            parts.voltage = Some(supply(&self.text(voltage))?);
        }
        self.add_links(parts)?;
        for pin in self.texts(&self.file.avoid) {
            parts.avoided.push(pin.ball()?);
            at_most(&pin, parts.avoided.len())?;
        }
        if let Some(reset) = reset {
            parts.reset = Some(Button {
                pin: self.ball(&reset.pin)?,
                is_active_low: reset.active == Active::Low,
                press: self.time(&reset.press, LONGEST_PRESS, "500 ms")?,
            });
        }
        for (pin, level) in &self.file.hold {
            let (pin, level) = (self.text(pin), self.text(level));
            match level.to_ascii_lowercase().as_str() {
                "high" | "low" => parts.held.insert(pin.ball()?, (pin.clone(), level.is("high"))),
                "none" => parts.held.remove(&pin.ball()?),
                _ => return Err(level.unreadable("is not a level", "use high, low or none")),
            };
            at_most(&pin, parts.held.len())?;
        }
        for (fastest, rate) in
            [(&mut parts.fastest_input, &pads.input), (&mut parts.fastest_output, &pads.output)]
        {
            let rate = rate.as_ref().map(|rate| self.text(rate).quantity("150 MHz"));
            *fastest = rate.transpose()?.or(*fastest);
        }
        if let Some(leds) = leds {
            let pins = leds.pins.iter().map(|pin| self.ball(pin));
            parts.leds = (pins.collect::<Result<_>>()?, leds.active == Active::Low);
        }
        for (name, bank) in &self.file.banks {
            let name = self.text(name);
            let bank = self.bank(&name, bank, parts.banks.get(&*name))?;
            parts.banks.insert(name.to_string(), bank);
        }
        for (name, pins) in &self.file.connectors {
            let name = self.text(name);
            let mut pins: Vec<_> = pins.iter().collect();
            pins.sort_by_key(|(pin, _)| pin.span().start);
            let pins = pins
                .into_iter()
                .map(|(pin, ball)| Ok((self.text(pin).ball()?, self.text(ball).ball()?)));
            parts.connectors.insert(name.ball()?, pins.collect::<Result<_>>()?);
            at_most(&name, parts.connectors.values().map(Vec::len).sum())?;
        }
        for (table, own) in
            [(&mut parts.labels, &self.file.labels), (&mut parts.shared, &self.file.shared)]
        {
            for (ball, about) in own {
                table.insert(self.text(ball).ball()?, about.replace(char::is_control, " "));
            }
        }
        for (sensor, map) in &self.file.sensors {
            let sensor = self.text(sensor);
            let key = sensor.word()?.to_ascii_lowercase();
            let map = self.pin_map(sensor, map, parts.maps.remove(&key), &parts.banks)?;
            parts.maps.insert(key, map);
        }
        Ok(())
    }

    fn bank(&self, name: &Text, bank: &form::Bank, base: Option<&Bank>) -> Result<Bank> {
        let pins = match (&bank.pins, base) {
            (Some(pins), _) => self.texts(pins).iter().map(Text::ball).collect::<Result<_>>()?,
            (None, Some(base)) => base.pins.clone(),
            (None, None) => {
                return Err(name.unreadable("is a bank with no pins", "add pins = [...]"));
            }
        };
        let choices = match &bank.choices {
            Some(choices) => self.texts(choices).iter().map(supply).collect::<Result<_>>()?,
            None => base.map(|base| base.choices.clone()).unwrap_or_default(),
        };
        let text = self.text(&bank.voltage);
        allows(name, &choices, &text)?;
        Ok(Bank { voltage: supply(&text)?, choices, pins })
    }
}

/// Refuses a `voltage` that is not among the `choices` of the bank `name`, if it has any.
fn allows(name: &Text, choices: &[Volts], voltage: &Text) -> Result<()> {
    let volts = supply(voltage)?;
    if choices.is_empty() || choices.contains(&volts) {
        return Ok(());
    }
    let message = format!("bank {} cannot be set to {volts} on this board", name.escape_debug());
    Err(voltage.limit(message, one_of(choices.iter().copied())))
}

fn at_most(table: &Text, pins: usize) -> Result<()> {
    if pins <= MOST_PINS {
        return Ok(());
    }
    let problem = format!("comes to {pins} pins, above the limit of {MOST_PINS}");
    Err(table.unreadable(&problem, "check that this is a board file"))
}

/// Lays the `tables` of a proposal over `parts`.
pub(super) fn add_tables(tables: &str, parts: &mut Parts) -> Result<()> {
    let source = Source { name: "the proposed pin map".to_owned(), contents: tables.to_owned() };
    Layer { file: parse(&source)?, source: Arc::new(source) }.add_to(parts)
}

pub(super) fn board(catalogue: &Catalogue, name: &str) -> Result<Board> {
    let layers = layers(catalogue, name)?;
    let path = std::path::absolute(name).ok().filter(|_| catalogue.source(name).is_none());
    let base_name = path.map_or(name.to_owned(), |path| path.display().to_string());
    let missing = |key: &str| {
        let fix = format!("add {key}, or name a board that has it with base = \"BOARD\"");
        Diagnostic::unreadable(Place::Named(name.to_owned()), format!("`{key}` is missing"), fix)
    };
    let newest = |key: fn(&File) -> &Option<Word>| {
        layers.iter().rev().find_map(|layer| Some(layer.text(key(&layer.file).as_ref()?)))
    };
    let part = newest(|file| &file.part).ok_or_else(|| missing("part"))?;
    let package = newest(|file| &file.package).ok_or_else(|| missing("package"))?;
    let mut fpga = Fpga::new(&part, &package, newest(|file| &file.speed).as_ref())?;
    // A base's count is for the base's part.
    let of_part = layers.iter().rposition(|layer| layer.file.part.is_some()).unwrap_or(0);
    for Layer { source, file } in &layers[of_part..] {
        if let Some(blocks) = &file.block_rams {
            fpga.ram.blocks = number(source, "block_rams", blocks, 0..=MOST_RAMS)?;
        }
    }
    let clocks =
        || layers.iter().rev().filter_map(|layer| Some((layer, layer.file.clock.as_ref()?)));
    clocks().next().ok_or_else(|| missing("[clock]"))?;
    let pin = clocks().find_map(|(layer, clock)| Some(layer.ball(clock.pin.as_ref()?)));
    let frequency = clocks().find_map(|(layer, clock)| Some(layer.text(clock.frequency.as_ref()?)));
    // A base's `pll_pad` is about the base's pin.
    let pll_pad =
        clocks().find_map(|(_, clock)| clock.pll_pad.or(clock.pin.as_ref().map(|_| false)));
    let oscillator = Oscillator {
        pin: pin.ok_or_else(|| missing("clock.pin"))??,
        frequency: frequency.ok_or_else(|| missing("clock.frequency"))?.quantity("12 MHz")?,
        pll_pad: pll_pad.unwrap_or(false),
    };
    let mut parts = Parts::default();
    layers.iter().try_for_each(|layer| layer.add_to(&mut parts))?;
    parts.voltage.ok_or_else(|| missing("voltage"))?;

    let name = newest(|file| &file.name).ok_or_else(|| missing("name"))?.word()?;
    let one_line = |text: &str| text.replace(char::is_control, " ");
    let notes = layers.iter().flat_map(|layer| &layer.file.notes);
    Ok(Board {
        title: newest(|file| &file.title).map_or(name.clone(), |title| one_line(&title)),
        name,
        fpga,
        loader: newest(|file| &file.loader).map(|loader| loader.word()).transpose()?,
        notes: notes.map(|note| one_line(note)).collect(),
        oscillator,
        proposal: None,
        base_name,
        parts,
    })
}
