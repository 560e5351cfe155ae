//! Finds the ports of a design that are not the sensor's or the ADC's inputs. `pixseq-verify` finds those.

use anyhow::{Context, Result, bail, ensure};
use pixseq_netlist::{Direction, Port};
use pixseq_plan::{Adc, Plan};
use pixseq_spec::Pin;
use pixseq_verify::is_named;

/// What `--map` calls the ports that are no pins.
const ROLES: [&str; 11] = [
    "clock",
    "reset",
    "power_good",
    "run",
    "trigger",
    "tready",
    "tvalid",
    "tdata",
    "tlast",
    "tuser",
    "tkeep",
];

/// Whether a port's name fits a role, and whether such a port is inverted.
type Test<'a> = (&'a dyn Fn(&str) -> bool, bool);

/// A port, and whether it is active low.
#[derive(Clone, Copy)]
pub(crate) struct Found {
    pub port: usize,
    pub is_inverted: bool,
}

/// Some bits of an answer, and where in an input of the design they go.
#[derive(Clone, Copy)]
pub(crate) struct Lane {
    pub input: Found,
    /// The lowest bit of the answer, and of the input.
    pub from: u32,
    pub to: u32,
    pub width: u32,
}

pub(crate) struct Finder<'a> {
    plan: &'a Plan,
    pub ports: &'a [Port],
    /// The maps that are not `pixseq-verify`'s: a role or an answer's port, and the user's text.
    maps: Vec<(&'a str, &'a str)>,
    pub other_maps: Vec<String>,
}

/// The pins that the sensor and its ADC drive.
pub(crate) fn answers(plan: &Plan) -> impl Iterator<Item = &Pin> {
    plan.sensor.answers.iter().chain(plan.adc.iter().flat_map(|adc| &adc.facts.answers))
}

/// The pins that a design drives.
pub(crate) fn driven(plan: &Plan) -> impl Iterator<Item = &Pin> {
    let clock = plan.sensor.clock_pin.iter().map(|clock| &clock.pin);
    plan.sensor.pins.iter().chain(clock).chain(plan.adc.iter().flat_map(|adc| &adc.facts.pins))
}

/// What `pin` goes by, the surest first.
fn names(pin: &Pin) -> [String; 4] {
    let short = pin.port.trim_start_matches("adc_").to_owned();
    [pin.port.clone(), pin.name.clone(), format!("adc_{}", pin.name), short]
}

impl<'a> Finder<'a> {
    pub fn new(plan: &'a Plan, ports: &'a [Port], maps: &'a [String]) -> Self {
        let mut finder = Self { plan, ports, maps: Vec::new(), other_maps: Vec::new() };
        for map in maps {
            let own = map.split_once('=').and_then(|(pin, text)| {
                let is = |name: &str| is_named(pin, name, "");
                let answer = answers(plan).find(|pin| names(pin).iter().any(|name| is(name)));
                let role = answer.map(|pin| &*pin.port).or(ROLES.into_iter().find(|role| is(role)));
                let is_driven = driven(plan).any(|pin| is(&pin.port));
                role.filter(|_| !is_driven).map(|role| (role, text.trim()))
            });
            match own {
                Some(own) => finder.maps.push(own),
                None => finder.other_maps.push(map.clone()),
            }
        }
        finder
    }

    fn facing(&self, direction: Direction) -> impl Iterator<Item = (usize, &'a Port)> + use<'a> {
        self.ports.iter().enumerate().filter(move |(_, port)| port.direction == direction)
    }

    /// The port that the user calls `item`.
    pub fn called(&self, item: &str, direction: Direction) -> Result<Found> {
        let name = item.trim().trim_start_matches(['~', '!']);
        let found = self.facing(direction).find(|(_, port)| port.name == name);
        let (port, _) = found.with_context(|| {
            let noun = if direction == Direction::Input { "input" } else { "output" };
            let all: Vec<_> = self.facing(direction).map(|(_, port)| &*port.name).collect();
            format!("the design has no {noun} {name:?}; it has {}", all.join(", "))
        })?;
        Ok(Found { port, is_inverted: name != item.trim() })
    }

    /// The ports that `--map` lists for `role`, or else the one that passes the first of `tests` that
    /// any does.
    fn all(&self, role: &str, direction: Direction, tests: &[Test<'_>]) -> Result<Vec<Found>> {
        if let Some((_, text)) = self.maps.iter().rfind(|(own, _)| *own == role) {
            let items = text.split(',').filter(|item| !item.is_empty());
            let found: Result<_> = items.map(|item| self.called(item, direction)).collect();
            return found.with_context(|| format!("--map {role}={text}"));
        }
        for &(fits, is_inverted) in tests {
            match &Vec::from_iter(self.facing(direction).filter(|(_, port)| fits(&port.name)))[..] {
                [] => {}
                [(port, _)] => return Ok(vec![Found { port: *port, is_inverted }]),
                [(_, first), (_, second), ..] => {
                    bail!(
                        "both {:?} and {:?} fit; choose with --map {role}=PORT",
                        first.name,
                        second.name
                    )
                }
            }
        }
        Ok(Vec::new())
    }

    fn one(&self, role: &str, direction: Direction, tests: &[Test<'_>]) -> Result<Option<Found>> {
        let found = self.all(role, direction, tests)?;
        ensure!(found.len() < 2, "--map {role} takes one port");
        Ok(found.first().copied())
    }

    fn is_any(&self, label: &str, names: &str) -> bool {
        names.split(' ').any(|name| is_named(label, name, &self.plan.sensor.name))
    }

    /// The input of one bit that has `role`: one of the `names`, or else of the `inverted` ones.
    pub fn control(&self, role: &str, names: &str, inverted: &str) -> Result<Option<Found>> {
        let [high, low] = [names, inverted]
            .map(|names| move |label: &str| !names.is_empty() && self.is_any(label, names));
        let found = self.one(role, Direction::Input, &[(&high, false), (&low, true)])?;
        if let Some(Port { name, width: width @ 2.., .. }) =
            found.map(|found| &self.ports[found.port])
        {
            bail!("the {role} {name:?} has {width} bits, and not 1");
        }
        Ok(found)
    }

    /// The design's clock.
    pub fn clock(&self) -> Result<usize> {
        let clock = self.control("clock", "clk clock aclk sys_clk main_clk", "")?;
        let clock =
            clock.context("no input is called clk; name the clock with --map clock=PORT")?;
        ensure!(!clock.is_inverted, "the clock cannot be inverted");
        Ok(clock.port)
    }

    /// The port of an AXI4-Stream master whose name ends in `role`.
    pub fn of_stream(&self, role: &str) -> Result<Option<Found>> {
        let direction = if role == "tready" { Direction::Input } else { Direction::Output };
        self.one(role, direction, &[(&|label| label.to_ascii_lowercase().ends_with(role), false)])
    }

    /// Where the bits of the answer `pin` go. A parallel ADC's codes may go to a port each, or to one
    /// with lanes of any width.
    pub fn lanes(&self, pin: &Pin) -> Result<Vec<Lane>> {
        let tests = names(pin).map(|name| move |label: &str| self.is_any(label, &name));
        let tests: Vec<Test<'_>> = tests.iter().map(|test| (test as _, false)).collect();
        let inputs = self.all(&pin.port, Direction::Input, &tests)?;
        let (outputs, lane_bits) = (self.plan.sensor.outputs as u32, Adc::LANE_BITS as u32);
        let has_codes = self.plan.adc.is_some() && pin.width == outputs * lane_bits;
        let width_of = |input: Found| self.ports[input.port].width;
        let lanes = match inputs[..] {
            [] => Vec::new(),
            [input] if has_codes && width_of(input).is_multiple_of(outputs) => {
                let stride = width_of(input) / outputs;
                let lane = |index| Lane {
                    input,
                    from: index * lane_bits,
                    to: index * stride,
                    width: stride.min(lane_bits),
                };
                (0..outputs).map(lane).collect()
            }
            [input] if width_of(input) == pin.width => {
                vec![Lane { input, from: 0, to: 0, width: pin.width }]
            }
            [input] => bail!(
                "{} has {} bits, and {:?} has {}; give a port for each output with --map {}=A,B,...",
                pin.name,
                pin.width,
                self.ports[input.port].name,
                width_of(input),
                pin.port
            ),
            _ => {
                let stride = if has_codes { lane_bits } else { pin.width / inputs.len() as u32 };
                let count = inputs.len() as u32;
                ensure!(
                    count * stride == pin.width,
                    "--map {} names {count} ports for {} bits",
                    pin.port,
                    pin.width
                );
                let lane = |(index, &input)| Lane {
                    input,
                    from: index * stride,
                    to: 0,
                    width: stride.min(width_of(input)),
                };
                (0_u32..).zip(&inputs).map(lane).collect()
            }
        };
        Ok(lanes)
    }
}
