//! Where each value lives in memory, and which groups must be evaluated when it changes.

use std::collections::HashSet;

use pixseq_netlist::flat::{Flat, NodeId, Op};
use pixseq_netlist::{Direction, Netlist};

use crate::port_set::{PORTS_PER_WORD, PortSet};

/// The word of memory that counts clock edges. The next three constants are also words of memory.
pub(super) const NOW: usize = 0;
/// A bit for each group that must be evaluated at the next edge.
pub(super) const DUE: usize = 1;
/// An edge that is no later than the first at which a timer expires.
pub(super) const ALARM: usize = 2;
/// The first of the words that have a bit for each port: 1 if it is watched, and the last edge
/// changed it.
pub(super) const CHANGED: usize = 3;

/// The bit of [`DUE`] for the outputs that do not come straight from a flip-flop.
pub(super) const OUTPUTS: u64 = 1 << 63;

/// Groups and memories use the bits of [`DUE`] below this one. If there are more of them than bits,
/// some share a bit, which costs time but changes no result.
const FIRST_WIRE: usize = 50;
/// The bits of [`DUE`] for wires. Wires too may share a bit.
pub(super) const WIRES: u64 = OUTPUTS - (1 << FIRST_WIRE);
/// An expression with fewer operators than this is quicker to compute again than to store as a wire.
const LEAST_WIRE: usize = 7;

/// One word of memory, or two with the low one first.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub word: usize,
    pub wide: bool,
}

impl Place {
    #[inline]
    pub fn read(self, memory: &[u64]) -> u128 {
        let high = if self.wide { memory[self.word + 1] } else { 0 };
        u128::from(high) << 64 | u128::from(memory[self.word])
    }

    #[inline]
    pub fn write(self, memory: &mut [u64], value: u128) {
        memory[self.word] = value as u64;
        if self.wide {
            memory[self.word + 1] = (value >> 64) as u64;
        }
    }
}

/// The words of memory that hold a timer's internal state.
#[derive(Clone, Copy)]
pub(super) struct Count {
    /// 1 while the timer counts. Then `expiry` is valid; otherwise `left` is.
    pub running: usize,
    /// The ticks that remain, while the timer is paused or has just been loaded.
    pub left: usize,
    /// The value of [`NOW`] before the edge at which `done` rises.
    pub expiry: usize,
    /// The bit of [`DUE`] for the timer's group.
    pub bit: u64,
}

/// Registers and timers that are evaluated together.
pub(super) struct Group {
    /// Its bit of [`DUE`].
    pub bit: u64,
    pub reset: NodeId,
    pub registers: Vec<usize>,
    pub timers: Vec<usize>,
    block: usize,
}

/// One of the design's block RAMs. It is evaluated on its own, like a group.
pub(super) struct Ram {
    /// Its bit of [`DUE`].
    pub bit: u64,
    /// The first of its words. There is one for every value of its address.
    pub first: Place,
}

pub(super) struct Layout<'a> {
    pub flat: &'a Flat,
    /// The engine's memory at power-on.
    pub memory: Vec<u64>,
    /// Where each node is stored, if it is an input, state or a wire.
    pub places: Vec<Option<Place>>,
    pub ports: Vec<Place>,
    /// Where each register's reset value is stored. These values are not in the code, so that
    /// designs with different settings can share their code.
    pub reset_values: Vec<Place>,
    pub counts: Vec<Count>,
    /// The first word of the log, in which new values of state wait until every group has read the
    /// old ones. It has room for an address and a value for each word of state.
    pub log: usize,
    pub groups: Vec<Group>,
    pub rams: Vec<Ram>,
    /// Each wire, with its bit of [`DUE`]. A wire comes after the wires that it reads.
    pub wires: Vec<(NodeId, u64)>,
    /// For each node, the bits of the groups that depend on it.
    pub readers: Vec<u64>,
    /// For each node of state, the watched ports that show it.
    pub shown_at: Vec<Vec<usize>>,
    /// The ports of [`OUTPUTS`], each with whether it is watched.
    pub computed: Vec<(usize, bool)>,
    /// How many words start at [`CHANGED`].
    pub changed_words: usize,
    /// For each node, how many others it is an operand of.
    pub uses: Vec<usize>,
    /// How many groups and memories there will be.
    groups_and_rams: usize,
}

impl<'a> Layout<'a> {
    pub fn new(netlist: &'a Netlist, watched: &PortSet) -> Self {
        let flat = netlist.flat();
        let count = flat.nodes.len();
        let registers = flat.registers.iter().map(|register| (register.block, register.reset));
        let timers = flat.timers.iter().map(|timer| (timer.block, timer.ports[0]));
        let groups: HashSet<_> = registers.chain(timers).collect();
        let changed_words = flat.ports.len().div_ceil(PORTS_PER_WORD).max(1);
        let mut layout = Self {
            flat,
            memory: vec![0; CHANGED + changed_words],
            changed_words,
            places: vec![None; count],
            ports: Vec::new(),
            reset_values: Vec::new(),
            counts: Vec::new(),
            log: 0,
            groups: Vec::new(),
            rams: Vec::new(),
            wires: Vec::new(),
            readers: vec![0; count],
            shown_at: vec![Vec::new(); count],
            computed: Vec::new(),
            uses: vec![0; count],
            groups_and_rams: groups.len() + flat.memories.len(),
        };
        layout.place_state();
        layout.place_ports(netlist, watched);
        layout.form_groups();
        layout.log = layout.memory.len();
        layout.memory.resize(3 * layout.log, 0);
        layout.place_rams();
        layout.place_wires();
        layout.place_reset_values();
        layout.readers = layout.all_readers();
        flat.nodes
            .iter()
            .flat_map(|node| node.op.operands())
            .for_each(|node| layout.uses[node] += 1);
        layout.memory[DUE] = u64::MAX;
        layout
    }

    fn allocate(&mut self, width: u32, value: u128) -> Place {
        let place = Place { word: self.memory.len(), wide: width > 64 };
        self.memory.resize(place.word + 1 + usize::from(place.wide), 0);
        place.write(&mut self.memory, value);
        place
    }

    fn place_state(&mut self) {
        for (id, node) in self.flat.nodes.iter().enumerate() {
            let initial = match node.op {
                Op::Input(_) | Op::Fetched(_) => 0,
                Op::Register(index) => self.flat.registers[index].initial,
                Op::Done(_) => 1,
                _ => continue,
            };
            self.places[id] = Some(self.allocate(node.width, initial));
        }
    }

    fn place_reset_values(&mut self) {
        for register in &self.flat.registers {
            let place = self.allocate(self.flat.nodes[register.value].width, register.initial);
            self.reset_values.push(place);
        }
    }

    fn place_ports(&mut self, netlist: &Netlist, watched: &PortSet) {
        for (index, (port, &node)) in netlist.ports().iter().zip(&self.flat.ports).enumerate() {
            let is_watched = watched.contains(index);
            let passes_through = port.direction == Direction::Output
                && matches!(self.flat.nodes[node].op, Op::Input(_));
            let place = self.places[node].filter(|_| !passes_through);
            if place.is_some() {
                self.shown_at[node].extend(is_watched.then_some(index));
            } else {
                self.readers[node] |= OUTPUTS;
                self.computed.push((index, is_watched));
            }
            let place = place.unwrap_or_else(|| self.allocate(port.width, 0));
            self.ports.push(place);
        }
    }

    /// The bit of [`DUE`] for the group or memory at `index`. Where bits must be shared, neighbours
    /// share them, since neighbouring instances tend to be busy or idle together.
    fn bit(&self, index: usize) -> u64 {
        1 << (index * FIRST_WIRE / self.groups_and_rams.max(FIRST_WIRE))
    }

    /// Finds or creates the group for `block` and `reset`, and records that it reads `nodes`.
    fn join(&mut self, block: usize, reset: NodeId, nodes: &[NodeId]) -> &mut Group {
        let found =
            self.groups.iter().position(|group| (group.block, group.reset) == (block, reset));
        let index = found.unwrap_or(self.groups.len());
        if found.is_none() {
            let bit = self.bit(index);
            self.groups.push(Group {
                bit,
                reset,
                registers: Vec::new(),
                timers: Vec::new(),
                block,
            });
        }
        nodes.iter().for_each(|&node| self.readers[node] |= self.groups[index].bit);
        &mut self.groups[index]
    }

    /// The direct and indirect readers of each node. The operands of a wire are read by the wire alone.
    fn all_readers(&self) -> Vec<u64> {
        let mut readers = self.readers.clone();
        for (id, node) in self.flat.nodes.iter().enumerate().rev() {
            let wire = self.wires.iter().find(|wire| wire.0 == id);
            let bits = wire.map_or(readers[id], |wire| wire.1);
            node.op.operands().into_iter().for_each(|operand| readers[operand] |= bits);
        }
        readers
    }

    /// Makes a wire of each sizeable one-bit expression whose users have different sets of readers.
    fn place_wires(&mut self) {
        let (nodes, readers) = (&self.flat.nodes, self.all_readers());
        let mut fans_out = vec![false; nodes.len()];
        for (id, node) in nodes.iter().enumerate().filter(|(id, _)| readers[*id] != 0) {
            for operand in node.op.operands() {
                fans_out[operand] |= readers[operand] != readers[id];
            }
        }
        let mut sizes = vec![0; nodes.len()];
        for (id, node) in nodes.iter().enumerate() {
            let operands = node.op.operands();
            sizes[id] =
                operands.iter().fold(usize::from(!operands.is_empty()), |size, &operand| {
                    size.saturating_add(sizes[operand])
                });
            if fans_out[id] && node.width == 1 && sizes[id] >= LEAST_WIRE {
                (self.places[id], sizes[id]) = (Some(self.allocate(1, 0)), 0);
                self.wires.push((id, 1 << (FIRST_WIRE + self.wires.len() % (63 - FIRST_WIRE))));
            }
        }
    }

    fn place_rams(&mut self) {
        for (index, memory) in self.flat.memories.iter().enumerate() {
            let bit = self.bit(self.groups.len() + index);
            let [inputs @ .., fetched] = memory.ports;
            inputs.iter().for_each(|&node| self.readers[node] |= bit);
            let (address, width) =
                (self.flat.nodes[inputs[1]].width, self.flat.nodes[fetched].width);
            let word = |at: usize| memory.words.get(at).copied().flatten().unwrap_or(0);
            let first = self.allocate(width, word(0));
            (1..1 << address).for_each(|at| _ = self.allocate(width, word(at)));
            self.rams.push(Ram { bit, first });
        }
    }

    fn form_groups(&mut self) {
        for (index, register) in self.flat.registers.iter().enumerate() {
            let group = self.join(register.block, register.reset, &[register.next, register.reset]);
            group.registers.push(index);
        }
        for (index, timer) in self.flat.timers.iter().enumerate() {
            let group = self.join(timer.block, timer.ports[0], &timer.ports);
            group.timers.push(index);
            let bit = group.bit;
            let [running, left, expiry] = [0; 3].map(|value| self.allocate(64, value).word);
            self.counts.push(Count { running, left, expiry, bit });
        }
    }
}
