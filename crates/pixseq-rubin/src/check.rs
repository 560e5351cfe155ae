//! Checks that each name is of the right kind, and warns where Rubin's tools depart from the text.

use pixseq_plan::{Diagnostic, suggest};

use crate::Result;
use crate::read::LARGEST;
use crate::syntax::*;

/// Rubin's firmware stores a slice's ticks in 16 bits.
const STORED_TICKS: u64 = 1 << 16;
/// It holds a function's first and last slices this much longer than their stored values.
const FIRST_EXTRA: u64 = 1;
const LAST_EXTRA: u64 = 2;
/// Rubin's compiler keeps 22 bits of a count that is written in a `CALL`.
const MOST_WRITTEN_REPEATS: u64 = (1 << 22) - 1;

pub(crate) fn check(file: &File<'_>, warnings: &mut Vec<Diagnostic>) -> Result<()> {
    let mut checker = Checker { file, warnings };
    checker.tick()?;
    checker.clocks()?;
    file.pointers.iter().try_for_each(|pointer| checker.pointer(pointer))?;
    file.functions.iter().try_for_each(|function| checker.function(function))?;
    let mut calls = file.routines().flat_map(|routine| &routine.value.calls);
    calls.try_for_each(|call| checker.call(call))?;
    match file.functions.first() {
        None => Err(file.source.lack("[functions] is empty", format!("add `{DEFAULT}`"))),
        Some(first) if first.name != DEFAULT => {
            let message = format!("the first function is `{}`, and not `{DEFAULT}`", first.name);
            let fix = format!("put `{DEFAULT}` first: its first slice is the idle state");
            Err(file.source.error(first.name, message, fix))
        }
        Some(_) if file.mains.is_empty() => {
            Err(file.source.lack("[mains] is empty", "add a main, which becomes a mode"))
        }
        Some(_) => Ok(()),
    }
}

struct Checker<'a> {
    file: &'a File<'a>,
    warnings: &'a mut Vec<Diagnostic>,
}

impl<'a> Checker<'a> {
    fn warn(&mut self, at: &str, message: String, fix: &str) {
        self.warnings.push(self.file.source.warning(at, message, fix));
    }

    /// The entry `name` of `section`, which holds such `things`.
    fn find<T>(&self, section: &'a Section<'a, T>, things: &str, name: &str) -> Result<&'a T> {
        section.find(name).ok_or_else(|| {
            let fix = match section.is_empty() {
                true => format!("add it to [{things}]"),
                false => suggest(name, section.names()),
            };
            self.file.source.error(name, format!("`{name}` is not in [{things}]"), fix)
        })
    }

    fn tick(&mut self) -> Result<()> {
        let constants = &self.file.constants;
        let Some(entry) = constants.iter().find(|it| it.name == CLOCK_PERIOD) else {
            return Ok(());
        };
        match entry.value {
            Constant::Duration(Duration { nanoseconds: tick @ 1.., .. }) => {
                if !SECOND.is_multiple_of(tick) {
                    let message = format!(
                        "a tick of {tick} ns is not a clock of whole hertz, so times will be rounded again"
                    );
                    self.warn(
                        entry.name,
                        message,
                        "set the key `clock`, and see what `pixseq check` makes of the times",
                    );
                }
            }
            _ => {
                let message = format!("`{CLOCK_PERIOD}` is not a time above zero");
                return Err(self.file.source.error(entry.name, message, "write one such as 10 ns"));
            }
        }
        Ok(())
    }

    fn clocks(&self) -> Result<()> {
        let clocks = &self.file.clocks;
        for (index, clock) in clocks.iter().enumerate() {
            if let Some(other) = clocks[..index].iter().find(|other| other.value == clock.value) {
                let message =
                    format!("`{}` and `{}` are both bit {}", other.name, clock.name, clock.value);
                return Err(self.file.source.error(clock.name, message, "give each bit one name"));
            }
        }
        Ok(())
    }

    fn pointer(&mut self, pointer: &Entry<'a, Pointer<'a>>) -> Result<()> {
        match pointer.value {
            Pointer::Target(kind, target) => self.target(kind, target)?,
            Pointer::Count(kind, count) => self.count(pointer.name, count, kind.most_repeats()),
        }
        Ok(())
    }

    fn target(&self, kind: Kind, name: &str) -> Result<()> {
        match kind {
            Kind::Function => self.find(&self.file.functions, "functions", name).map(drop),
            Kind::Subroutine => self.find(&self.file.subroutines, "subroutines", name).map(drop),
        }
    }

    fn count(&mut self, at: &str, count: u64, most: u64) {
        if count > most {
            let message =
                format!("{count} repeats are more than the {most} that Rubin's tools hold here");
            self.warn(at, message, "check the count: the description has it as it is written");
        }
    }

    fn function(&mut self, function: &Entry<'a, Function<'a>>) -> Result<()> {
        let Function { columns, constants, slices, .. } = &function.value;
        for clocks in [columns.clone(), constants.iter().map(|it| it.0).collect()] {
            for (index, clock) in clocks.iter().enumerate() {
                self.find(&self.file.clocks, "clocks", clock)?;
                if clocks[..index].contains(clock) {
                    let message = format!("`{clock}` is on this line twice");
                    return Err(self.file.source.error(clock, message, "remove one of them"));
                }
            }
        }
        for (index, slice) in slices.iter().enumerate() {
            self.slice(function.name, slice, index == 0, index > 0 && index + 1 == slices.len())?;
        }
        Ok(())
    }

    fn slice(
        &mut self,
        function: &str,
        slice: &Slice<'a>,
        is_first: bool,
        is_last: bool,
    ) -> Result<()> {
        let (source, tick) = (self.file.source, self.file.tick());
        let (at, duration) = match slice.length {
            Length::Literal(duration) => (duration.text, duration),
            Length::Constant(name) => match *self.find(&self.file.constants, "constants", name)? {
                Constant::Duration(duration) => (name, duration),
                Constant::Count(_) => {
                    let message = format!(
                        "`{name}` has no unit, so this is a slice in bare ticks, which is not imported"
                    );
                    return Err(source.error(name, message, "give the constant ns, us, ms or s"));
                }
            },
        };
        let (ticks, time) =
            (duration.nanoseconds / tick, format!("{} {}", duration.number, duration.unit));
        if !(1..=LARGEST).contains(&ticks) {
            let message = format!(
                "a slice of {time} is {ticks} ticks of {tick} ns, but needs 1 to {LARGEST}"
            );
            return Err(source.error(at, message, "change the time, or remove the slice"));
        }
        let extra = if is_first { FIRST_EXTRA } else { LAST_EXTRA * u64::from(is_last) };
        let fix = "check that the written time is what you want: the description has that";
        if ticks >= STORED_TICKS + extra {
            let ran = ((ticks - extra) % STORED_TICKS + extra) * tick;
            let message = format!(
                "a slice of `{function}` lasts {time}, which is too long for 16 bits: Rubin's Python compiler makes it {} us",
                ran as f64 / 1e3
            );
            self.warn(at, message, fix);
        }
        if is_last && ticks <= LAST_EXTRA {
            let message = format!(
                "the last slice of `{function}` lasts {time}, which is too short for Rubin's firmware to show its levels"
            );
            self.warn(at, message, "check that these levels are wanted: the description has them");
        }
        Ok(())
    }

    fn call(&mut self, call: &Call<'a>) -> Result<()> {
        let (file, kind) = (self.file, call.kind);
        match call.is_indirect {
            true => self.pointer_use(kind, call.target, Pointer::Target(kind, ""))?,
            false => self.target(kind, call.target)?,
        }
        let most = kind.most_repeats().min(MOST_WRITTEN_REPEATS);
        match call.count {
            Count::Once | Count::Infinity => {}
            Count::Literal(count, text) => self.count(text, count, most),
            Count::Pointer(name) => self.pointer_use(kind, name, Pointer::Count(kind, 0))?,
            Count::Constant(name) => match *self.find(&file.constants, "constants", name)? {
                Constant::Count(count) => self.count(name, count, most),
                Constant::Duration(_) => {
                    let message = format!("`{name}` is a time, and not a count");
                    return Err(file.source.error(name, message, "name a constant without a unit"));
                }
            },
        }
        Ok(())
    }

    /// Checks that the pointer `name`, in a call of that `kind`, is declared as `wanted` is.
    fn pointer_use(&self, kind: Kind, name: &str, wanted: Pointer<'_>) -> Result<()> {
        let (found, wanted) =
            (self.find(&self.file.pointers, "pointers", name)?.keyword(), wanted.keyword());
        if found == wanted {
            return Ok(());
        }
        let message =
            format!("`{name}` is a {found}, but {} needs a {wanted} here", kind.instruction());
        Err(self.file.source.error(
            name,
            message,
            format!("name a pointer that is declared with {wanted}"),
        ))
    }
}
