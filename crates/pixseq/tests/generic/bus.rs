//! The AXI4-Lite port, a tick at a time.

use pixseq_rtl::Access;
use pixseq_spec::Ticks;
use rand::prelude::*;

use crate::bench::{Bench, first_samples, name, with};

/// Far more than a transfer takes when the other channel goes first.
const PATIENCE: u32 = 60;

/// One direction of the bus, as its host sees it.
struct Transfer {
    /// The channels of the request, and that of the response.
    requests: &'static [&'static str],
    response: &'static str,
    /// For each request: `None` before it is offered, and then whether it has been taken.
    taken: Vec<Option<bool>>,
    /// The response must have this in `resp`, and in `data` if it is a read.
    expected: (u128, u128),
    was_offered: bool,
    age: u32,
    done: u32,
}

impl Transfer {
    fn new(requests: &'static [&'static str], response: &'static str) -> Self {
        Self {
            requests,
            response,
            taken: vec![],
            expected: (0, 0),
            was_offered: false,
            age: 0,
            done: 0,
        }
    }

    /// Sets the inputs for the next edge, and checks the outputs that it will take.
    fn step(&mut self, bench: &mut Bench<'_>, rng: &mut StdRng, eagerness: f64) {
        let port = |channel: &str, signal: &str| format!("s_axi_{channel}{signal}");
        let (response, is_read) = (self.response, self.response == "r");
        if self.taken.is_empty() {
            // The identity, which a write leaves alone, or no register.
            let (address, resp) = *[(0, 0), (0xffc, 2)].choose(rng).unwrap();
            bench.set(&port(self.requests[0], "addr"), address).unwrap();
            (self.taken, self.expected) =
                (vec![None; self.requests.len()], (resp, 0x5058_5351 * u128::from(resp == 0)));
        }

        let (is_offered, is_ready) =
            (bench.get(&port(response, "valid")).unwrap() == 1, rng.random_bool(0.4));
        assert!(
            !is_offered || self.taken.iter().all(|taken| *taken == Some(true)),
            "an early {response}valid"
        );
        assert!(is_offered || !self.was_offered, "{response}valid was withdrawn");
        if is_offered {
            let data = if is_read { bench.get("s_axi_rdata").unwrap() } else { self.expected.1 };
            assert_eq!((bench.get(&port(response, "resp")).unwrap(), data), self.expected);
        }
        bench.set(&port(response, "ready"), is_ready.into()).unwrap();
        for (channel, taken) in self.requests.iter().zip(&mut self.taken) {
            let is_valid = *taken == Some(false) || taken.is_none() && rng.random_bool(eagerness);
            bench.set(&port(channel, "valid"), is_valid.into()).unwrap();
            if is_valid {
                *taken = Some(bench.get(&port(channel, "ready")).unwrap() == 1);
            }
        }

        self.age += u32::from(!self.taken.contains(&None));
        assert!(self.age < PATIENCE, "no {response}valid");
        self.was_offered = is_offered && !is_ready;
        if is_offered && is_ready {
            (self.taken, self.age, self.done) = (vec![], 0, self.done + 1);
        }
    }
}

#[test]
fn reads_and_writes_that_stall_and_overlap_keep_the_protocol() {
    for design in first_samples() {
        let (mut bench, mut rng) = (Bench::new(&design), StdRng::seed_from_u64(5));
        let mut transfers = [Transfer::new(&["aw", "w"], "b"), Transfer::new(&["ar"], "r")];
        // At the end both directions ask without a pause, and neither may starve.
        for tick in 0..4000 {
            let eagerness = if tick < 3000 { 0.3 } else { 1.0 };
            transfers.iter_mut().for_each(|one| one.step(&mut bench, &mut rng, eagerness));
            bench.wait(Ticks(1)).unwrap();
        }
        assert!(transfers.iter().all(|transfer| transfer.done > 100));
    }
}

#[test]
fn writing_a_setting_withdraws_a_commit_and_nothing_else_does() {
    for sample in first_samples() {
        let design = with(&sample, &["exposure=1h", "trigger=edge"]);
        let mut bench = Bench::new(&design);
        bench.set("run", 1).unwrap();
        assert!(bench.wait_for("ready", 1, Bench::patience(&design)).unwrap());
        bench.pulse("trigger", Ticks(1)).unwrap();
        assert!(bench.wait_for("exposing", 1, Bench::patience(&design)).unwrap());
        // A commit waits only if a write has changed something.
        [0, 1].into_iter().for_each(|value| bench.write("edge_trigger", value).unwrap());
        let registers = design.registers().unwrap().registers;
        for register in registers.iter().filter(|register| register.access != Access::Queue) {
            for (address, word) in register.words(register.reset()) {
                bench.write("commit", 1).unwrap();
                bench.read_word(address).unwrap();
                assert_eq!(bench.read("commit_pending").unwrap(), 1);
                bench.write_bytes(address, word, 0xf).unwrap();
                let is_pending = bench.read("commit_pending").unwrap() == 1;
                assert_eq!(
                    is_pending,
                    register.access != Access::Shadowed,
                    "{address:#x} of {}",
                    name(&design)
                );
            }
        }
    }
}
