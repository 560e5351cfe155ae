//! A design with more ports than two machine words have bits, on every engine.

use pixseq_engine::{Engine, PortSet, Reference, Stop};
use pixseq_netlist::{Domain, Reg, lower, ports};
use rust_hdl::prelude::*;

use crate::with_all_engines;

const LANES: usize = 32;

/// Each lane has two inputs, an output from a register, and two outputs from logic.
#[derive(LogicBlock, Default)]
struct Lanes {
    clock: Signal<In, Domain>,
    a: [Signal<In, Bits<8>>; LANES],
    sum: [Signal<Out, Bits<8>>; LANES],
    inverse: [Signal<Out, Bits<8>>; LANES],
    b: [Signal<In, Bits<8>>; LANES],
    delayed: [Signal<Out, Bits<8>>; LANES],
    held: [Reg<Bits<8>>; LANES],
}

impl Logic for Lanes {
    #[hdl_gen]
    fn update(&mut self) {
        for lane in 0..LANES {
            self.held[lane].clock.next = self.clock.val();
            self.held[lane].d.next = self.b[lane].val();
            self.sum[lane].next = self.a[lane].val() + self.b[lane].val();
            self.inverse[lane].next = !self.b[lane].val();
            self.delayed[lane].next = self.held[lane].q.val();
        }
    }
}

macro_rules! lane_ports {
    ($($lane:literal)*) => {
        ports!(Lanes { $(a[$lane], sum[$lane], inverse[$lane], b[$lane], delayed[$lane]),* });
    };
}

lane_ports!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31);

#[test]
fn each_of_161_ports_is_driven_read_and_watched_on_its_own() {
    let netlist = lower(&Lanes::default()).unwrap();
    assert_eq!(netlist.ports().len(), 161);
    let port = |name: &str, lane: usize| {
        netlist.ports().iter().position(|port| port.name == format!("{name}_{lane}")).unwrap()
    };
    // Every third lane is not watched. In each other lane, only one output is.
    let watched_in = |lane| Some(port([None, Some("inverse"), Some("delayed")][lane % 3]?, lane));
    let watched: PortSet = (0..LANES).filter_map(watched_in).collect();
    let reference = Reference::new(Lanes::default(), &watched).unwrap();
    let mut engines = with_all_engines(reference, &netlist, &watched, true);

    for lane in 0..LANES {
        let value = lane as u128 + 1;
        engines.set(port("a", lane), 100);
        engines.set(port("b", lane), value);
        let changed = PortSet::from_iter(watched_in(lane));
        let edges = if changed.is_empty() { 10 } else { 1 };
        assert_eq!(engines.run(10), Stop { edges, changed }, "lane {lane}");
        let outputs = ["sum", "inverse", "delayed"].map(|name| engines.get(port(name, lane)));
        assert_eq!(outputs, [100 + value, 255 - value, value], "lane {lane}");
    }
}
