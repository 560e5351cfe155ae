//! The words of a violation.

use super::value::{Result, Value};
use super::{Loader, Meaning};
use crate::program::{BUT_NEEDS, Condition, Piece};

fn reworded(text: &str, changes: &[(&str, &str)]) -> String {
    let words = text.split_whitespace();
    let words = words.map(|word| changes.iter().find(|it| it.0 == word).map_or(word, |it| it.1));
    words.collect::<Vec<_>>().join(" ")
}

/// "SEL rose" for "SEL rises".
pub(super) fn in_the_past(text: &str) -> String {
    let verbs = [("rises", "rose"), ("falls", "fell"), ("changes", "changed"), ("is", "was")];
    reworded(text, &[&verbs[..], &[("stays", "stayed"), ("enters", "entered")]].concat())
}

/// "SEL to rise" for "SEL rises".
pub(super) fn as_demand(text: &str) -> String {
    let edges = [("rises", "to rise"), ("falls", "to fall"), ("changes", "to change")];
    let levels = [("is", "to be"), ("was", "to have been"), ("stays", "to stay")];
    reworded(text, &[edges, levels].concat())
}

/// The template "A {A}, B {B}", which gives the values of the signals in `names`.
pub(super) fn values_of(names: &[String]) -> String {
    let first_mentions = names.iter().enumerate().filter(|(at, name)| !names[..*at].contains(name));
    first_mentions.map(|(_, name)| format!("{name} {{{name}}}")).collect::<Vec<_>>().join(", ")
}

impl Loader<'_> {
    /// The entry's `message`, or else `default`. `{name}` in either gives a signal's value.
    pub(super) fn message(&mut self, entry: &Value, default: String) -> Result<Vec<Piece>> {
        let default = entry.with_text(default);
        let message = entry.get("message").unwrap_or(&default);
        let mut rest = message.text()?;
        if !rest.contains(BUT_NEEDS) {
            let shape = format!("a message of the shape \"what happened{BUT_NEEDS}what should\"");
            return Err(message.unwanted(&shape));
        }
        let (mut pieces, named_pins) = (Vec::new(), self.named_pins.clone());
        while let Some((text, after)) = rest.split_once('{') {
            let unclosed = || message.unwanted("a `}` after each `{`");
            let (name, after) = after.split_once('}').ok_or_else(unclosed)?;
            let word = |flag, word: &str| (Condition::Is(flag), Piece::Text(word.to_owned()));
            let value = match self.symbol(message, name)?.meaning {
                Meaning::Flag(flag) => Piece::Choice(vec![
                    word(flag, "high"),
                    (Condition::ALWAYS, Piece::Text("low".to_owned())),
                ]),
                Meaning::Number { number, .. } => Piece::Number { number, was: false },
                Meaning::Machine { ref states, .. } => {
                    Piece::Choice(states.iter().map(|(it, at)| word(at.is_current, it)).collect())
                }
            };
            pieces.extend([Piece::Text(text.to_owned()), value]);
            rest = after;
        }
        pieces.push(Piece::Text(rest.to_owned()));
        // A rule does not need a pin that only its message names.
        self.named_pins = named_pins;
        Ok(pieces)
    }
}
