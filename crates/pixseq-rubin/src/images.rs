//! Finds the samples and the lines of each image.
//!
//! A file has no lines. It has a pulse of TRG for each sample, and pulses of SOI and EOI around the
//! samples that make an image. Pointers are taken to have the targets that the file gives them.

use std::collections::{BTreeMap, BTreeSet};

use pixseq_plan::{Diagnostic, Place, Severity, suggest};

use crate::pins::find_clock;
use crate::syntax::{Call, Count, File, Function, Kind};
use crate::targets::{Callee, Targets};
use crate::{Join, Result};

const USUAL_SAMPLE: &str = "TRG rises";
const IMAGE_STARTS: &str = "SOI";
const IMAGE_ENDS: &str = "EOI";
const PARALLEL_CLOCKS: [&str; 4] = ["P1", "P2", "P3", "P4"];

/// What the description says beyond the file's own levels and times.
#[derive(Default)]
pub(crate) struct Marks<'a> {
    /// Each function and slice at whose end a cell is sampled.
    samples: BTreeSet<(&'a str, usize)>,
    /// The calls with each of whose passes a line begins.
    lines: BTreeSet<*const Call<'a>>,
    /// The calls that may take samples of an image.
    inside: BTreeSet<*const Call<'a>>,
    /// The calls that may take samples, but lie outside every image.
    outside: BTreeSet<*const Call<'a>>,
}

impl<'a> Marks<'a> {
    pub fn is_sample(&self, function: &'a str, slice: usize) -> bool {
        self.samples.contains(&(function, slice))
    }

    pub fn is_line(&self, call: &Call<'a>) -> bool {
        self.lines.contains(&std::ptr::from_ref(call))
    }

    pub fn is_of_image(&self, call: &Call<'a>) -> bool {
        self.inside.contains(&std::ptr::from_ref(call))
    }

    pub fn is_outside(&self, call: &Call<'a>) -> bool {
        self.outside.contains(&std::ptr::from_ref(call))
    }
}

/// What a function or a subroutine does.
#[derive(Clone, Copy, Default)]
struct Effect {
    samples: bool,
    /// It does with some choice of the pointers.
    may_sample: bool,
    shifts_rows: bool,
    /// Whether the first, and whether the last, of its pulses of SOI and EOI is of SOI.
    borders: Option<(bool, bool)>,
}

struct Search<'a, 'b> {
    targets: &'b Targets<'a>,
    /// The subroutines that the user has named as lines.
    named: &'b [String],
    effects: BTreeMap<Callee<'a>, Effect>,
    /// The subroutines inside images in which lines have been marked.
    searched: BTreeSet<Callee<'a>>,
    marks: Marks<'a>,
}

pub(crate) fn mark<'a>(
    file: &'a File<'a>,
    targets: &Targets<'a>,
    join: &Join<'_>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Marks<'a>> {
    if let Some(name) = join.lines.iter().find(|name| file.subroutines.find(name).is_none()) {
        let place = Place::Named(format!("--line {}", name.escape_debug()));
        let message = format!("{name:?} is not in [subroutines] of {}", file.source.name);
        return Err(Diagnostic::unreadable(
            place,
            message,
            suggest(name, file.subroutines.names()),
        ));
    }
    let (effects, searched, marks) = Default::default();
    let mut search = Search { targets, named: join.lines, effects, searched, marks };
    let edge = sample_edge(file, join)?;
    let has_parallel = PARALLEL_CLOCKS.iter().any(|clock| file.clocks.find(clock).is_some());
    for function in file.functions.iter() {
        let idle = |clock| file.functions[0].value.levels(clock)[0];
        let slices = edge.map_or(Vec::new(), |(clock, level)| {
            before_edges(&function.value.levels(clock), idle(clock), level)
        });
        let moves = |clock: &&str| function.value.levels(clock).windows(2).any(|it| it[0] != it[1]);
        let effect = Effect {
            samples: !slices.is_empty(),
            may_sample: !slices.is_empty(),
            shifts_rows: !has_parallel || PARALLEL_CLOCKS.iter().any(moves),
            borders: borders(&function.value),
        };
        search.effects.insert((Kind::Function, function.name), effect);
        search.marks.samples.extend(slices.into_iter().map(|slice| (function.name, slice)));
    }

    let has_borders = search.effects.values().any(|effect| effect.borders.is_some());
    for subroutine in file.subroutines.iter() {
        if let Some((starts, _)) = search.effect((Kind::Subroutine, subroutine.name)).borders {
            search.walk(&subroutine.value.calls, !starts);
        }
    }
    file.mains.iter().for_each(|main| search.walk(&main.value.calls, !has_borders));
    if search.marks.samples.is_empty() {
        let edge = join.sample.unwrap_or(USUAL_SAMPLE);
        let message = format!("no function has the edge {edge:?}, so no mode gives a picture");
        let warning = file.source.lack(message, "name the edge that samples a cell with --sample");
        warnings.push(Diagnostic { severity: Severity::Warning, ..warning });
    }
    Ok(search.marks)
}

/// The clock that samples, and the level that it takes to do so.
fn sample_edge<'a>(file: &File<'a>, join: &Join<'_>) -> Result<Option<(&'a str, bool)>> {
    let text = join.sample.unwrap_or(USUAL_SAMPLE);
    let place = Place::Named(format!("--sample {text:?}"));
    let edge = match text.split_whitespace().collect::<Vec<_>>()[..] {
        [clock] => find_clock(file, clock, &place).map(|clock| (clock, true)),
        [clock, word @ ("rises" | "falls")] => {
            find_clock(file, clock, &place).map(|clock| (clock, word == "rises"))
        }
        _ => {
            let fix = "write a clock and `rises` or `falls`, such as \"RU falls\"";
            Err(Diagnostic::unreadable(place, "this is not an edge".to_owned(), fix))
        }
    };
    if join.sample.is_some() { edge.map(Some) } else { Ok(edge.ok()) }
}

/// The slices at whose end a clock with these `levels` goes to `level`. It is `idle` before and
/// after them. An edge that comes with the first slice counts for the last, which precedes it in a
/// repeated call.
fn before_edges(levels: &[bool], idle: bool, level: bool) -> Vec<usize> {
    let last = levels.len() - 1;
    let next = |slice: usize| levels.get(slice + 1).copied().unwrap_or(idle);
    let opens = idle != level && levels[0] == level;
    let has_edge = |&slice: &usize| {
        (levels[slice] != level && next(slice) == level) || (slice == last && opens)
    };
    (0..=last).filter(has_edge).collect()
}

fn borders(function: &Function<'_>) -> Option<(bool, bool)> {
    let pulses = function.slices.iter().flat_map(|slice| {
        let clocks = [(IMAGE_STARTS, true), (IMAGE_ENDS, false)].into_iter();
        clocks.filter(|(clock, _)| function.level(slice, clock)).map(|it| it.1)
    });
    pulses.clone().next().zip(pulses.last())
}

impl<'a> Search<'a, '_> {
    fn effect(&mut self, callee: Callee<'a>) -> Effect {
        if let Some(known) = self.effects.get(&callee) {
            return *known;
        }
        let mut whole = Effect::default();
        for call in self.targets.calls(callee) {
            let part = self.of_call(call);
            let first = whole.borders.or(part.borders).map(|it| it.0);
            whole = Effect {
                samples: whole.samples | part.samples,
                may_sample: whole.may_sample | part.may_sample,
                shifts_rows: whole.shifts_rows | part.shifts_rows,
                borders: first.zip(part.borders.or(whole.borders).map(|it| it.1)),
            };
        }
        self.effects.insert(callee, whole);
        whole
    }

    fn of_call(&mut self, call: &'a Call<'a>) -> Effect {
        if let Count::Literal(0, _) = call.count {
            return Effect::default();
        }
        let targets = self.targets;
        let may_sample = targets.of(call).any(|callee| self.effect(callee).may_sample);
        Effect { may_sample, ..self.effect(targets.usual(call)) }
    }

    /// Marks `calls`, of which the first `is_inside` an image or not.
    fn walk(&mut self, calls: &'a [Call<'a>], mut is_inside: bool) {
        // The last call that is played once, unless samples have followed it.
        let mut opening = None;
        for call in calls {
            let (effect, callee) = (self.of_call(call), self.targets.usual(call));
            if effect.may_sample && (is_inside || effect.borders.is_some()) {
                self.marks.inside.insert(call);
            }
            if let Some((_, starts)) = effect.borders {
                is_inside = starts;
            } else if !is_inside && effect.may_sample {
                self.marks.outside.insert(call);
            } else if effect.samples && call.kind == Kind::Function {
                self.marks
                    .lines
                    .extend(opening.filter(|_| self.named.is_empty()).map(std::ptr::from_ref));
            } else if effect.samples && self.is_line(callee) {
                self.marks.lines.insert(call);
            } else if effect.samples && self.searched.insert(callee) {
                self.walk(self.targets.calls(callee), true);
            }
            if effect.samples {
                opening = None;
            } else if call.count == Count::Once
                && is_inside
                && (effect.shifts_rows || effect.borders.is_some())
            {
                opening = Some(call);
            }
        }
    }

    /// Whether a subroutine that samples reads one line: none that it calls both samples and
    /// shifts the rows.
    fn is_line(&mut self, subroutine: Callee<'a>) -> bool {
        if !self.named.is_empty() {
            return self.named.iter().any(|name| name == subroutine.1);
        }
        let mut inner =
            self.targets.calls(subroutine).iter().filter(|it| it.kind == Kind::Subroutine);
        !inner.any(|call| {
            matches!(self.of_call(call), Effect { samples: true, shifts_rows: true, .. })
        })
    }
}
