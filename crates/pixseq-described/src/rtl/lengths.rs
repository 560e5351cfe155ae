//! Where a thread gets each length and count: from a constant, or from a register.

use std::collections::BTreeMap;

use anyhow::Result;
use pixseq_netlist::ir::{Binary, Expr, Unary};
use pixseq_netlist::{CircuitBuilder, Part};
use pixseq_plan::Control;

use super::bits::{bit, known};
use crate::drive::{Item, Length, Share};
use crate::plan::Amounts;

/// A length or a count, with what a thread must know of it without delay.
#[derive(Clone)]
pub(super) struct Size {
    pub name: String,
    pub is_register: bool,
    pub value: Expr,
    /// It is 2 or more, so it needs a timer.
    pub is_long: Expr,
    pub is_zero: Expr,
}

pub(super) type Sizes = BTreeMap<Length, Size>;

const ABOUT: &str = "Tells of each setting whether it is 0, and whether it is long: 2 or more. \
    These follow the settings by a cycle, and have no reset, so that they are right for the first step.";

/// Adds to `module` the size of each length and count in `trees`. If they `may_change` while the
/// module runs, each value is delayed as its flags are.
pub(super) fn add(
    module: &mut CircuitBuilder,
    amounts: &Amounts<'_>,
    control: Control,
    trees: &[&Item],
    may_change: bool,
) -> Result<Sizes> {
    let items = trees.iter().flat_map(|tree| tree.all());
    let lengths = items.flat_map(|item| [item.times, item.step().and_then(|step| step.length)]);
    let (mut flags, mut sizes) =
        (CircuitBuilder::clocked("setting_flags", ABOUT, ""), Sizes::new());
    let mut from_registers = Vec::new();
    for length in std::collections::BTreeSet::from_iter(lengths.flatten()) {
        let (amount, planned) =
            (&amounts.drive.amounts[length.amount], length.ticks(&amounts.values));
        let name = match length.share {
            Share::Whole => amount.name.clone(),
            Share::Half => format!("{}_half", amount.name),
            Share::Remainder => format!("{}_odd", amount.name),
            Share::Is(option) => format!("{}_is_{option}", amount.name),
        };
        if !amount.is_register || control == Control::Fixed {
            let width = (u64::BITS - planned.leading_zeros()).max(1);
            let value = match planned > 1 {
                true => module.constant(
                    &format!("size_{name}"),
                    width,
                    planned.into(),
                    &format!("{}.", amount.expression.text()),
                ),
                false => Expr::number(1, planned.into()),
            };
            sizes.insert(
                length,
                Size {
                    name,
                    is_register: false,
                    value,
                    is_long: bit(planned > 1),
                    is_zero: bit(planned == 0),
                },
            );
            continue;
        }
        let port = format!("settings_{}", amount.name);
        for builder in [&mut *module, &mut flags] {
            if !builder.has(&port) {
                builder.input(&port, amounts.bits(amount) as u32, "");
            }
        }
        let value = share(&mut flags, &port, length.share);
        // A register's minimum may answer either question once and for all.
        let least = length.share.least(amounts.bounds(length.amount).unwrap_or_default().least);
        let is_long = match value.width {
            _ if least > 1 => bit(true),
            1 => bit(false),
            width => flags.slice(&value, 1, width - 1).unary(Unary::Any),
        };
        let is_zero = if least > 0 { bit(false) } else { !value.clone().unary(Unary::Any) };
        let delayed = may_change.then_some(("size", value, planned));
        let outputs = [
            ("long", is_long.clone(), (planned > 1).into()),
            ("zero", is_zero, (planned == 0).into()),
        ];
        for (word, value, planned) in
            outputs.into_iter().chain(delayed).filter(|it| known(&it.1).is_none())
        {
            let flop =
                flags.register(&format!("last_{word}_{name}"), value.width, planned.into(), "");
            flags.add(flop.load(value));
            flags.output(&format!("{word}_{name}"), flop.value(), "");
        }
        from_registers.push((length, name, port, is_long));
    }
    if !from_registers.is_empty() {
        module.wire("no_reset", bit(false), "");
        module.add_part("flags", Part::new(flags.finish()?)?, &[("rst", "no_reset")]);
    }
    for (length, name, port, known_long) in from_registers {
        let mut flag = |word| {
            Some(format!("{word}_{name}"))
                .filter(|net| module.has(net))
                .map(|net| module.read(&net))
        };
        let (is_long, is_zero, delayed) = (flag("long"), flag("zero"), flag("size"));
        let value = delayed.unwrap_or_else(|| share(module, &port, length.share));
        let (is_long, is_zero) = (is_long.unwrap_or(known_long), is_zero.unwrap_or(bit(false)));
        sizes.insert(length, Size { name, is_register: true, value, is_long, is_zero });
    }
    Ok(sizes)
}

fn share(module: &mut CircuitBuilder, port: &str, share: Share) -> Expr {
    let whole = module.read(port);
    match share {
        Share::Whole => whole,
        Share::Half => module.slice(&whole, 1, whole.width - 1),
        Share::Remainder => module.slice(&whole, 0, 1),
        Share::Is(option) => {
            whole.clone().binary(Binary::Eq, Expr::number(whole.width, option.into()))
        }
    }
}
