//! What each call may play. A description lists the choices of each target pointer.

use std::collections::{BTreeMap, BTreeSet};

use crate::Result;
use crate::syntax::{Call, DEFAULT, File, Kind, Pointer};

/// The most `JSR`s within one another that Rubin's firmware allows.
const DEEPEST: usize = 15;
/// A pointer's other choices may nest them this deep, or as deep as the file does itself. Each
/// further depth costs the core a counter.
const DEEPEST_CHOICE: usize = 4;

/// A function or a subroutine, by name.
pub(crate) type Callee<'a> = (Kind, &'a str);

pub(crate) struct Targets<'a> {
    file: &'a File<'a>,
    /// For each target pointer. The one that the file gives it comes first.
    choices: BTreeMap<&'a str, Vec<&'a str>>,
}

/// The most `JSR`s within one another that each subroutine leads to. It is `None` for one that is
/// being worked out.
type Depths<'a> = BTreeMap<&'a str, Option<usize>>;

/// A call that leads back to itself, or too deep.
struct Tangle<'a> {
    call: &'a Call<'a>,
    is_recursion: bool,
}

impl<'a> Targets<'a> {
    pub fn new(file: &'a File<'a>) -> Result<Self> {
        let pointers = file.pointers.iter().filter_map(|pointer| match pointer.value {
            Pointer::Target(kind, target) => Some((pointer.name, kind, target)),
            Pointer::Count(..) => None,
        });
        let choices = pointers.clone().map(|(name, _, target)| (name, vec![target])).collect();
        let mut targets = Self { file, choices };
        let own_depth = targets.depth().map_err(|Tangle { call, is_recursion }| {
            let message = match is_recursion {
                true => {
                    format!("`{}` leads back to this JSR, so it would never return", call.target)
                }
                false => {
                    format!("more than the limit of {DEEPEST} JSRs lie within one another here")
                }
            };
            file.source.error(call.target, message, "call another subroutine")
        })?;
        for (name, kind, target) in pointers {
            for other in file.names_of(kind).into_iter().filter(|other| *other != target) {
                targets.choices.entry(name).or_default().push(other);
                let fits = |depth| depth <= own_depth.max(DEEPEST_CHOICE);
                if kind == Kind::Subroutine && !targets.depth().is_ok_and(fits) {
                    targets.choices.entry(name).or_default().pop();
                }
            }
        }
        Ok(targets)
    }

    /// The choices of the target pointer `name`.
    pub fn choices(&self, name: &str) -> &[&'a str] {
        self.choices.get(name).map_or(&[], |choices| choices)
    }

    /// All that `call` may play.
    pub fn of(&self, call: &'a Call<'a>) -> impl Iterator<Item = Callee<'a>> {
        let own = std::slice::from_ref(&call.target);
        let names = if call.is_indirect { self.choices(call.target) } else { own };
        names.iter().map(|&name| (call.kind, name))
    }

    /// What it plays with the pointers as the file has them.
    pub fn usual(&self, call: &'a Call<'a>) -> Callee<'a> {
        self.of(call).next().unwrap_or((call.kind, call.target))
    }

    /// The calls that `callee` makes.
    pub fn calls(&self, (kind, name): Callee<'_>) -> &'a [Call<'a>] {
        let subroutine = self.file.subroutines.find(name).filter(|_| kind == Kind::Subroutine);
        subroutine.map_or(&[], |subroutine| &subroutine.calls)
    }

    /// Everything that some main may come to play.
    pub fn played(&self) -> BTreeSet<Callee<'a>> {
        let mut played = BTreeSet::from([(Kind::Function, DEFAULT)]);
        let mut open = Vec::from_iter(self.file.mains.iter().flat_map(|main| &main.value.calls));
        while let Some(call) = open.pop() {
            for callee in self.of(call) {
                if played.insert(callee) {
                    open.extend(self.calls(callee));
                }
            }
        }
        played
    }

    /// The most `JSR`s within one another, in any routine.
    fn depth(&self) -> std::result::Result<usize, Tangle<'a>> {
        let mut depths = Depths::new();
        let mut routines = self.file.routines();
        routines
            .try_fold(0, |most, it| Ok(most.max(self.depth_of(&it.value.calls, 0, &mut depths)?)))
    }

    /// The same for `calls`, which lie within so many `above`.
    fn depth_of(
        &self,
        calls: &'a [Call<'a>],
        above: usize,
        depths: &mut Depths<'a>,
    ) -> std::result::Result<usize, Tangle<'a>> {
        let mut most = 0;
        for call in calls.iter().filter(|call| call.kind == Kind::Subroutine) {
            for callee in self.of(call) {
                let below = match depths.get(callee.1) {
                    Some(known) => known.ok_or(Tangle { call, is_recursion: true })?,
                    None if above == DEEPEST => DEEPEST,
                    None => {
                        depths.insert(callee.1, None);
                        self.depth_of(self.calls(callee), above + 1, depths)?
                    }
                };
                if above + below >= DEEPEST {
                    return Err(Tangle { call, is_recursion: false });
                }
                depths.insert(callee.1, Some(below));
                most = most.max(below + 1);
            }
        }
        Ok(most)
    }
}
