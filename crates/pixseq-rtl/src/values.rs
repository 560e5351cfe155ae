//! Filling a record by the names of its members. After this, a look-up cannot fail.

use anyhow::{Context, Result, ensure};
use pixseq_netlist::{Value, mask};
use pixseq_plan::Plan;
use pixseq_spec::Facts;

/// A record in which each member holds the plan's setting of the same name.
pub fn planned<T: Value>(plan: &Plan) -> Result<T> {
    planned_as(plan, "")
}

/// The same for settings whose names are `prefix` followed by the member's.
pub fn planned_as<T: Value>(plan: &Plan, prefix: &str) -> Result<T> {
    filled(&|name| Ok(plan.setting(&format!("{prefix}{name}"))?))
}

/// A record in which each member holds the idle level of the pin whose port is `prefix` followed by
/// the member's name. It is the reset value for the flip-flops that drive those pins.
pub fn idle_levels<T: Value>(sensor: &Facts, prefix: &str) -> Result<T> {
    filled(&|name| {
        let port = format!("{prefix}{name}");
        let pin = sensor.pins.iter().find(|pin| pin.port == port);
        Ok(pin.with_context(|| format!("this sensor has no pin `{port}`"))?.idle_value().into())
    })
}

fn filled<T: Value>(value_of: &dyn Fn(&str) -> Result<u64>) -> Result<T> {
    let mut record = T::default();
    for (position, member) in T::MEMBERS.iter().enumerate() {
        let value = value_of(member.name)?;
        check_fits(member.name, value, member.bits)?;
        record.set_member(position, value.into());
    }
    Ok(record)
}

/// An error if `value` needs more than `bits`, which is 1 or more.
pub(crate) fn check_fits(name: &str, value: u64, bits: usize) -> Result<()> {
    let most = mask(bits.min(128) as u32);
    ensure!(
        u128::from(value) <= most,
        "`{name}` is {value}, but its {bits} bits hold at most {most}"
    );
    Ok(())
}
