//! Words for a broken rule, at the key or the step that is to be changed.

use pixseq_plan::{Diagnostic, Refusal, Severity};
use pixseq_rules::Rule;
use pixseq_spec::Ticks;

use super::cure::{Knob, Search};
use super::stage::Breach;
use super::{Rehearsal, Scene, tracks};
use crate::drive::{Item, Mode};
use crate::plan::timeline::{Role, Stretch};

/// The steps and calls around a breach.
struct Suspects<'a> {
    /// The step that a message names.
    step: Option<&'a Item>,
    /// Those of the tracks that drive the rule's pins.
    items: Vec<&'a Item>,
}

/// An error for each rule that `rehearsal` has seen broken.
pub(super) fn errors(rehearsal: &Rehearsal<'_>) -> Result<Vec<Diagnostic>, Refusal> {
    let mut search = Search::new(rehearsal);
    let breaches = rehearsal.breaches.iter();
    breaches.map(|(scene, breach)| error(rehearsal, *scene, breach, &mut search)).collect()
}

fn error(
    rehearsal: &Rehearsal<'_>,
    scene: Scene,
    breach: &Breach,
    search: &mut Search<'_>,
) -> Result<Diagnostic, Refusal> {
    let Rehearsal { description, plan, amounts, .. } = rehearsal;
    let (book, config) = (description.rules.loaded(), &plan.config);
    let (rule, stretches) = (&book.rules[breach.rule], scene.stretches(plan, amounts)?);
    let Suspects { step, items } = suspects(rehearsal, &stretches, rule, breach);
    let step = step.unwrap_or(&amounts.mode.frame);
    let message = format!(
        "{}`{}` breaks the rule `{}`: {}, but needs {} ({})",
        occasion(scene, &stretches, breach, amounts.mode),
        step.name,
        rule.name,
        breach.measured,
        breach.limit,
        rule.source
    );

    let used = items.iter().flat_map(|item| {
        item.step().and_then(|step| step.length).into_iter().chain(item.times).map(|it| it.amount)
    });
    let keys =
        used.flat_map(|it| description.quantities.keys(&amounts.drive.amounts[it].expression));
    let strobe = book.is_about_strobe(rule).then_some("adc.sample_point");
    let near: Vec<_> = strobe.into_iter().chain(keys).collect();
    let mut knobs = Knob::all(rehearsal);
    // What the user has set comes first, and then what lies in the interval.
    knobs.sort_by_key(|knob| {
        (!knob.is_given, near.iter().position(|key| *key == knob.key).unwrap_or(usize::MAX))
    });
    if let Some((knob, value)) = knobs.iter().find_map(|it| Some((it, search.cure(it, breach)?))) {
        let fix = format!("use {} = {value}, the nearest value that keeps the rule", knob.key);
        return Ok(Diagnostic {
            severity: Severity::Limit,
            place: knob.place.clone(),
            message,
            fix,
        });
    }

    knobs.retain(|knob| near.contains(&knob.key));
    let mut fix = match (scene, breach.miss) {
        (Scene::Aborted, _) if amounts.mode.stops_on_abort() => {
            "keep the rule from wherever an abort may end the frame, as with a longer first step of `idle`, or move `on_abort`".to_owned()
        }
        (Scene::Aborted, _) => {
            "give the time that the rule needs a step with `for`, which is never cut".to_owned()
        }
        (_, Some(miss)) => {
            let miss = plan.clock.duration(Ticks(miss));
            format!("change the steps between the rule's edges by {miss} or more")
        }
        (_, None) => format!("change the steps to keep this: {}", rule.demands),
    };
    if scene != Scene::Aborted && breach.miss.is_some() && !knobs.is_empty() {
        let keys: Vec<_> = knobs.iter().map(|knob| knob.key).collect();
        fix += &format!("; they follow {}", keys.join(" and "));
        if knobs[0].is_given {
            return Ok(config.limit(keys[0], message, fix));
        }
    }
    Ok(Diagnostic { severity: Severity::Limit, ..step.node.error(message, fix) })
}

/// The words that begin a message, if the usual frames keep the rule.
fn occasion(scene: Scene, stretches: &[Stretch<'_>], breach: &Breach, mode: &Mode) -> &'static str {
    let mut frames = stretches.iter().filter(|stretch| stretch.role == Role::Frame);
    let last_end = frames.clone().next_back().map_or(0, |last| last.end);
    match scene {
        Scene::Aborted if mode.stops_on_abort() => {
            "only after an abort, which ends the frame early, "
        }
        Scene::Aborted => "only after an abort, which cuts each wait short, ",
        Scene::Lingering => "only when a wait for a trigger has several passes, ",
        Scene::Hurried => "only when a frame starts from rest straight after another, ",
        _ if frames.next().is_some_and(|first| breach.last < first.end) => {
            "only in the start from rest, "
        }
        _ if breach.at >= last_end => "only as the core comes to rest, ",
        _ => "",
    }
}

fn suspects<'a>(
    rehearsal: &Rehearsal<'a>,
    stretches: &[Stretch<'a>],
    rule: &Rule,
    breach: &Breach,
) -> Suspects<'a> {
    let (from, at) = (breach.from, breach.at);
    let moves_pins = |item: &Item| rule.needs.iter().flatten().any(|pin| item.drives(pin));
    let (mut steps, mut items) = (Vec::new(), Vec::new());
    for track in tracks::of_drive(&rehearsal.amounts, stretches) {
        let mut all = Vec::new();
        track.add_items(0..u64::MAX, &mut all);
        if all.iter().any(|item| item.step().is_some() && moves_pins(item)) {
            track.add_items(from..at.max(from + 1), &mut steps);
            // The step that ends at an instant decides when that comes.
            track.add_items(from.min(at.saturating_sub(1))..at, &mut items);
        }
    }
    items.extend(&steps);
    steps.retain(|item| item.step().is_some());
    let mover = steps.iter().find(|step| from == at && moves_pins(step));
    Suspects { step: mover.or(steps.first()).copied(), items }
}
