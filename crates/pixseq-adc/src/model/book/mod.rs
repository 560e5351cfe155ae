//! Puts an ADC's rule file together, from pieces of TOML and the limits in its facts.

mod pause;

use pixseq_rules::{Code, Monitor, Named, Part, RuleBook, RuleError, RuleId};
use pixseq_spec::{Hertz, Limit};

use pause::Pause;

/// A rule file, and the words that its lists stand for.
pub struct RuleFile {
    text: String,
    /// Each list's name, and its word.
    words: Vec<(String, String)>,
    /// The names of the rules whose limits were not read in a datasheet.
    unverified: Vec<&'static str>,
    pause_factor: Option<u64>,
}

impl RuleFile {
    /// Starts with the rules in `text`, whose `[lists]` declare every word that will be given.
    pub fn new(text: &str) -> Self {
        let text = [include_str!("power.toml"), text].concat();
        Self { text, words: Vec::new(), unverified: Vec::new(), pause_factor: None }
    }

    /// Adds the rules in `text`, if they apply.
    pub fn with(mut self, applies: bool, text: &str) -> Self {
        self.text += if applies { text } else { "" };
        self
    }

    /// Makes `{list}` stand for `word`.
    pub fn word(mut self, list: &str, word: impl ToString) -> Self {
        self.words.push((list.to_owned(), word.to_string()));
        self
    }

    /// Makes `{list}` stand for the time of `limit`.
    pub fn limit(mut self, list: &str, limit: Limit) -> Self {
        self.unverified.extend((!limit.is_verified).then_some(limit.name));
        self.word(list, limit.time)
    }

    /// Gives each of `limits` to the list of its own name.
    pub fn limits(self, limits: &[Limit]) -> Self {
        limits.iter().fold(self, |file, &limit| file.limit(limit.name, limit))
    }

    /// Adds the rule that no period of the pin `clock` is more than `factor` times the one before.
    pub fn without_pauses(self, clock: &str, factor: u64) -> Self {
        let file = Self { pause_factor: Some(factor), ..self };
        file.with(true, include_str!("pause.toml"))
            .word("clock", clock)
            .word("pause_factor", factor)
    }

    /// The rules. The words are also put into each rule's `demands`, and the `source` of a rule says
    /// so if its limit is unverified.
    pub fn parse(&self, part: &Part) -> Result<RuleBook, RuleError> {
        let words: Vec<_> = self.words.iter().map(|(list, word)| (&**list, &**word)).collect();
        let mut book = RuleBook::parse(&self.text, part, &words)?;
        for rule in &mut book.rules {
            for (list, word) in &words {
                rule.demands = rule.demands.replace(&format!("{{{list}}}"), word);
            }
            if self.unverified.contains(&&*rule.name) {
                rule.source += ", unverified";
            }
        }
        Ok(book)
    }

    /// A monitor of instants that are counted in periods of `timebase`.
    pub fn monitor(&self, part: &Part, timebase: Hertz) -> Result<Monitor, RuleError> {
        let book = self.parse(part)?;
        let mut code: Vec<(_, Box<dyn Code>)> = Vec::new();
        if let Some(factor) = self.pause_factor {
            let pause = Pause::new(RuleId::find(&book, "pause")?, factor, timebase);
            code.push(("periods", Box::new(pause)));
        }
        Monitor::new(book, timebase, code)
    }
}
