//! The time for which a main holds the shutter open, so that `sim` knows which picture to expect.

use std::collections::BTreeMap;

use crate::images::Marks;
use crate::names::Names;
use crate::pins::Pin;
use crate::syntax::{Call, Count, DEFAULT, File, Function, Kind, Length};
use crate::targets::{Callee, Targets};

/// The sensor's pin that opens its shutter while it is high.
const SHUTTER: &str = "shutter";
/// A description's expressions may be a little longer than this.
const LONGEST: usize = 400;

/// The terms of a sum of times. `None` if a trigger or a pointer's target decides it.
type Open = Option<Vec<String>>;

pub(crate) struct Exposures<'a> {
    targets: &'a Targets<'a>,
    names: &'a Names<'a>,
    known: BTreeMap<Callee<'a>, Open>,
}

impl<'a> Exposures<'a> {
    /// `None` if the sensor has no shutter, or if that is open between mains.
    pub fn new(
        file: &File<'a>,
        targets: &'a Targets<'a>,
        names: &'a Names<'a>,
        pins: &[Pin<'_>],
    ) -> Option<Self> {
        let shutter = pins.iter().find(|pin| pin.port == SHUTTER && pin.own_name.is_none())?;
        let of_function = |function: &Function<'_>| {
            let (mut nanoseconds, mut terms) = (0, Vec::new());
            for slice in function.slices.iter().filter(|slice| shutter.level(function, slice)) {
                match slice.length {
                    Length::Literal(time) => {
                        nanoseconds += u128::from(time.nanoseconds - time.nanoseconds % file.tick())
                    }
                    Length::Constant(name) => terms.push(names.constants[name].clone()),
                }
            }
            terms.extend((nanoseconds > 0).then(|| format!("{nanoseconds} ns")));
            Some(terms)
        };
        let functions =
            file.functions.iter().map(|it| ((Kind::Function, it.name), of_function(&it.value)));
        let known = BTreeMap::from_iter(functions);
        (known[&(Kind::Function, DEFAULT)] == Some(Vec::new())).then_some(Self {
            targets,
            names,
            known,
        })
    }

    /// The exposure of a main with these `calls`, as an expression. `None` unless all of it comes
    /// before the image.
    pub fn of_main(&mut self, calls: &'a [Call<'a>], marks: &Marks<'a>) -> Option<String> {
        let image = calls.iter().position(|call| marks.is_of_image(call)).unwrap_or(calls.len());
        let (before, after) = (self.of_calls(&calls[..image])?, self.of_calls(&calls[image..])?);
        after.is_empty().then(|| before.join(" + "))
    }

    fn of_calls(&mut self, calls: &'a [Call<'a>]) -> Open {
        let terms =
            calls.iter().map(|call| self.of_call(call)).collect::<Option<Vec<_>>>()?.concat();
        (terms.join(" + ").len() <= LONGEST).then_some(terms)
    }

    fn of_call(&mut self, call: &'a Call<'a>) -> Open {
        let targets = self.targets;
        let mut choices = targets.of(call).map(|callee| self.of_callee(callee));
        let pass = choices.next()??;
        if !choices.all(|other| other.as_ref() == Some(&pass)) {
            return None;
        }
        let times = match call.count {
            _ if pass.is_empty() => return Some(pass),
            Count::Once => return Some(pass),
            Count::Infinity => return None,
            Count::Literal(count, _) => count.to_string(),
            Count::Constant(name) => self.names.constants[name].clone(),
            Count::Pointer(name) => self.names.pointers[name].clone(),
        };
        Some(vec![match &pass[..] {
            [only] => format!("{times} * {only}"),
            _ => format!("{times} * ({})", pass.join(" + ")),
        }])
    }

    fn of_callee(&mut self, callee: Callee<'a>) -> Open {
        if !self.known.contains_key(&callee) {
            let open = self.of_calls(self.targets.calls(callee));
            self.known.insert(callee, open);
        }
        self.known[&callee].clone()
    }
}
