//! What a host does to a frame in progress: it ends a wait with a trigger, or the frame with an
//! abort.

use pixseq_netlist::ir::Expr;
use pixseq_netlist::{CircuitBuilder, Flop};

use super::bits::{all, any, bit, not};
use super::cues::{Cue, Cues};
use crate::drive::Item;

pub(super) struct Interruptions {
    abort: Expr,
    /// A trigger is awaited, and the same a cycle later.
    wait: Option<[Flop; 2]>,
    /// The two cycles in which an abort ends a frame.
    halt: Option<[Flop; 2]>,
}

impl Interruptions {
    /// For a thread that has none.
    pub fn none() -> Self {
        Self { abort: bit(false), wait: None, halt: None }
    }

    /// Adds the flip-flops that the primes and frames in `trees` need.
    pub fn new(module: &mut CircuitBuilder, trees: &[&Item], abort: &Expr) -> Self {
        let items = Vec::from_iter(trees.iter().flat_map(|tree| tree.all()));
        let mut flops = |is_needed: fn(&&Item) -> bool, flops: [(&str, &str); 2]| {
            let add = || flops.map(|(name, about)| module.register(name, 1, 0, about));
            items.iter().any(is_needed).then(add)
        };
        let wait = [
            ("awaiting", "A wait for a trigger has begun, and has not had one."),
            ("repeating", "That wait repeats. It ends a cycle later, when follow is valid again."),
        ];
        let halt = [
            ("halting", "An abort has ended the frame, so the step that has just begun is undone."),
            ("halted", "The last cycle of such a frame."),
        ];
        Self {
            abort: abort.clone(),
            wait: flops(|item| item.awaits_trigger, wait),
            halt: flops(|item| item.stops_on_abort, halt),
        }
    }

    /// The wait for a trigger that is in progress has another pass. If it `stops`, it does after an
    /// abort too, and the frame ends as that pass begins.
    pub fn repeats(&self, stops: &Expr) -> Expr {
        let Some([_, repeating]) = self.wait else { return bit(false) };
        any([&all([&repeating.value(), &not(&self.abort)]), &all([stops, &self.abort])])
    }

    /// The step that has just begun is to have no effect.
    pub fn halting(&self) -> Expr {
        self.halt.map_or(bit(false), |[halting, _]| halting.value())
    }

    /// The cycle after that, which is the frame's last.
    pub fn halted(&self) -> Expr {
        self.halt.map_or(bit(false), |[_, halted]| halted.value())
    }

    /// Drives the flip-flops, once it is known when a step `ends` and which `cues` are next.
    pub fn connect(&self, module: &mut CircuitBuilder, ends: &Expr, cues: &Cues) {
        if let Some([halting, halted]) = self.halt {
            module.add(halting.load(all([ends, &self.abort, &cues.next(Cue::Stop)])));
            module.add(halted.load(halting.value()));
        }
        if let Some([awaiting, repeating]) = self.wait {
            let step = module.input("step", 1, "The awaited trigger has come.");
            let begins = module.wire("wait_begins", all([ends, &cues.next(Cue::Wait)]), "");
            let goes_on = all([&awaiting.value(), &not(&step), &not(&self.abort)]);
            module.add(awaiting.load(any([&begins, &goes_on])));
            module.add(repeating.load(any([&begins, &awaiting.value()])));
        }
        let awaiting = self.wait.map_or(bit(false), |[awaiting, _]| awaiting.value());
        module.output("progress_awaiting", awaiting, "A trigger is awaited within a frame.");
    }
}
