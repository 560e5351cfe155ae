//! Reads and writes a running core's registers by name, and changes its timing.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use pixseq_link::Label;
use pixseq_link::protocol::{BEATS, LABEL, LINES, NEWEST, SIGNATURE};
use pixseq_plan::{Plan, Refusal, Table};
use pixseq_rtl::{Access, Register, RegisterMap};
use pixseq_sim::Design;

use crate::{Identity, Link, refusal};

/// What the flag `adc_fault` means, after the words "the board".
pub const ADC_FAULT: &str = "has an ADC that did not read back what was written to it";
pub(crate) const ADC_FIX: &str = "check the ADC's supplies and its SLOAD, SCLK and SDATA; if SDATA only goes one way, build with adc.read_back = \"off\"";

/// How [`Device::apply`] ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Applied {
    /// The core runs the new settings.
    Active,
    /// It will when its frame ends.
    Pending,
}

/// A running core whose registers are known.
pub struct Device {
    link: Arc<Link>,
    map: RegisterMap,
}

impl Device {
    /// Opens the core that gave `identity`. It is an error if `map` does not cover that core's
    /// version of the register map.
    pub(crate) fn new(link: Arc<Link>, identity: &Identity, map: RegisterMap) -> Result<Self> {
        let map = map.as_of(identity.map_version).with_context(|| {
            format!(
                "the design has register map {}, and this pixseq knows 1 to {}; use the pixseq that built it",
                identity.map_version,
                RegisterMap::VERSION
            )
        })?;
        Ok(Self { link, map })
    }

    /// Every field of the registers that are `wanted`, in the map's order.
    fn fields(&mut self, wanted: impl Fn(&Register) -> bool) -> Result<Vec<(String, u64)>> {
        let registers: Vec<_> =
            self.map.registers.iter().filter(|register| wanted(register)).collect();
        let words = registers.iter().flat_map(|register| register.words(0));
        let addresses: Vec<_> = words.map(|(address, _)| address as u16).collect();
        let (mut words, mut fields) = (self.link.read(&addresses)?.into_iter(), Vec::new());
        for register in registers {
            let own = words.by_ref().take(register.words(0).count()).enumerate();
            let value: u64 = own.map(|(index, word)| u64::from(word) << (32 * index)).sum();
            fields.extend(
                register
                    .fields
                    .iter()
                    .map(|field| (field.name.clone(), (value & field.mask()) >> field.lsb)),
            );
        }
        Ok(fields)
    }

    /// The flags and counters: every field that can be read, but for the settings and the identity.
    pub fn state(&mut self) -> Result<Vec<(String, u64)>> {
        // The first four words are the identity.
        self.fields(|register| {
            register.address >= 0x010 && matches!(register.access, Access::Read | Access::Live)
        })
    }

    /// What the field `name` means.
    pub(crate) fn about(&self, name: &str) -> Option<&str> {
        self.map.field(name).map(|(_, field)| &*field.about)
    }

    /// The shadowed registers.
    pub fn settings(&mut self) -> Result<BTreeMap<String, u64>> {
        Ok(self.fields(|register| register.access == Access::Shadowed)?.into_iter().collect())
    }

    /// The field `name`.
    pub fn get(&mut self, name: &str) -> Result<u64> {
        let fields =
            self.fields(|register| register.fields.iter().any(|field| field.name == name))?;
        let field = fields.into_iter().find(|field| field.0 == name);
        Ok(field.with_context(|| format!("the design has no register field {name}"))?.1)
    }

    /// The columns and rows by which the running list of regions has been moved.
    pub fn shift(&mut self) -> Result<[i32; 2]> {
        let mut signed = |name| -> Result<i32> {
            let fix = "apply the moved list, or build it again with this pixseq";
            let lacking = || refusal("keeps no shift of a list of regions", fix);
            let spare = i32::BITS - self.map.field(name).ok_or_else(lacking)?.1.bits as u32;
            Ok((self.get(name)? as i32) << spare >> spare)
        };
        Ok([signed("shift_x")?, signed("shift_y")?])
    }

    /// What the meter has seen of the newest frame.
    pub fn stream(&mut self) -> Result<Vec<(&'static str, u32)>> {
        let words = self.link.read(&[LINES, BEATS, SIGNATURE, NEWEST])?;
        Ok(["lines", "beats", "signature", "newest"].into_iter().zip(words).collect())
    }

    fn write(
        &mut self,
        fields: &[(&str, u64)],
        progress: &mut dyn FnMut(usize, usize) -> bool,
    ) -> Result<()> {
        let words = self.map.writes(fields).context("the design lacks a register")?;
        let words: Vec<_> =
            words.into_iter().map(|(address, word)| (address as u16, word)).collect();
        self.link.write(&words, &mut |done| progress(done, words.len()))
    }

    /// Writes the field `name`, and zero to the rest of its register.
    pub fn set(&mut self, name: &str, value: u64) -> Result<()> {
        self.write(&[(name, value)], &mut |_, _| true)
    }

    /// Takes a frame, or says why the core would not.
    pub fn trigger(&mut self) -> Result<()> {
        if self.get("edge_trigger")? == 0 {
            let fix = "apply a configuration with trigger = \"edge\"";
            return Err(refusal("is free-running, and takes no trigger".to_owned(), fix).into());
        }
        let missed = self.get("missed_triggers")?;
        self.set("trigger", 1)?;
        if self.get("missed_triggers")? != missed {
            let fix =
                "see `pixseq device status`: it needs power, `start`, and no frame in progress";
            return Err(refusal("was not ready, and missed the trigger".to_owned(), fix).into());
        }
        Ok(())
    }

    /// Has the core read its sensor's temperature, waits up to `patience` for that, and gives the code.
    pub fn temperature(&mut self, patience: Duration) -> Result<u64> {
        if self.map.field("read_temperature").is_none() {
            let fix = "only an sCMOS that was built with extras = \"on\" has one";
            return Err(refusal("reads no temperature sensor", fix).into());
        }
        self.set("read_temperature", 1)?;
        if !self.wait_for("configured", 1, patience, &mut || true)? {
            let message = format!("has not read the temperature after {patience:?}");
            let fix = "see `pixseq device status`: the sensor must be awake and answer";
            return Err(refusal(message, fix).into());
        }
        self.get("temperature")
    }

    fn check_room(&mut self, plan: &Plan) -> Result<()> {
        for Table { name, capacity, words, .. } in &plan.tables {
            let room = self.get(capacity)?;
            if words.len() as u64 > room {
                let message = format!(
                    "was built with table.{name} = {room}, and the list needs {}",
                    words.len()
                );
                return Err(refusal(
                    message,
                    "use fewer regions, or build it again with more room, as table.spare gives",
                )
                .into());
            }
        }
        Ok(())
    }

    /// Writes `design`'s settings and tables, reads the settings back, writes the label if the
    /// board has a link, and only then commits. It then waits up to `patience` for the frame to
    /// end. `progress` is given the number of words written and their total.
    pub fn apply(
        &mut self,
        design: &Design,
        patience: Duration,
        progress: &mut dyn FnMut(usize, usize) -> bool,
    ) -> Result<Applied> {
        let plan = &design.plan;
        // Only a plan for the board's own clock is sure to have a described core's widths.
        if let Some(map) = design.registers().filter(|_| plan.sensor.origin.is_some()) {
            self.map = map;
        }
        self.check_room(plan)?;
        self.write(&self.map.clone().settings(plan)?, progress).context("nothing was applied")?;
        for (name, value) in self.settings()? {
            let written = plan.setting(&name)?;
            ensure!(
                value == written,
                "{name} reads back as {value}, and not {written}; nothing was applied"
            );
        }
        if !plan.tables.is_empty() {
            ensure!(
                self.get("table_staged")? == 1,
                "the core has not taken the table; nothing was applied"
            );
        }
        if self.link.carries_frames() {
            let bytes = (0..).zip(Label::of(design).bytes());
            let words: Vec<_> =
                bytes.map(|(at, byte)| (LABEL, at << 8 | u32::from(byte))).collect();
            self.link.write(&words, &mut |_| true).context("nothing was applied")?;
        }
        self.set("commit", 1)?;
        let is_active = self.wait_for("commit_pending", 0, patience, &mut || progress(1, 1))?;
        if !is_active {
            return Ok(Applied::Pending);
        }
        self.check_adc(patience).context("the settings were applied")?;
        Ok(Applied::Active)
    }

    /// If the core reads its ADC's registers back, waits for that, and fails if they were wrong.
    /// Without power the ADC has not been written yet.
    fn check_adc(&mut self, patience: Duration) -> Result<()> {
        if self.map.field("adc_fault").is_none() || self.get("powered")? == 0 {
            return Ok(());
        }
        if self.wait_for("adc_ready", 1, patience, &mut || true)? && self.get("adc_fault")? == 1 {
            return Err(refusal(ADC_FAULT.to_owned(), ADC_FIX).into());
        }
        Ok(())
    }

    /// Reads the field `name` until it is `value`. False if `patience` ran out, or `go_on` said no.
    fn wait_for(
        &mut self,
        name: &str,
        value: u64,
        patience: Duration,
        go_on: &mut dyn FnMut() -> bool,
    ) -> Result<bool> {
        let started = Instant::now();
        while self.get(name)? != value {
            if started.elapsed() >= patience || !go_on() {
                return Ok(false);
            }
            std::thread::sleep(Duration::from_millis(10));
        }
        Ok(true)
    }

    fn check_has_shutdown(&self) -> Result<(), Refusal> {
        if self.map.field("power_off").is_some() {
            return Ok(());
        }
        let message = format!("has register map {}, which has no shutdown", self.map.version);
        Err(refusal(message, "build it again with this pixseq, or use `stop` and power_good"))
    }

    /// Shuts the sensor down after the frame in progress, which `abort` ends early. It is an error
    /// if that is not over within `patience`, so that success means that the pins are idle.
    pub fn power_off(&mut self, abort: bool, patience: Duration) -> Result<()> {
        self.check_has_shutdown()?;
        self.set("power_off", 1)?;
        if abort {
            self.set("abort", 1)?;
        }
        // Without power_good the pins are idle already.
        if self.get("powered")? == 0 || self.wait_for("off", 1, patience, &mut || true)? {
            return Ok(());
        }
        let message =
            format!("is still on after {patience:?}, and will shut down when its frame ends");
        Err(refusal(message, "leave the supplies on; repeat with --abort or a longer --wait")
            .into())
    }

    /// Starts the sensor up, and waits for up to `patience` until it can take frames.
    pub fn power_on(&mut self, patience: Duration) -> Result<()> {
        self.check_has_shutdown()?;
        if self.get("powered")? == 0 {
            let fix = "bring up the supplies and bias currents, raise power_good, and try again";
            return Err(refusal("has power_good low; nothing was changed".to_owned(), fix).into());
        }
        self.set("power_off", 0)?;
        if self.wait_for("flushed", 1, patience, &mut || true)? {
            return self.check_adc(patience);
        }
        let message = format!("has not finished its start-up after {patience:?}");
        Err(refusal(message, "see `pixseq device status`, or use a longer --wait").into())
    }

    /// The flags of the registers `limits` and `adc_limits` that are set in `state`.
    pub fn limits_met(&self, state: &[(String, u64)]) -> Vec<String> {
        let limits = self.map.registers.iter().filter(|register| register.name.ends_with("limits"));
        let flags = limits.flat_map(|register| &register.fields).map(|field| field.name.clone());
        flags.filter(|flag| state.contains(&(flag.clone(), 1))).collect()
    }
}
