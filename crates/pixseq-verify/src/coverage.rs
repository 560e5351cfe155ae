//! Which rules a trace can be held to, and on which pins.
//!
//! Edges up to the trace's uncertainty apart are taken as simultaneous. A monitor therefore sees the
//! true order of its pins' edges if the design keeps all others more than twice that apart. Pins
//! that come closer go to separate monitors.

use anyhow::Result;
use pixseq_model::Rule;
use pixseq_sim::Design;

use crate::pins::{CLOCK, Set, driven, members, names, pins_of};
use crate::rehearsal::Rehearsal;
use crate::{Time, Unchecked};

/// How one rule is covered.
pub(crate) enum Cover {
    /// By the lane at this index, which is without these of its pins.
    Lane(usize, Set),
    /// By the measured frequency.
    Clock,
    Not(Unchecked),
}

pub(crate) struct Coverage {
    /// The pins of each lane.
    pub lanes: Vec<Set>,
    /// In the order of the sensor's rules.
    pub rules: Vec<Cover>,
    /// The intervals that can be measured, each with a lane that does so.
    pub intervals: Vec<(&'static str, usize)>,
}

struct Planner<'a> {
    design: &'a Design,
    present: Set,
    uncertainty: Time,
    /// A whole, exact trace needs none.
    rehearsal: Option<Rehearsal>,
    lanes: Vec<Set>,
}

impl Planner<'_> {
    fn finest(&self, pins: Set) -> Time {
        match &self.rehearsal {
            _ if pins == CLOCK => {
                let plan = &self.design.plan;
                let multiple = plan.sensor.clock_pin.as_ref().map_or(1, |clock| clock.multiple);
                Time(Time::at_least(plan.clock.period()).0 / i64::from(multiple))
            }
            Some(rehearsal) => rehearsal.finest(pins),
            None => Time::LIMIT,
        }
    }

    fn resolves(&self, pins: Set) -> bool {
        self.finest(pins).0 / 2 > self.uncertainty.0
    }

    fn place(&mut self, rule: &Rule) -> Cover {
        let whole: Vec<_> = rule.needs.parts().filter(|part| part & !self.present == 0).collect();
        let Some(finest) = whole.iter().map(|&part| self.finest(part)).max() else {
            let lacking = rule.needs.parts().map(|part| part & !self.present);
            let fewest = lacking.min_by_key(|lacking| lacking.count_ones()).unwrap_or(0);
            return Cover::Not(Unchecked::Lacks(names(&self.design.plan.sensor, fewest)));
        };
        let pins = whole
            .iter()
            .fold(0, |pins, &part| if self.resolves(pins | part) { pins | part } else { pins });
        match pins {
            0 => Cover::Not(Unchecked::TooCoarse(Time(finest.0 / 2))),
            CLOCK => Cover::Clock,
            _ => {
                let lane = self.lanes.iter().position(|&lane| self.resolves(lane | pins));
                let lane = lane.unwrap_or(self.lanes.len());
                self.lanes.resize(self.lanes.len().max(lane + 1), 0);
                self.lanes[lane] |= pins;
                Cover::Lane(lane, 0)
            }
        }
    }
}

impl Coverage {
    /// For a trace of the pins `present`, whose edges may be late by `uncertainty`.
    pub fn new(design: &Design, present: Set, uncertainty: Time) -> Result<Self> {
        let (all, known) = (driven(&design.plan.sensor), design.sensor.rules());
        let is_perfect = present & all == all && uncertainty == Time(0);
        let rehearsal = (!is_perfect).then(|| Rehearsal::of(design)).transpose()?;
        let mut planner = Planner { design, present, uncertainty, rehearsal, lanes: Vec::new() };
        let mut rules: Vec<_> = known.iter().map(|rule| planner.place(rule)).collect();
        // A pin that no rule names may still tell what the others are doing.
        let widen = |lane: Set| {
            members(present & all).fold(lane, |lane, pin| {
                if planner.resolves(lane | 1 << pin) { lane | 1 << pin } else { lane }
            })
        };
        let lanes: Vec<_> = planner.lanes.iter().copied().map(widen).collect();

        let seen: Option<Vec<_>> = planner
            .rehearsal
            .map(|rehearsal| lanes.iter().map(|&pins| rehearsal.seen_on(pins)).collect());
        for (index, (cover, rule)) in rules.iter_mut().zip(known).enumerate() {
            let Cover::Lane(lane, without) = cover else { continue };
            *without = pins_of(rule) & !lanes[*lane];
            if seen.as_ref().is_some_and(|seen| seen[*lane].rules[index].violations > 0) {
                *cover = Cover::Not(Unchecked::Misleading);
            }
        }
        let measures_rightly = |name, lane: usize| {
            seen.as_ref().is_none_or(|seen| {
                let mut intervals = seen[lane].intervals.iter().map(|watch| &watch.interval);
                intervals.any(|interval| interval.name == name && interval.is_as_planned())
            })
        };
        let intervals =
            design.sensor.promises(&design.plan).expect("planned").into_iter().filter_map(
                |promise| {
                    let lane = (0..lanes.len())
                        .find(|&lane| measures_rightly(crate::pins::leaked(&promise.name), lane))?;
                    Some((crate::pins::leaked(&promise.name), lane))
                },
            );
        Ok(Self { intervals: intervals.collect(), lanes, rules })
    }
}
