//! Which calls the settings leave no time. These flags change only with a commit, so each may take
//! a flip-flop and a cycle of its own.

use pixseq_netlist::CircuitBuilder;
use pixseq_netlist::ir::{Expr, Term};

use super::routines::{Call, Routine, Routines};
use crate::rtl::bits::{all, any, bit, named, not};
use crate::rtl::lengths::Sizes;

/// The flags of one routine.
pub(super) struct Flags {
    /// It takes no time.
    pub is_empty: Expr,
    /// For each call: it takes no time.
    pub is_skipped: Vec<Expr>,
    /// For each call: two or more are played, from it to the end.
    pub two_from: Vec<Expr>,
}

/// The flags of each routine.
pub(super) struct Skips(pub Vec<Flags>);

/// `value` a cycle later, unless it is a constant or one signal.
pub(super) fn settled(module: &mut CircuitBuilder, name: &str, value: Expr) -> Expr {
    if let Term::Number(_) | Term::Bits(..) = value.term {
        return value;
    }
    delayed(module, name, value)
}

/// `value` a cycle later, unless it is a constant.
pub(super) fn delayed(module: &mut CircuitBuilder, name: &str, value: Expr) -> Expr {
    if let Term::Number(_) = value.term {
        return value;
    }
    let flop = module.register(name, 1, 0, "");
    module.add(flop.load(value));
    flop.value()
}

/// For each position of `links`: it is a source, or it passes on what the position before it has.
/// The logic is a tree, so a long list takes only a few LUTs longer than a short one.
pub(super) fn chain(
    module: &mut CircuitBuilder,
    name: &str,
    mut links: Vec<[Expr; 2]>,
) -> Vec<Expr> {
    for span in (0..).map(|power| 1 << power).take_while({
        let length = links.len();
        move |span| *span < length
    }) {
        for position in (0..links.len()).filter(|position| position & span != 0) {
            let [[source, passes], [earlier, passed]] =
                [position, position / span * span - 1].map(|it| links[it].clone());
            let stretch = format!("{}_{position}", position / span * span - span);
            links[position] = [
                named(
                    module,
                    &format!("{name}_in_{stretch}"),
                    any([&source, &all([&passes, &earlier])]),
                ),
                named(module, &format!("{name}_over_{stretch}"), all([&passes, &passed])),
            ];
        }
    }
    links.into_iter().map(|[source, _]| source).collect()
}

impl Skips {
    pub fn new(module: &mut CircuitBuilder, routines: &Routines<'_>, sizes: &Sizes) -> Self {
        let mut skips = Self(Vec::new());
        for routine in routines.iter() {
            let flags = skips.of(module, routine, sizes);
            skips.0.push(flags);
        }
        skips
    }

    fn of(&self, module: &mut CircuitBuilder, routine: &Routine<'_>, sizes: &Sizes) -> Flags {
        let (name, calls) = (&routine.name, &routine.calls);
        let is_skipped = Vec::from_iter(calls.iter().map(|call| {
            let zeros = call.item.zeros().map(|size| &sizes[&size].is_zero);
            let value = any(zeros.chain([&self.0[call.callee].is_empty]));
            settled(module, &format!("skips_{}", call.item.name), value)
        }));
        let is_empty = if calls.is_empty() { bit(false) } else { all(&is_skipped) };
        let is_empty = settled(module, &format!("skips_all_of_{name}"), is_empty);

        // For each call: whether `is_counted` holds for it or for one after it.
        let mut from_each = |word: &str, is_counted: Vec<Expr>| {
            let links = is_counted.into_iter().rev().map(|it| [it, bit(true)]).collect();
            let found = chain(module, &format!("{word}_of_{name}"), links).into_iter().rev();
            let flag = |(value, call): (Expr, &Call<'_>)| {
                delayed(module, &format!("{word}_from_{}", call.item.name), value)
            };
            Vec::from_iter(found.zip(calls).map(flag))
        };
        let mut two_from = vec![bit(false); calls.len()];
        if !routine.is_choice() {
            let one_from = from_each("one", is_skipped.iter().map(not).collect());
            let is_followed =
                |call: usize| all([&not(&is_skipped[call]), &any(one_from.get(call + 1))]);
            two_from = from_each("two", (0..calls.len()).map(is_followed).collect());
        }
        Flags { is_empty, is_skipped, two_from }
    }
}
