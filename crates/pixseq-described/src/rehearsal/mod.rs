//! Holds a plan's waveform to the description's rules, without simulating the core.
//!
//! `tracks` turns a timeline into pin changes, and a `stage` plays them to the same monitor that
//! `sim` and `verify` use. `blame` finds the steps and keys behind a broken rule, and `cure` a value
//! that keeps it. `promises` gives the intervals that the core must then show at its pins.

mod blame;
mod cure;
mod promises;
mod stage;
mod tracks;
mod unused;

use pixseq_plan::{Diagnostic, Plan, Refusal, Severity, Trigger};
use pixseq_spec::Ticks;

pub(crate) use promises::{promises, sightings};
pub(crate) use stage::Sighting;

use crate::description::Description;
use crate::drive::Item;
use crate::plan::timeline::{Spacing, Stretch, Timeline};
use crate::plan::{Amounts, amounts_of};
use stage::{Breach, MOST_EFFORT, Stage};

/// Something that the core may be asked to do under one plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Scene {
    /// Frames as the configuration spaces them.
    Planned,
    /// Each frame starts from rest, as soon as it can.
    Hurried,
    /// Each wait for a trigger has several passes.
    Lingering,
    Aborted,
}

impl Scene {
    /// Those that differ under `plan`.
    fn all(plan: &Plan, amounts: &Amounts<'_>) -> Vec<Self> {
        let mode = amounts.mode;
        let trains = amounts.drive.clocks.iter().filter(|it| it.is_train).map(|it| &it.cycle);
        let mut steps = trains.chain([&mode.frame]).flat_map(Item::steps);
        let can_abort = mode.prime.is_some()
            || mode.stops_on_abort()
            || mode.awaits_trigger()
            || steps.any(|(_, step)| step.is_wait);
        let scenes = [
            Some(Self::Planned),
            Some(Self::Hurried),
            mode.awaits_trigger().then_some(Self::Lingering),
            can_abort.then_some(Self::Aborted),
        ];
        let is_hurried = spacing(plan) == Spacing::Apart(0);
        scenes.into_iter().flatten().filter(|it| *it != Self::Hurried || !is_hurried).collect()
    }

    fn stretches<'a>(
        self,
        plan: &Plan,
        amounts: &Amounts<'a>,
    ) -> Result<Vec<Stretch<'a>>, Diagnostic> {
        Ok(match self {
            Self::Planned => Timeline::new(amounts, spacing(plan))?.stretches,
            Self::Hurried => Timeline::new(amounts, Spacing::Apart(0))?.stretches,
            Self::Lingering => Timeline::lingering(amounts)?,
            Self::Aborted => Timeline::aborted(amounts)?,
        })
    }
}

/// How the frames of `plan` follow one another. Triggers come one `frame_period` apart.
pub(crate) fn spacing(plan: &Plan) -> Spacing {
    let period = &plan.frame.period;
    match plan.settings.get("frame_period") {
        _ if plan.trigger == Trigger::Edge => {
            Spacing::Apart(period.asked.map_or(0, |_| period.achieved.0))
        }
        None | Some(0) => Spacing::Close,
        Some(&period) => Spacing::Apart(period),
    }
}

/// Every scene of one plan, once it has been played.
struct Rehearsal<'a> {
    description: &'a Description,
    plan: &'a Plan,
    amounts: Amounts<'a>,
    stage: Stage,
    /// For each rule that is broken, the first scene that breaks it.
    breaches: Vec<(Scene, Breach)>,
    /// Where the effort ran out.
    abandoned: Option<(Scene, u64)>,
}

impl<'a> Rehearsal<'a> {
    fn new(description: &'a Description, plan: &'a Plan) -> Result<Self, Refusal> {
        let (amounts, mut stage) = (amounts_of(description, plan)?, Stage::new(description, plan)?);
        let (mut breaches, mut abandoned) = (Vec::<(Scene, Breach)>::new(), None);
        for scene in Scene::all(plan, &amounts) {
            // No cell is sampled after an abort.
            let strobes = Some(plan).filter(|_| scene != Scene::Aborted);
            // The planner has played only its own frames, and more may be too much for it.
            let Ok(stretches) = scene.stretches(plan, &amounts) else {
                abandoned = Some((scene, 0));
                break;
            };
            let performance = stage.perform(&amounts, &stretches, strobes);
            for breach in performance.breaches {
                let is_new = breaches.iter().all(|(_, known)| known.rule != breach.rule);
                breaches.extend(is_new.then_some((scene, breach)));
            }
            if let Some(at) = performance.abandoned {
                abandoned = Some((scene, at));
                break;
            }
        }
        Ok(Self { description, plan, amounts, stage, breaches, abandoned })
    }

    fn warn_of_effort(&self, scene: Scene, at: u64) -> Diagnostic {
        let unchecked = match scene {
            Scene::Planned => {
                let time = self.plan.clock.duration(Ticks(at));
                format!("the waveform from {time} after power-up on, nor a restart or an abort")
            }
            Scene::Hurried => "a restart or an abort".to_owned(),
            Scene::Lingering => "a long wait for a trigger, or an abort".to_owned(),
            Scene::Aborted => "an abort".to_owned(),
        };
        let message = format!(
            "the rules were not checked against {unchecked}: the pins do not repeat within {MOST_EFFORT} edges"
        );
        let fix = "make the periods of the clocks, trains and loops multiples of one another, or check with `pixseq sim`";
        Diagnostic {
            severity: Severity::Warning,
            ..self.amounts.mode.frame.node.error(message, fix)
        }
    }
}

/// Refuses a `plan` whose waveform breaks a rule. Otherwise gives the warnings about it.
pub(crate) fn check(description: &Description, plan: &Plan) -> Result<Vec<Diagnostic>, Refusal> {
    if description.drive.is_none() || description.rules.loaded().rules.is_empty() {
        return Ok(Vec::new());
    }
    let rehearsal = Rehearsal::new(description, plan)?;
    Refusal::unless_empty(blame::errors(&rehearsal)?)?;
    Ok(match rehearsal.abandoned {
        Some((scene, at)) => vec![rehearsal.warn_of_effort(scene, at)],
        None => unused::warnings(rehearsal),
    })
}
