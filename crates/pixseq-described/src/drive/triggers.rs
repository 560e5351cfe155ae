//! Checks a step or a call that lasts until a trigger.

use super::{Item, Marks};
use crate::file::{Node, Result};

const WORDS: [&str; 2] = ["until", "trigger"];

/// Whether the value of a `wait` or of `times` says "until trigger".
pub(super) fn is_until_trigger(node: &Node) -> bool {
    node.text().is_ok_and(|text| text.split_whitespace().eq(WORDS))
}

/// Checks `item`, which does. The core knows how many lines a frame has, and has one such wait at
/// a time.
pub(super) fn check(item: &Item, shares_calls: bool) -> Result<()> {
    let inside = || item.all().into_iter().skip(1);
    let is_plain = |call: &Item| call.step().is_some() || call.plays_plain_steps();
    let is_plain =
        is_plain(item) || item.children().iter().all(|it| it.is_option() && is_plain(it));
    let (at, problem, fix) = if item.marks != Marks::default() {
        (item, "so it cannot have a mark", "put the mark on a step before or after it".to_owned())
    } else if let Some(line) = inside().find(|inner| inner.marks.line) {
        (line, "so no line can begin inside it", "add capture = false to its call".to_owned())
    } else if let Some(inner) = inside().find(|inner| inner.awaits_trigger) {
        (inner, "so nothing inside it can", format!("give `{}` a length or a count", inner.name))
    } else if shares_calls && !is_plain {
        let fix = "play steps that have no `wait`, `times` or `count`, or use calls = \"inline\"";
        (item, "so with shared calls it can play only plain steps", fix.to_owned())
    } else {
        return Ok(());
    };
    Err(at.node.error(format!("`{}` lasts until a trigger, {problem}", item.name), fix))
}
