//! Values that `check` would refuse, written straight to the registers.

use std::collections::BTreeSet;

use std::sync::Arc;

use pixseq_plan::Table;
use pixseq_rtl::{Access, Field, Register, RegisterMap};
use pixseq_sim::{Design, Sensor};
use pixseq_spec::{Floor, Seconds, Ticks};
use rand::prelude::*;

use crate::accepted::random_walk;
use crate::bench::{
    Bench, Trials, commit, fastest_clock, first_samples, flags, has_real_adc, hurried,
    is_described, name, raised, samples, samples_of, seeds, sensors, shortened, with,
};

/// A value for `field`. Up to `time_bits` of a time are used, so that many rows can pass.
fn any_value(field: &Field, time_bits: usize, rng: &mut StdRng) -> u64 {
    let is_time = field.bits >= 16 || field.name.starts_with("t_") || field.name.contains("half");
    // A description's steps and repeats multiply into a line, which no abort cuts short.
    let is_time = is_time || field.name.ends_with("_times") || field.about.ends_with("), in ticks");
    let bits = if is_time { field.bits.min(time_bits) } else { field.bits };
    let most = (1 << bits) - 1;
    match rng.random_range(0..4) {
        0 => rng.random_range(0..=most.min(3)),
        1 => rng.random_range(0..=most) >> rng.random_range(0..bits),
        2 => {
            (field.reset + rng.random_range(0..9)).saturating_sub(4).min(field.mask() >> field.lsb)
        }
        _ => rng.random_range(0..=most),
    }
}

/// Gives some or all of the settings any value, perhaps with a table of any words, and commits them.
fn scramble(
    bench: &mut Bench<'_>,
    map: &RegisterMap,
    time_bits: usize,
    rng: &mut StdRng,
) -> String {
    let (share, mut written) = (*[0.1, 0.5, 1.0].choose(rng).unwrap(), String::new());
    let settings = map.registers.iter().filter(|register| register.access == Access::Shadowed);
    for field in settings.map(|register| &register.fields[0]) {
        if rng.random_bool(share) {
            // With a core that is idle, few rules would come up.
            let is_idle = field.name == "edge_trigger" && rng.random();
            let value = if is_idle { 0 } else { any_value(field, time_bits, rng) };
            bench.write(&field.name, value).unwrap();
            written += &format!(" {}={value}", field.name);
        }
    }
    if map.field("table_begin").is_some() && rng.random_bool(share) {
        let queues = map.registers.iter().filter(|register| register.access == Access::Queue);
        // A longer table for each further queue: the first has a word for a row, and the next several.
        let table = |(queue, most): (&Register, u32)| Table {
            name: String::new(),
            queue: queue.name.to_string(),
            capacity: String::new(),
            words: (0..rng.random_range(0..most)).map(|_| rng.random()).collect(),
        };
        let tables: Vec<_> = queues.zip([6, 60]).map(table).collect();
        bench.write_tables(&tables).unwrap();
        written += &format!(" {tables:x?}");
    }
    bench.write("commit", 1).unwrap();
    written
}

/// Lets `length` pass, with commands of every kind but a commit at random instants.
fn pester(bench: &mut Bench<'_>, map: &RegisterMap, length: Ticks, rng: &mut StdRng) {
    let acting = map.registers.iter().filter(|register| match register.access {
        Access::Pulse | Access::Live | Access::Queue => true,
        Access::Read | Access::Shadowed => false,
    });
    let fields =
        acting.flat_map(|register| register.fields.iter().map(move |field| (register, field)));
    let fields: Vec<_> = fields.filter(|(_, field)| field.name != "commit").collect();
    for _ in 0..8 {
        bench.wait(Ticks(rng.random_range(0..length.0 / 4))).unwrap();
        bench.pulse("trigger", Ticks(1)).unwrap();
        let (register, field) = fields.choose(rng).unwrap();
        if rng.random_bool(0.3) {
            bench.write(&field.name, rng.random_range(0..1 << field.bits)).unwrap();
        }
        if register.access == Access::Live {
            bench.wait(Ticks(rng.random_range(0..length.0 / 8))).unwrap();
            bench.write(&field.name, field.reset).unwrap();
        }
    }
}

/// Each sample in a hurry, and its sensor's first at other clocks, where the minima are many ticks.
fn at_several_clocks(sensor: &Arc<dyn Sensor>) -> Vec<Design> {
    let samples = samples_of(sensor);
    let (first, mut all) = (samples[0].clone(), Vec::new());
    all.extend(samples.iter().map(hurried));
    let quick = with(&shortened(&first), &Trials::of(&first).quick);
    let clocks = ["33MHz".to_owned(), "120MHz".to_owned(), fastest_clock(&first).to_string()];
    all.extend(clocks.iter().filter_map(|clock| quick.with(&[format!("clock={clock}")]).ok()));
    all
}

/// The rules that `bench` has seen broken, of those that `design`'s core keeps whatever its registers
/// hold. For a description, `check` lists the others and `device apply` enforces them.
fn broken_although_held(bench: &Bench<'_>, design: &Design) -> Vec<String> {
    let held = is_described(design).then(|| design.sensor.rules_held_in_hardware(&design.plan));
    assert!(held.as_ref().is_none_or(|held| !held.is_empty()), "{}", name(design));
    let findings = bench.findings();
    let is_held = |rule: &&str| held.as_ref().is_none_or(|held| held.iter().any(|it| it == rule));
    let first = |rule: &str| {
        let violation = findings.violations().iter().find(|violation| violation.rule == rule);
        violation.map_or(rule.to_owned(), ToString::to_string)
    };
    findings.broken_rules().into_iter().filter(is_held).map(first).collect()
}

#[test]
fn no_register_value_breaks_a_rule() {
    let mut rng = StdRng::seed_from_u64(10);
    for sensor in sensors() {
        let (designs, mut seen) = (at_several_clocks(&sensor), BTreeSet::new());
        for design in &designs {
            let (map, mut bench) = (design.registers().unwrap(), Bench::new(design));
            bench.set("run", 1).unwrap();
            for _ in 0..seeds(12) {
                // The first commit lands before the power-up, and the others as frames end.
                bench.set("power_good", 0).unwrap();
                bench.pulse("rst", Ticks(1)).unwrap();
                let (time_bits, mut history) =
                    (*[2, 4, 6, 10, 40].choose(&mut rng).unwrap(), vec![]);
                for _ in 0..3 {
                    history.push(scramble(&mut bench, &map, time_bits, &mut rng));
                    bench.set("power_good", 1).unwrap();
                    pester(&mut bench, &map, Bench::patience(design), &mut rng);
                    seen.extend(raised(&mut bench, design));
                    bench.write("abort", 1).unwrap();
                }
                assert_eq!(
                    broken_although_held(&bench, design),
                    [""; 0],
                    "{}: {history:#?}",
                    name(design)
                );
            }
        }
        let all = designs.iter().flat_map(|design| flags(&design.registers().unwrap()));
        assert_eq!(seen, all.collect());
    }
}

#[test]
fn no_register_value_stops_the_core() {
    let mut rng = StdRng::seed_from_u64(4);
    for sample in samples() {
        let design = hurried(&sample);
        let map = design.registers().unwrap();
        for _ in 0..seeds(if has_real_adc(&design) { 6 } else { 12 }) {
            let mut bench = Bench::running(&design);
            let written = scramble(&mut bench, &map, 2, &mut rng);
            bench.wait(Bench::patience(&design)).unwrap();

            bench.set("run", 0).unwrap();
            bench.write("abort", 1).unwrap();
            bench.write_settings(&design.plan).unwrap();
            commit(&mut bench, &design, &[]);
            while bench.take_frame().is_some() {}
            bench.set("run", 1).unwrap();
            let frame = bench.next_frame(&design);
            assert!(bench.is_of(&design, &frame), "{}:{written}", name(&design));
            assert_eq!(
                broken_although_held(&bench, &design),
                [""; 0],
                "{}:{written}",
                name(&design)
            );
            assert_eq!(raised(&mut bench, &design), [""; 0], "{}:{written}", name(&design));
        }
    }
}

#[test]
fn a_time_below_its_minimum_is_held_exactly_there_and_flagged() {
    for sample in first_samples() {
        // At this clock every minimum is two ticks or more.
        let design = with(&sample, &[format!("clock={}", fastest_clock(&sample))]);
        let Trials { quick, minima, .. } = Trials::of(&design);
        let design = with(&design, &quick);
        let map = design.registers().unwrap();
        for interval in &design.plan.sensor.intervals {
            let Floor::Minimum(least) = interval.floor else { continue };
            let key = &interval.key;
            if map.field(key).is_none() {
                continue;
            }
            let least = design.plan.clock.at_least(least).0;
            // The shortest that the monitor measures it, and the flags.
            let with_value = |value| {
                let mut bench = Bench::new(&design);
                bench.set("power_good", 0).unwrap();
                let mut changes = vec![(&**key, value)];
                changes.extend(minima.settings.iter().map(|(name, value)| (&**name, *value)));
                commit(&mut bench, &design, &changes);
                ["power_good", "run"].into_iter().for_each(|input| bench.set(input, 1).unwrap());
                bench.wait(Bench::patience(&design)).unwrap();
                if let Some(command) = minima.commands.get(key) {
                    bench.write(command, 1).unwrap();
                    bench.wait(Bench::patience(&design) + Ticks(least)).unwrap();
                }
                assert_eq!(bench.findings().violations(), [], "{}", key);
                assert_eq!(bench.read(key).unwrap(), value);
                (bench.findings().measured(key).expect(key).min.0, raised(&mut bench, &design))
            };
            let flag = format!("{}_limited", key);
            let (at_minimum, flags) = with_value(least);
            assert!(!flags.contains(&flag), "{flag}");
            let includes_more = minima.padded.contains(key);
            assert!(at_minimum == least || includes_more, "{flag}: {at_minimum}");
            for value in [0, least - 1] {
                let (shortest, flags) = with_value(value);
                assert!(shortest == at_minimum && flags.contains(&flag), "{flag}: {shortest}");
            }
        }
    }
}

#[test]
fn no_accepted_configuration_meets_a_limit() {
    let mut rng = StdRng::seed_from_u64(11);
    for sample in samples() {
        let walks: Vec<_> = (0..seeds(4)).map(|_| random_walk(&sample, &mut rng)).collect();
        for design in walks.iter().chain([&sample, &hurried(&sample)]) {
            let design = with(design, &["control=axi"]);
            let mut bench = Bench::new(&design);
            bench.set("power_good", 0).unwrap();
            // The floors act only on what is committed.
            commit(&mut bench, &design, &[]);
            ["power_good", "run"].into_iter().for_each(|input| bench.set(input, 1).unwrap());
            bench.keep_triggering(&design.plan, Ticks(1001)).unwrap();
            bench.wait(Bench::patience(&design).min(Ticks(1 << 20))).unwrap();
            assert_eq!(raised(&mut bench, &design), [""; 0], "{}", name(&design));
        }
    }
}

/// The registers that have a minimum, with that in ticks of `design`'s clock.
fn minima(design: &Design) -> Vec<(String, u64)> {
    let (map, ticks) = (design.registers().unwrap(), |time| design.plan.clock.at_least(time).0);
    let stated = design.plan.sensor.intervals.iter().filter_map(|interval| match interval.floor {
        Floor::Minimum(least) => Some((interval.key.clone(), ticks(least))),
        _ => None,
    });
    let own = Trials::of(design).minima;
    let times = own.nanoseconds.into_iter().map(|(name, time)| (name, ticks(Seconds::ns(time))));
    // A description's step lasts a tick whatever its register holds.
    let stated = stated.filter(|(_, least)| *least > 1 || !is_described(design));
    stated.filter(|(name, _)| map.field(name).is_some()).chain(times).chain(own.ticks).collect()
}

#[test]
fn a_minimums_flag_tells_of_the_last_commit_and_not_of_what_was_written_since() {
    for design in first_samples() {
        let mut bench = Bench::new(&design);
        bench.set("power_good", 0).unwrap();
        for (setting, least) in &minima(&design) {
            let least = *least;
            let (flag, mut was_flagged) = (format!("{setting}_limited"), false);
            let most = Trials::of(&design).minima.most_nanoseconds.get(setting).copied();
            let most = most.map(|time| design.plan.clock.at_most(Seconds::ns(time)).0);
            let around_most = most.into_iter().flat_map(|most| [most + 1, most]);
            let width = design.registers().unwrap().field(setting).unwrap().1.bits;
            let one_bit = (0..width).map(|bit| 1 << bit);
            for value in one_bit.chain(around_most).chain([0, least + 1, least - 1, least]) {
                bench.write(setting, value).unwrap();
                assert_eq!(raised(&mut bench, &design) == [&*flag], was_flagged, "{flag}");
                commit(&mut bench, &design, &[]);
                was_flagged = value < least || most.is_some_and(|most| value > most);
                assert_eq!(raised(&mut bench, &design) == [&*flag], was_flagged, "{flag}: {value}");
            }
        }
    }
}
