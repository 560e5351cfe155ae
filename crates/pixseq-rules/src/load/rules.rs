//! An entry of `[rules]`: its text, its checks, the pins that it needs and when it comes up.

use super::Loader;
use super::value::{Data, Result, Value};
use crate::program::{Condition, Kind};
use crate::{IntervalId, Named, PinSet, Rule, RuleId};

/// The keys that belong to a rule as a whole, and not to one of its checks.
pub(super) const RULE_KEYS: &[&str] =
    &["demands", "source", "needs", "comes_up", "also", "while", "unpowered"];

/// What the checks of one rule share.
pub(super) struct Context {
    pub rule: RuleId,
    pub gate: Condition,
    /// The interval that its lengths are recorded as, unless `[intervals]` has taken its name.
    pub measured_as: Option<String>,
    /// The words from `[lists]` of each group of faults, and that group.
    pub groups: Vec<(Vec<String>, usize)>,
    /// The words from `[lists]` of the check being read.
    pub words: Vec<String>,
    pub needs: Vec<PinSet>,
    /// The edges at which the checks read so far come up, besides those that take a length.
    pub occasions: Vec<Condition>,
}

impl Loader<'_> {
    pub(super) fn read_rule(&mut self, name: &str, entry: &Value) -> Result<()> {
        let first = entry.without(RULE_KEYS)?;
        self.named_pins.make_empty();
        let gate = self.gate(entry)?;
        let gate_pins = self.named_pins.clone();
        let rule = RuleId(self.book.rules.len());
        let measured_as = IntervalId::find(&self.book, name).is_err().then(|| name.to_owned());
        let (groups, words, needs, occasions) = Default::default();
        let mut context = Context { rule, gate, measured_as, groups, words, needs, occasions };

        let mut occasions = None;
        for (check, other_keys) in [(&first, RULE_KEYS)]
            .into_iter()
            .chain(entry.items_of("also").iter().map(|it| (it, &[][..])))
        {
            for (words, check) in check.repeated(&self.lists)? {
                (context.words, self.named_pins) = (words, gate_pins.clone());
                self.read_check(&check, other_keys, &mut context)?;
                context.needs.push(self.named_pins.clone());
            }
            occasions.get_or_insert(context.occasions.clone());
        }
        if entry.get("comes_up").is_some() {
            let edges = self.repeated_items(entry, "comes_up")?;
            let edges = edges.iter().map(|edge| Ok(self.event(edge)?.condition));
            occasions = Some(edges.collect::<Result<_>>()?);
        }
        // A rule about the time without power also comes up as that time ends.
        let gate = if entry.is_set("unpowered")? { Condition::ALWAYS } else { context.gate };
        for when in distinct(occasions.unwrap_or_default()) {
            self.add(gate.clone(), false, Kind::Occasion { rule, when });
        }

        if entry.get("needs").is_some() || entry.get("code").is_some() {
            entry.need("needs")?;
            let parts = self.repeated_items(entry, "needs")?;
            context.needs = parts.iter().map(|part| self.pins_in(part)).collect::<Result<_>>()?;
        }
        if context.needs.is_empty() || context.needs.iter().any(PinSet::is_empty) {
            return Err(
                entry.error(format!("the rule `{name}` is about no pin; name at least one"))
            );
        }
        let text =
            |key, default| entry.get(key).map_or(Ok(default), |it| it.text().map(From::from));
        self.book.rules.push(Rule {
            name: name.to_owned(),
            demands: text("demands", in_words(&first))?,
            source: text("source", "no source given".to_owned())?,
            needs: distinct(context.needs),
        });
        Ok(())
    }

    /// The items of the list at `key`, each repeated over `[lists]`.
    fn repeated_items(&self, entry: &Value, key: &str) -> Result<Vec<Value>> {
        let copies = entry.items_of(key).iter().map(|item| item.repeated(&self.lists));
        Ok(copies.collect::<Result<Vec<_>>>()?.into_iter().flatten().map(|it| it.1).collect())
    }

    /// The pins of the signals that `value` names, with spaces between.
    fn pins_in(&mut self, value: &Value) -> Result<PinSet> {
        self.named_pins.make_empty();
        value.text()?.split_whitespace().try_for_each(|name| self.symbol(value, name).map(drop))?;
        Ok(self.named_pins.clone())
    }
}

fn distinct<T: PartialEq>(items: Vec<T>) -> Vec<T> {
    items.into_iter().fold(Vec::new(), |mut kept, item| {
        kept.extend((!kept.contains(&item)).then_some(item));
        kept
    })
}

/// A check as it was written, for a rule that has no `demands`.
fn in_words(value: &Value) -> String {
    let words: Vec<_> = match &value.data {
        Data::Text(text) => return text.clone(),
        Data::List(items) => items.iter().map(in_words).collect(),
        Data::Table(entries) => {
            let keys = entries.iter().filter(|(key, _)| key != "message");
            keys.map(|(key, value)| format!("{key} {}", in_words(value))).collect()
        }
    };
    words.join(", ")
}
