//! Finds the rules that never come up, since such a rule protects nothing.

use pixseq_plan::{Diagnostic, Severity};
use pixseq_rules::Rule;

use super::{Rehearsal, Scene};
use crate::array::counts::Count;
use crate::drive::{Amount, Item};
use crate::expression::Name;
use crate::file::{Entry, Node};

/// A warning for each rule that no mode's waveform gives an occasion to keep or to break.
pub(super) fn warnings(rehearsal: Rehearsal<'_>) -> Vec<Diagnostic> {
    let Rehearsal { description, plan, mut amounts, mut stage, .. } = rehearsal;
    let (book, drive, chosen) = (description.rules.loaded(), amounts.drive, amounts.mode);
    let entries = description.file.get("rules").and_then(|rules| rules.entries().ok());
    let mut unused: Vec<_> =
        book.rules.iter().zip(entries.unwrap_or_default()).enumerate().collect();
    unused.retain(|&(index, _)| !stage.came_up[index]);
    if unused.is_empty() {
        return Vec::new();
    }

    // A count that a key has made 0 or 1 may give the rule its occasion under another configuration.
    let follows_key = |amount: &Amount| {
        let outputs = Name::Count(Count::Outputs);
        amount.is_register || description.quantities.involves(&amount.expression, outputs)
    };
    let is_curtailed = |item: &&Item| {
        item.times.is_some_and(|it| {
            follows_key(&drive.amounts[it.amount]) && it.ticks(&amounts.values) < 2
        })
    };
    let curtailed: Vec<_> =
        drive.sequences(&drive.modes).flat_map(Item::all).filter(is_curtailed).collect();
    let may_come_up = |rule: &Rule| {
        let mut pins = rule.needs.iter().flat_map(|pins| pins.iter());
        pins.any(|pin| curtailed.iter().any(|item| item.drives(pin)))
    };
    unused.retain(|(_, (rule, entry))| {
        !book.is_about_strobe(rule) && !is_kept_by_not_coming_up(&entry.value) && !may_come_up(rule)
    });
    for mode in drive.modes.iter().filter(|mode| !std::ptr::eq(*mode, chosen)) {
        amounts.mode = mode;
        for scene in Scene::all(plan, &amounts) {
            if unused.is_empty() {
                return Vec::new();
            }
            // A mode that cannot be played with these settings might have had any rule come up.
            let Ok(stretches) = scene.stretches(plan, &amounts) else { return Vec::new() };
            if stage.perform(&amounts, &stretches, None).abandoned.is_some() {
                return Vec::new();
            }
            unused.retain(|&(index, _)| !stage.came_up[index]);
        }
    }

    let modes = if drive.modes.len() > 1 { " of any mode" } else { "" };
    let fix = "check its pins, edges and conditions against the steps, or remove the rule";
    let warning = |(_, (rule, entry)): (_, (&Rule, &Entry))| {
        let message = format!(
            "the rule `{}` never comes up in the waveform{modes}, so it checks nothing: {}",
            rule.name, rule.demands
        );
        Diagnostic { severity: Severity::Warning, ..entry.key.error(message, fix) }
    };
    unused.into_iter().map(warning).collect()
}

/// Whether `rule` forbids something outright, or is about the time without power.
fn is_kept_by_not_coming_up(rule: &Node) -> bool {
    let has = |key| rule.get(key).is_some();
    has("unpowered") || ((has("never") || has("always")) && !has("comes_up"))
}
