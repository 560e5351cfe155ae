//! What Icarus, Verilator and sigrok-cli write of the emitted Verilog, right and with one fault.

use rand::prelude::*;

use crate::{Desk, repository};

/// A sensor's two pins for `testbenches/probe.v`, and what each of its faults must be found as.
struct Case {
    sensor: &'static str,
    pins: [&'static str; 2],
    nth: u32,
    cut_to_ns: u32,
    found: [&'static str; 2],
    sample_ns: u32,
}

const fn case(
    sensor: &'static str,
    pins: [&'static str; 2],
    figures: [u32; 3],
    found: [&'static str; 2],
) -> Case {
    Case { sensor, pins, nth: figures[0], cut_to_ns: figures[1], sample_ns: figures[2], found }
}

const CASES: [Case; 5] = [
    case("cis113", ["pix_shr", "pix_shs"], [3, 500, 200], ["t_shr", "read_order"]),
    case("cis115", ["shr", "shs"], [3, 500, 200], ["t_shr", "read_order"]),
    case("kli2113", ["tg1", "tg2"], [2, 500, 200], ["t_pd", "transfer_order"]),
    case("mt9m413", ["row_strt_n", "ld_shft_n"], [3, 15, 4], ["row_strt", "row_strt"]),
    case(
        "scmos1080",
        ["ext_trigger", "spi_cs_n"],
        [1, 1000, 200],
        ["trigger_width", "spi_in_frame"],
    ),
];

impl Case {
    /// Writes the core, its bench and the probes.
    fn desk(&self) -> Desk {
        let (desk, Self { sensor, pins: [a, b], nth, cut_to_ns, .. }) = (Desk::new(), self);
        let built_in = crate::REGISTRY.find(sensor).unwrap();
        let (facts, trials) = (built_in.facts(), built_in.trials());
        desk.write("core.toml", format!("sensor = {sensor:?}\ncontrol = \"fixed\"\n"));
        desk.command("set core.toml")
            .args(&trials.samples[0])
            .args(&trials.hurry)
            .assert()
            .success();
        desk.ok("generate core.toml -o . --name core");

        let not = |pin: &str| if pin.ends_with("_n") { "!" } else { "" };
        let (mut text, mut names) = (String::new(), Vec::new());
        for pin in &facts.pins {
            for bit in 0..pin.width {
                let port = &*pin.port;
                let (name, source) = match pin.width {
                    _ if port == *a => (port.to_owned(), format!("{}a", not(a))),
                    _ if port == *b => (port.to_owned(), format!("{}b", not(b))),
                    1 => (port.to_owned(), format!("bench.{port}")),
                    _ => (format!("{port}{bit}"), format!("bench.{port}[{bit}]")),
                };
                text += &format!("wire {name} = {source};\n");
                names.push(name);
            }
        }
        if facts.answers.is_empty() {
            text += "wire adc_convert = bench.adc_convert;\n";
            names.push("adc_convert".to_owned());
        }
        text += &format!("wire pulse_a = {}bench.{a}, pulse_b = {}bench.{b};\n", not(a), not(b));
        text += &format!(
            "`define NTH {nth}\n`define WIDTH {cut_to_ns}000\n`define PINS {}\n",
            names.join(", ")
        );
        desk.write("pins.vh", text);
        std::fs::copy(repository("testbenches/probe.v"), desk.path("probe.v")).unwrap();
        desk
    }

    /// `record` leaves the trace with a fault, or with none for 0, in the file `dump`.
    fn judges(&self, desk: &Desk, format: &str, record: impl Fn(&str)) {
        record("+fault=0");
        let right = desk.json("verify core.toml dump --strict");
        let checked = right["rules_checked"].as_u64().unwrap() as usize;
        assert!(
            right["format"] == format && 2 * checked > right["rules"].as_object().unwrap().len(),
            "{right:#}"
        );
        for (fault, name) in ["+fault=1", "+fault=2"].into_iter().zip(self.found) {
            record(fault);
            let outcome = desk.run("verify core.toml dump");
            let times = outcome.out.matches(&format!("failed: {name} at ")).count();
            let (sensor, out, err) = (self.sensor, outcome.out, outcome.err);
            assert!(
                outcome.status == Some(1) && (1..=2).contains(&times),
                "{sensor} {fault}: {out}{err}"
            );
        }
    }

    fn in_icarus(&self) -> Desk {
        let desk = self.desk();
        desk.tool(&["iverilog", "-g2005", "-o", "bench", "probe.v", "core_tb.v", "core.v"]);
        desk
    }

    fn in_verilator(&self, format: &str, flag: &str) {
        let desk = self.desk();
        let line = format!(
            "verilator --binary {flag} --trace-depth 3 -Wno-fatal -Wno-lint --top-module probe \
             -MAKEFLAGS OPT_FAST=-O0 -MAKEFLAGS OPT_GLOBAL=-O0 probe.v core_tb.v core.v"
        );
        desk.tool(&line.split(' ').collect::<Vec<_>>());
        self.judges(&desk, format, |fault| {
            drop(desk.tool(&[desk.path("obj_dir/Vprobe").to_str().unwrap(), fault]))
        });
    }
}

#[test]
fn icarus_dumps_and_sigroks_csv_of_them() {
    for case in &CASES {
        let desk = case.in_icarus();
        let downsample = format!("vcd:downsample={}000", case.sample_ns);
        case.judges(&desk, "VCD", |fault| {
            desk.tool(&["vvp", "bench", "+pins", fault]);
            std::fs::rename(desk.path("dump.vcd"), desk.path("dump")).unwrap();
            desk.tool(&["sigrok-cli", "-I", &downsample, "-i", "dump", "-O", "csv", "-o", fault]);
        });
        case.judges(&desk, "CSV", |fault| {
            std::fs::rename(desk.path(fault), desk.path("dump")).unwrap()
        });
    }
}

#[test]
fn icarus_fst_whole_and_damaged() {
    let case = &CASES[3];
    let desk = case.in_icarus();
    case.judges(&desk, "FST", |fault| {
        desk.tool(&["vvp", "bench", "-fst", fault]);
        std::fs::rename(desk.path("dump.fst"), desk.path("dump")).unwrap();
    });
    let (whole, mut rng) = (std::fs::read(desk.path("dump")).unwrap(), StdRng::seed_from_u64(0));
    for round in 0..60 {
        let (mut file, at) = (whole.clone(), rng.random_range(0..whole.len()));
        if round % 4 == 0 {
            file.truncate(at)
        } else {
            file[at] = rng.random()
        }
        desk.write("dump", file);
        let outcome = desk.run("verify core.toml dump");
        assert!(
            matches!(outcome.status, Some(0..=2)) && !outcome.err.contains("panic"),
            "{at}: {}",
            outcome.err
        );
    }
}

#[test]
fn verilators_vcd() {
    CASES[1].in_verilator("VCD", "--trace");
}

#[test]
#[ignore = "slow"]
fn verilators_fst_of_every_sensor() {
    CASES.iter().for_each(|case| case.in_verilator("FST", "--trace-fst"));
}
