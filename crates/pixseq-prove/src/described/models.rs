//! The models of a description's core, from the coarsest to the exact one.

use std::collections::BTreeMap;

use anyhow::Result;
use pixseq_rules::program::{Kind, Use};
use pixseq_rules::{Rule, RuleBook};
use pixseq_sim::Design;

use super::SPAN;
use super::monitor::{self, Leaps};
use crate::model::{Model, Sources};
use crate::outline::{Outline, Timer};
use crate::tools::Tools;

/// For each model but the last, the longest count that a timer runs out with no leap. The last has
/// the real timers, so a fault in it is real. The first is for rules about order and counts: in it
/// only loops are counted, and a step may last any time.
const EXACT_COUNTS: [u32; 3] = [SPAN, SPAN, 63];

/// The widest timer that a core can have.
const WIDEST_TIMER: u32 = pixseq_plan::FRAME_BITS as u32;

/// Which model.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Variant {
    /// Whether the registers keep the configuration's values.
    pub is_as_configured: bool,
    /// An index into [`EXACT_COUNTS`], or one beyond.
    fineness: usize,
}

impl Variant {
    pub fn coarsest(is_as_configured: bool) -> Self {
        Self { is_as_configured, fineness: 0 }
    }

    /// The next one, unless this one is exact.
    pub fn finer(self) -> Option<Self> {
        (self.fineness < EXACT_COUNTS.len()).then_some(Self { fineness: self.fineness + 1, ..self })
    }
}

/// The name in a model of the rule at `index` in its book. A user's names stay out of the Verilog.
/// There is a monitor for each timer that leaps, and `$` and its number follow the name.
pub(super) fn property(index: usize) -> String {
    format!("rule_{index}")
}

/// Whether the timer at `path` counts the passes of a loop, and not ticks. A wrong answer would only
/// cost proofs.
fn counts_passes(path: &str) -> bool {
    path.rsplit('.').nth(1).is_some_and(|owner| owner.starts_with("u_loop_"))
}

/// One of a model's monitors.
struct Watch {
    leaps: Option<Leaps>,
    sees_strobe: bool,
}

/// Builds each model when it is first needed.
pub(super) struct Models<'a> {
    pub design: &'a Design,
    pub book: &'a RuleBook,
    pub core: &'a Outline<'a>,
    pub tools: &'a Tools,
    pub built: BTreeMap<Variant, Model<'a>>,
}

impl<'a> Models<'a> {
    /// `None` if the time runs out.
    pub fn get(&mut self, variant: Variant) -> Result<Option<&Model<'a>>> {
        if !self.built.contains_key(&variant) {
            let model = Model::build(self.tools, &self.sources(variant)?)?;
            self.built.extend(model.map(|model| (variant, model)));
        }
        Ok(self.built.get(&variant))
    }

    /// Whether the settings never change in the model `variant`.
    pub fn is_constant(&self, variant: Variant) -> bool {
        variant.is_as_configured || self.core.settings().is_none()
    }

    fn sources(&self, variant: Variant) -> Result<Sources> {
        let (core, exact) = (self.core, EXACT_COUNTS.get(variant.fineness));
        // Only the sequence, its clocks and the ADC's strobe time the pins. Registers can move the
        // strobe anywhere, so only a constant one is worth following.
        let follows_adc = self.is_constant(variant);
        let is_followed = |path: &str| match path.strip_prefix("u_readout.") {
            Some(inner) => !inner.starts_with("u_frames."),
            None => follows_adc && path.starts_with("u_adc."),
        };
        let timers = core.timers().into_iter().filter(|timer| is_followed(&timer.path));
        let mut probes =
            vec![("u_proof.resting".to_owned(), "u_readout.progress_resting".to_owned())];
        let is_timeless = variant.fineness == 0;
        let (untimed, timers): (Vec<_>, Vec<_>) =
            timers.partition(|timer| is_timeless && !counts_passes(&timer.path));
        let followed: Vec<_> = timers.iter().filter_map(|timer| Some((timer, *exact?))).collect();
        let progress_net = if is_timeless { "late_progress" } else { "progress" };
        let mut monitors = Vec::new();
        for sees_strobe in [false, true] {
            if !self.book.rules.iter().any(|rule| self.sees_strobe(rule, variant) == sees_strobe) {
                continue;
            }
            let first = monitors.len();
            for (Timer { path, bits, .. }, exact) in &followed {
                if sees_strobe || path.starts_with("u_readout.") {
                    let progress = format!("u_proof.u_monitor_{}.progress", monitors.len());
                    probes.push((progress, format!("{path}.{progress_net}")));
                    let leaps =
                        Leaps { bits: *bits, counts_passes: counts_passes(path), exact: *exact };
                    monitors.push(Watch { leaps: Some(leaps), sees_strobe });
                }
            }
            monitors
                .extend((monitors.len() == first).then_some(Watch { leaps: None, sees_strobe }));
        }

        let (instance, proof) = self.proof(&monitors, variant);
        let mut verilog = vec![
            format!("`define SPAN {SPAN}\n`define EXACT {}\n", exact.unwrap_or(&0)),
            core.with(&instance, exact.map(|_| formal!("leaping_timer.v"))),
            proof,
            formal!("meter.v").to_owned(),
            core.specimens(WIDEST_TIMER),
        ];
        for (index, Watch { leaps, .. }) in monitors.into_iter().enumerate() {
            let name = format!("monitor_{index}");
            verilog.push(monitor::module(&name, self.book, self.design.plan.clock, leaps)?);
        }
        let mut cuts = vec![formal!("inputs.ys")];
        if core.settings().is_some() {
            cuts.push(formal!("bus.ys"));
            cuts.push(match variant.is_as_configured {
                true => "connect -nomap -set u_settings.bus_write 1'b0\n",
                false => formal!("shadows.ys"),
            });
        } else if exact.is_some() {
            cuts.push(formal!("orders.ys"));
        }
        // The capture and the ADC can only keep the sequence waiting.
        cuts.extend((variant.fineness < 2).then_some("cutpoint w:u_readout.capturing\n"));
        let has_adc_setup = exact.is_some() && core.has_net("", "preparing");
        cuts.extend(
            has_adc_setup.then_some("cutpoint w:preparing\nchtype -map $anyseq free_seldom\n"),
        );
        let untimed = untimed.iter().map(|timer| format!("cutpoint w:{}.done\n", timer.path));
        let cuts = cuts.concat() + &untimed.collect::<String>();
        Ok(Sources { verilog: verilog.concat(), probes, cuts })
    }

    /// Whether `rule` is given the core's own strobe, and not a free one that keeps the ADC out of its
    /// proof.
    fn sees_strobe(&self, rule: &Rule, variant: Variant) -> bool {
        variant.finer().is_none() || self.book.is_about_strobe(rule)
    }

    /// Whether the rule at `index` needs to know how many ticks have passed.
    fn limits_a_length(&self, index: usize) -> bool {
        let is_its = |purpose: &Use| match purpose {
            Use::Limit(limit) => limit.rule.0 == index,
            Use::Duty(duty) => duty.rule.0 == index,
            Use::Measure { .. } => false,
        };
        let mut items = self.book.program().items.iter();
        items.any(|item| matches!(&item.kind, Kind::Timer(timer) if timer.uses.iter().any(is_its)))
    }

    /// The module `proof`, and its instance for the core's top module. It is a module of its own so
    /// that no name in it can be that of a pin.
    fn proof(&self, monitors: &[Watch], variant: Variant) -> (String, String) {
        let (core, pins) = (self.core, &self.design.plan.sensor.pins);
        let from_the_last = || pins.iter().rev();
        let levels = from_the_last().map(|pin| &*pin.port).collect::<Vec<_>>().join(", ");
        let idle: String = from_the_last().map(|pin| pin.idle_value().to_string()).collect();
        let is_clock = |port: &str| core.has_net("_clock_", &format!("level_{port}"));
        let stepped: String =
            from_the_last().map(|pin| if is_clock(&pin.port) { '0' } else { '1' }).collect();
        let (settings, setting_bits) = core.settings().unwrap_or(("1'b0".to_owned(), 1));

        let nets = [
            "clk",
            "rst",
            "power_good",
            "host_off",
            "host_park",
            "apply",
            "exposing",
            "frame_start",
            "report_busy",
            "report_started",
            "report_finished",
            "adc_convert",
        ];
        let given = nets.map(|net| if core.has_net("", net) { net } else { "1'b0" }).join(", ");
        let instance = format!("proof u_proof ({given}, {{{levels}}}, {settings});");

        let (count, rules) = (pins.len(), self.book.rules.len());
        let mut properties = String::new();
        for (monitor, Watch { sees_strobe, .. }) in monitors.iter().enumerate() {
            let strobe = if *sees_strobe { "adc_convert_rose" } else { "any_strobe" };
            properties += &format!(
                "wire [RULES-1:0] faults_{monitor};
monitor_{monitor} u_monitor_{monitor} (clk, live, levels, {strobe}, faults_{monitor});
"
            );
        }
        for (index, rule) in self.book.rules.iter().enumerate() {
            let (name, wants_passes) = (property(index), !self.limits_a_length(index));
            let sees_strobe = self.sees_strobe(rule, variant);
            let (suitable, others): (Vec<_>, Vec<_>) = (0..monitors.len())
                .filter(|&it| monitors[it].sees_strobe == sees_strobe)
                .partition(|&it| {
                    monitors[it].leaps.is_some_and(|it| it.counts_passes == wants_passes)
                });
            for monitor in if suitable.is_empty() { &others[..1] } else { &suitable } {
                properties +=
                    &format!("lemma {name}${monitor} (live, !faults_{monitor}[{index}]);\n");
            }
        }
        let module = format!(
            "{}
module proof (input wire {}, input wire [{count}-1:0] levels, input wire [{setting_bits}-1:0] settings);
localparam CLOCK_HZ = 0, PINS = {count}, RULES = {}, SETTING_BITS = {setting_bits};
localparam [PINS-1:0] IDLE = {count}'b{idle}, STEPPED = {count}'b{stepped};
wire resting;
{}{}specimens u_specimens (clk, rst);
endmodule
",
            if core.settings().is_none() { "`define FIXED_SETTINGS" } else { "" },
            nets.join(", ").replace("report_started", "starting"),
            rules.max(1),
            formal!("described.vh"),
            properties,
        );
        (instance, module)
    }
}
