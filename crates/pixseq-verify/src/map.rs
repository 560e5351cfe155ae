//! Which channel of a trace carries each bit of each pin.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use anyhow::{Context, Result, bail, ensure};
use pixseq_board::Route;
use pixseq_plan::Plan;

use crate::names::{Likeness, Name, key, split_bits};
use crate::namesakes::Company;
use crate::outcome::near_misses;
use crate::pins::{Kind, Signal, Signals};
use crate::trace::Channel;
use crate::{NearMiss, ProbePoint};

/// Where one bit of a pin comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tap {
    pub channel: usize,
    /// The channel's bit.
    pub place: u32,
    pub inverted: bool,
    /// The user has picked this bit out of a wider channel.
    pub is_slice: bool,
}

/// A signal, and the tap of each of its bits that has one.
pub(crate) struct Wire {
    pub signal: Signal,
    pub taps: Vec<Option<Tap>>,
    /// The bits that `--map` has assigned to a channel or left out.
    mapped: u32,
    pub near_miss: Option<NearMiss>,
}

impl Wire {
    fn new(signal: Signal) -> Self {
        Self { taps: vec![None; signal.width as usize], signal, mapped: 0, near_miss: None }
    }

    pub fn is_whole(&self) -> bool {
        self.taps.iter().all(Option::is_some)
    }

    /// What [`Name::place_of`] calls the bit at `index`.
    fn bit(&self, index: usize) -> Option<u32> {
        (self.signal.width > 1).then_some(index as u32)
    }
}

struct Matcher<'a> {
    channels: &'a [Channel],
    names: Vec<Name>,
    routes: &'a [Route],
}

/// Applies each `PIN=NAME` of `maps`, and finds the other pins by their names or by those of their
/// header pins in `routes`. The trace was taken at `point`.
pub(crate) fn wires(
    plan: &Plan,
    signals: &Signals,
    channels: &[Channel],
    maps: &[String],
    routes: &[Route],
    point: ProbePoint,
) -> Result<Vec<Wire>> {
    let sensor = &plan.sensor;
    let matcher = Matcher::new(channels, &sensor.name, routes);
    let mut wires: Vec<_> = signals.list.iter().cloned().map(Wire::new).collect();
    let scope = matcher.best_scope(&wires);
    for map in maps {
        matcher.apply(map, &scope, &mut wires).with_context(|| format!("--map {map:?}"))?;
    }
    let taken: Vec<_> = wires.iter().flat_map(|wire| &wire.taps).flatten().copied().collect();
    let is_free = |tap: &Tap| {
        !taken.iter().any(|other| (other.channel, other.place) == (tap.channel, tap.place))
    };
    let company = signals.adc.as_ref().map(|_| matcher.company(&scope, &wires));
    for wire in &mut wires {
        let mut scope = scope.clone();
        if let Some(company) = &company {
            scope.retain(|&channel| company.allows(wire.signal.kind, &channels[channel]));
        }
        for index in (0..wire.taps.len()).filter(|index| wire.mapped >> index & 1 == 0) {
            let mut found = matcher.by_name(&scope, wire, index);
            found.retain(is_free);
            let (name, port) = (&wire.signal.name, &wire.signal.port);
            let sole =
                matcher.sole(&found).with_context(|| format!("{name} needs --map {port}=NAME"));
            wire.taps[index] = sole?;
        }
        for index in (0..wire.taps.len()).filter(|_| point == ProbePoint::Header) {
            let is_inverted = matcher.route(wire, index).is_some_and(|route| route.is_inverted);
            wire.taps[index].iter_mut().for_each(|tap| tap.inverted |= is_inverted);
        }
    }
    matcher.find_near_misses(&scope, &mut wires);
    let adc = plan.adc.as_ref().filter(|_| signals.adc.is_some());
    ensure!(
        pins(&wires).any(|wire| wire.taps.iter().any(Option::is_some)),
        "no channel is named after a pin of the {}{}, so nothing can be checked. Name them with \
         --map PIN=NAME. The pins are {}; {}{}",
        sensor.name,
        adc.map_or(String::new(), |adc| format!(" or the {}", adc.facts.title)),
        ports(&wires),
        matcher.listing(),
        near_misses(wires.iter().filter_map(|wire| wire.near_miss.as_ref()))
            .map_or(String::new(), |hint| format!("; {hint}"))
    );
    Ok(wires)
}

/// The wires that go to the sensor or the ADC.
fn pins(wires: &[Wire]) -> impl Iterator<Item = &Wire> {
    wires.iter().filter(|wire| !wire.signal.is_context())
}

fn ports(wires: &[Wire]) -> String {
    pins(wires).map(|wire| &*wire.signal.port).collect::<Vec<_>>().join(", ")
}

/// Expands a range: `D0..D2` becomes `D0`, `D1` and `D2`, and `D2..D0` the reverse. Any other item
/// is returned as it is.
fn spelled_out(item: &str) -> Vec<String> {
    fn numbered(name: &str) -> Option<(&str, u8)> {
        let stem = name.trim().trim_end_matches(|letter: char| letter.is_ascii_digit());
        Some((stem, name.trim()[stem.len()..].parse().ok()?))
    }
    match item.split_once("..").and_then(|(first, last)| numbered(first).zip(numbered(last))) {
        Some(((stem, first), (_, last))) => {
            let number = |step| if first <= last { first + step } else { first - step };
            (0..=first.abs_diff(last)).map(|step| format!("{stem}{}", number(step))).collect()
        }
        None => vec![item.trim().to_owned()],
    }
}

impl<'a> Matcher<'a> {
    fn new(channels: &'a [Channel], sensor: &str, routes: &'a [Route]) -> Self {
        let names = channels.iter().map(|channel| Name::of(channel, sensor)).collect();
        Self { channels, names, routes }
    }

    /// For each pin that has no channel, looks for an unused one of `scope` with nearly its name.
    fn find_near_misses(&self, scope: &[usize], wires: &mut [Wire]) {
        let mut unused = scope.to_vec();
        for tap in wires.iter().flat_map(|wire| &wire.taps).flatten() {
            unused.retain(|&channel| channel != tap.channel);
        }
        let is_lost = |wire: &Wire| wire.mapped == 0 && wire.taps.iter().all(Option::is_none);
        let mut pairs = Vec::new();
        for (index, wire) in wires.iter().enumerate().filter(|it| !it.1.signal.is_context()) {
            for &channel in unused.iter().filter(|_| is_lost(wire)) {
                let likeness = self.names[channel].likeness(&wire.signal.keys, wire.signal.width);
                pairs.extend(likeness.map(|likeness| (likeness, index, channel)));
            }
        }
        pairs.sort();
        for (likeness, index, channel) in pairs {
            if wires[index].near_miss.is_none() && unused.contains(&channel) {
                unused.retain(|&other| other != channel);
                let name = split_bits(&self.channels[channel].label).0;
                wires[index].near_miss = Some(NearMiss {
                    map: format!("{}={name}", wires[index].signal.port),
                    may_be_inverted: likeness == Likeness::OtherPolarity,
                });
            }
        }
    }

    fn taps(
        &self,
        among: &[usize],
        own: fn(&Name) -> &str,
        wanted: &str,
        bit: Option<u32>,
    ) -> Vec<Tap> {
        let tap = |&channel: &usize| {
            let name = &self.names[channel];
            let place = name.place_of(own(name), wanted, bit)?;
            Some(Tap { channel, place, inverted: false, is_slice: false })
        };
        among.iter().filter_map(tap).collect()
    }

    fn route(&self, wire: &Wire, index: usize) -> Option<&Route> {
        self.routes.iter().find(|route| route.port == wire.signal.port && route.bit == index)
    }

    /// The channels whose names best fit one bit of `wire`. The port's name is tried before the
    /// datasheet's, because a channel `rst` may be the core's reset and not the pin RST.
    fn by_name(&self, among: &[usize], wire: &Wire, index: usize) -> Vec<Tap> {
        let owns: [fn(&Name) -> &str; 2] = [|name| &name.whole, |name| &name.bare];
        let tries = wire.signal.keys.iter().flat_map(|wanted| owns.map(|own| (own, wanted)));
        let fits = tries.map(|(own, wanted)| self.taps(among, own, wanted, wire.bit(index)));
        let at_header = self.route(wire, index).into_iter().flat_map(|route| {
            owns.map(|own| {
                let taps = self.taps(among, own, &key(&route.header), None).into_iter();
                taps.map(|tap| Tap { inverted: route.is_inverted, ..tap }).collect::<Vec<_>>()
            })
        });
        fits.chain(at_header).find(|taps| !taps.is_empty()).unwrap_or_default()
    }

    /// The channels of the scope that has the most pins, or of the outermost such scope. Scopes are
    /// never mixed, because a signal inside a core may have a pin's name and change a tick earlier.
    fn best_scope(&self, wires: &[Wire]) -> Vec<usize> {
        let mut scopes = BTreeMap::<&str, Vec<usize>>::new();
        for (index, channel) in self.channels.iter().enumerate() {
            scopes.entry(&channel.scope).or_default().push(index);
        }
        let best = scopes.into_iter().min_by_key(|(scope, among)| {
            let found = pins(wires).filter(|wire| !self.by_name(among, wire, 0).is_empty());
            (Reverse(found.count()), scope.matches('.').count(), among[0])
        });
        best.map(|(_, among)| among).unwrap_or_default()
    }

    /// What `--map` and the channels of `scope` give `wires`, apart from `clk` and `rst`.
    fn company(&self, scope: &[usize], wires: &[Wire]) -> Company {
        let mut others = scope.to_vec();
        others.retain(|&channel| !Company::is_namesake(&self.channels[channel]));
        let is_found = |wire: &Wire| {
            wire.taps.iter().any(Option::is_some) || !self.by_name(&others, wire, 0).is_empty()
        };
        let has = |kind| wires.iter().any(|wire| wire.signal.kind == kind && is_found(wire));
        Company { has_power_good: has(Kind::Power), has_sensor_pins: has(Kind::Sensor) }
    }

    fn sole(&self, found: &[Tap]) -> Result<Option<Tap>> {
        if let [first, second, ..] = found {
            let [first, second] = [first, second].map(|tap| self.channels[tap.channel].path());
            bail!("both {first:?} and {second:?} fit");
        }
        Ok(found.first().copied())
    }

    fn apply(&self, map: &str, scope: &[usize], wires: &mut [Wire]) -> Result<()> {
        let (pin, source) = map.split_once('=').context("write it as PIN=NAME")?;
        let ((pin, bits), all) = (split_bits(pin.trim()), ports(wires));
        let wire = wires.iter_mut().find(|wire| wire.signal.keys.contains(&key(pin)));
        let wire = wire.with_context(|| format!("there is no pin {pin:?}; the pins are {all}"))?;
        let Signal { port, width, .. } = wire.signal.clone();
        let (first, last) = bits.map_or((0, width - 1), |bits| (bits.lowest(), bits.highest()));
        ensure!(last < width, "{port} has no bit {last}; its highest is {}", width - 1);

        let items = match self.called(source.trim().trim_start_matches(['!', '~']))[..] {
            [] => source.split(',').flat_map(spelled_out).collect(),
            _ => vec![source.trim().to_owned()],
        };
        let count = (last - first + 1) as usize;
        ensure!(
            items.len() == 1 || items.len() == count,
            "it names {} channels for {count} bits",
            items.len()
        );
        for (nth, index) in (first..=last).enumerate() {
            ensure!(wire.mapped >> index & 1 == 0, "{port} has been mapped already");
            wire.mapped |= 1 << index;
            wire.taps[index as usize] = match &items[..] {
                [none] if none.is_empty() => None,
                [bus] => Some(self.find(bus, (count > 1).then_some(nth as u32), scope)?),
                _ => Some(self.find(&items[nth], None, scope)?),
            };
        }
        Ok(())
    }

    /// The channels whose path or label is `name` to the letter, with or without their range.
    fn called(&self, name: &str) -> Vec<usize> {
        let name = name.replace('\\', "");
        let is_called = |&index: &usize| {
            let channel = &self.channels[index];
            [&*channel.label, split_bits(&channel.label).0].into_iter().any(|label| {
                let path = channel.path_to(label);
                path == name || path[channel.scope.len()..].strip_prefix('.') == Some(&name)
            })
        };
        (0..self.channels.len()).filter(is_called).collect()
    }

    /// The `nth` bit of what the user calls `item`, or its only one.
    fn find(&self, item: &str, nth: Option<u32>, scope: &[usize]) -> Result<Tap> {
        let name = item.trim_start_matches(['!', '~']).trim();
        let (path, bits) = split_bits(name);
        let bit = bits.map_or(nth, |bits| Some(bits.lowest().saturating_add(nth.unwrap_or(0))));
        let whole: fn(&Name) -> &str = |name| &name.whole;
        let mut found = self.taps(scope, whole, &key(path), bit);
        if found.is_empty() {
            let (outer, leaf) = path.rsplit_once('.').unwrap_or(("", path));
            let is_inside = |&channel: &usize| {
                outer.is_empty()
                    || format!(".{}", self.channels[channel].scope).ends_with(&format!(".{outer}"))
            };
            let among: Vec<_> = (0..self.channels.len()).filter(is_inside).collect();
            found = self.taps(&among, whole, &key(leaf), bit);
        }
        let exact = self.taps(&self.called(path), |_| "", "", bit);
        if exact.len() == 1 && (found.len() != 1 || path.contains('#')) {
            found = exact;
        }
        let what =
            bit.map_or(format!("one-bit channel {path:?}"), |bit| format!("bit {bit} of {path:?}"));
        let mut tap = self
            .sole(&found)?
            .with_context(|| format!("there is no {what}; {}", self.listing()))?;
        // In a vector such as [0:7], the bit with index 0 is the leftmost.
        if let Some((asked, own)) = bits.zip(self.names[tap.channel].bits.filter(|it| it.ascends()))
        {
            let index = asked.nth_from_right(nth.unwrap_or(0));
            let place = own.right.checked_sub(index).filter(|&place| place < own.count().min(64));
            tap.place = place.with_context(|| format!("there is no bit {index} of {path:?}"))?;
        }
        let is_slice = bits.is_some() && self.channels[tap.channel].label != name;
        Ok(Tap { inverted: item.starts_with(['!', '~']), is_slice, ..tap })
    }

    fn listing(&self) -> String {
        const MOST: usize = 24;
        let shown: Vec<_> = self
            .channels
            .iter()
            .take(MOST)
            .map(|channel| format!("{:?}", channel.path()))
            .collect();
        match self.channels.len() {
            0 => "the trace has no channels".to_owned(),
            count if count > MOST => {
                format!("the trace has {} and {} more", shown.join(", "), count - MOST)
            }
            _ => format!("the trace has {}", shown.join(", ")),
        }
    }
}
