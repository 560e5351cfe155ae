//! Where the time of a sequence goes, call by call.

use pixseq_sim::Spent;
use pixseq_spec::Ticks;

use super::amounts::Amounts;
use super::timeline::{Played, Role, Timeline};
use crate::drive::Item;

/// The start-up, the prime and a frame of `timeline`. The frame is the second, which is like those
/// that follow it.
pub(crate) fn parts(amounts: &Amounts<'_>, timeline: &Timeline<'_>) -> Vec<Spent> {
    let (drive, mode) = (amounts.drive, amounts.mode);
    let parts = [
        ("start_up", drive.start_up.as_ref(), Role::StartUp, 0),
        ("prime", mode.prime.as_ref(), Role::Prime, 0),
        ("frame", Some(&mode.frame), Role::Frame, 1),
    ];
    let part = |(name, tree, role, position): (&str, Option<&Item>, Role, usize)| {
        let played = &timeline.with_role(role).nth(position)?.played;
        let whole = spent(amounts, tree?, &Vec::from_iter(played.iter().map(|it| (it, 1))));
        Some(Spent { name: name.to_owned(), ..whole })
    };
    parts.into_iter().filter_map(part).collect()
}

/// What `item` takes of `played`, each of which comes so many times over.
fn spent(amounts: &Amounts<'_>, item: &Item, played: &[(&Played<'_>, u64)]) -> Spent {
    let own = played.iter().filter(|(passes, _)| std::ptr::eq(passes.item, item));
    let own = Vec::from_iter(own.map(|&(passes, outer)| (passes, outer * passes.times)));
    let inner =
        own.iter().flat_map(|&(passes, times)| passes.body.iter().map(move |it| (it, times)));
    let inner = Vec::from_iter(inner);
    // Steps are listed only beside calls, so that the parts of each list add up to it.
    let has_calls = item.children().iter().any(|it| it.plays.is_some() || it.awaits_trigger);
    let parts = amounts.chosen_in(item).filter(|_| has_calls && !own.is_empty());
    let mut parts = Vec::from_iter(parts.map(|part| spent(amounts, part, &inner)));
    let (mut plays, mut chosen_by) = (item.plays.clone(), None);
    if let Some(option) = amounts.chosen_in(item).find(|it| it.is_option()) {
        chosen_by = std::mem::replace(&mut plays, option.plays.clone());
        parts = parts.pop().map_or(Vec::new(), |option| option.parts);
    }
    Spent {
        name: item.name.clone(),
        plays,
        chosen_by,
        passes: own.iter().map(|it| it.1).sum(),
        time: Ticks(own.iter().map(|(passes, times)| passes.ticks * times).sum()),
        awaits_trigger: item.awaits_trigger,
        parts,
    }
}

/// How many waits for a trigger `played` has.
pub(super) fn waits(played: &[Played<'_>]) -> u64 {
    let of_item = |passes: &[Played<'_>]| match passes[0].item.awaits_trigger {
        true => 1,
        false => passes.iter().map(|it| it.times * waits(&it.body)).sum(),
    };
    played.chunk_by(|one, other| std::ptr::eq(one.item, other.item)).map(of_item).sum()
}
