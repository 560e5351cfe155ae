//! From Verilog to a bitstream, with Yosys, nextpnr and the family's packer.

mod enables;
mod loader;
mod overfull;
mod receiver;
mod report;
mod stuck;
mod tools;

use anyhow::{Context, Result, bail};
use pixseq_link::Kind;
use pixseq_plan::Control;
use pixseq_spec::Hertz;
use tempfile::TempDir;

use crate::signals::ft232h;
use crate::{Family, Fpga, Top};
pub use loader::{Configured, Loader, Memory};
pub use overfull::Overfull;
use report::LinkClock;
pub use report::{Area, Timing};
pub use stuck::Stuck;
use tools::Tool;

/// ABC's default script saves LUTs by letting every path grow as deep as the deepest. This script
/// keeps each path as shallow as it can.
const SHALLOW_MAPPING: &str = "scratchpad -set abc.script +strash;dc2;dch,-f;if,-t;mfs2,-L,0";

/// The Yosys command that maps a design to an ECP5.
const ECP5_SYNTHESIS: &str = "synth_ecp5 -abc9 -nowidelut";

/// Makes the default placer favour the slowest paths far more than it does otherwise.
const TIMING_DRIVEN: [&str; 2] = ["--placer-heap-timingweight=100", "--placer-heap-critexp=3"];
/// An ECP5's block RAM takes up to 5.8 ns to give its data, so the next register must be beside it.
/// With the many blocks of a link's buffer, only this placer sees to that. An old nextpnr lacks it.
const STATIC: [&str; 1] = ["--placer=static"];

/// An iCE40 with more than this share of its logic cells in use may not route, unless its enables
/// are folded and the placer keeps its wires short.
const CROWDED: f64 = 0.8;

/// The static placer packs an ECP5's flip-flops so closely that, with more than this many, the
/// router may never finish. Such a design routes quickly once its clock enables are moved into LUTs.
const MANY_FLIP_FLOPS: usize = 7000;

/// The tools for one FPGA, and a folder in which they work.
pub struct Flow {
    fpga: Fpga,
    yosys: Tool,
    nextpnr: Tool,
    packer: Tool,
    folder: TempDir,
    /// The Yosys commands that read the user's own sources.
    extra_reading: String,
    /// The top level that was synthesised is above [`CROWDED`].
    is_crowded: bool,
    /// Each command that has run, and what it printed.
    pub log: String,
}

impl Flow {
    /// Finds the tools for `fpga`.
    pub fn new(fpga: &Fpga) -> Result<Self> {
        let [nextpnr, packer] = match fpga.family {
            Family::Ice40 => tools::ICE40,
            Family::Ecp5 => tools::ECP5,
            Family::Xc7 => bail!(
                "the {} needs Vivado; run `pixseq generate` with --board, and then the Tcl script that it writes",
                fpga.part
            ),
        };
        Ok(Self {
            fpga: fpga.clone(),
            yosys: Tool::find(tools::YOSYS)?,
            nextpnr: Tool::find(nextpnr)?,
            packer: Tool::find(packer)?,
            folder: TempDir::with_prefix("pixseq-").context("cannot make a temporary folder")?,
            extra_reading: String::new(),
            is_crowded: false,
            log: String::new(),
        })
    }

    /// Adds a file to the folder.
    pub fn add(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<()> {
        let path = self.folder.path().join(name);
        std::fs::write(&path, contents).with_context(|| format!("cannot write {path:?}"))
    }

    /// A file that a tool has left in the folder.
    pub fn read(&self, name: &str) -> Result<Vec<u8>> {
        std::fs::read(self.folder.path().join(name))
            .with_context(|| format!("the tools made no {name}"))
    }

    /// Runs `script`, from a file called `name`.
    fn run_yosys(&mut self, name: &str, script: &str) -> Result<()> {
        self.add(name, script)?;
        self.log += &format!("# {name}\n{script}\n");
        self.log += &self.yosys.run(self.folder.path(), &["-q".into(), name.into()])?;
        Ok(())
    }

    /// Runs the Yosys commands `reading`, and synthesises the module `top` into `netlist.json`. A
    /// core with fixed settings is mapped for area, which leaves it fast enough. A core with
    /// registers is mapped for speed.
    pub fn synthesise(&mut self, reading: &str, top: &str, control: Control) -> Result<Area> {
        let synthesis = match self.fpga.family {
            Family::Ice40 if control == Control::Fixed => "synth_ice40 -abc9 -dff".to_owned(),
            // Use clock enables only for 8 flip-flops or more. Their routing is slow, and all
            // flip-flops in a tile must share one.
            Family::Ice40 => format!("{SHALLOW_MAPPING}\nsynth_ice40 -dffe_min_ce_use 8"),
            _ => ECP5_SYNTHESIS.to_owned(),
        };
        self.synthesise_with(&synthesis, reading, top)
    }

    /// As [`Self::synthesise`], with the Yosys commands `synthesis`.
    fn synthesise_with(&mut self, synthesis: &str, reading: &str, top: &str) -> Result<Area> {
        // Yosys 0.49 and later leave $scopeinfo cells, which nextpnr before 0.7 cannot place.
        let writing = "delete t:$scopeinfo\nwrite_json netlist.json";
        self.run_yosys("synthesis.ys", &format!("{reading}\n{synthesis} -top {top}\n{writing}\n"))?;
        Area::read(&self.read("netlist.json")?, top).context("cannot read Yosys's netlist")
    }

    /// Synthesises `top`, whose files have been added.
    pub fn synthesise_top(&mut self, top: &Top<'_>) -> Result<Area> {
        let (name, receiver) = (top.name, self.receiver_reading(top));
        let reading = format!("read_verilog {name}.v {name}_parts.v {name}_top.v\n{receiver}");
        let (module, cells) = (top.module(), self.fpga.ice40_cells());
        let area = self.synthesise(&reading, &module, top.plan.control)?;
        if let Some(cells) = cells {
            let used = enables::logic_cells(&self.read("netlist.json")?, &module)?;
            self.is_crowded = used as f64 > CROWDED * f64::from(cells);
        }
        if self.is_crowded {
            return self.fold_enables(&module);
        }
        let has_room = |luts| (area.luts + area.flip_flops) as f64 <= CROWDED * f64::from(luts);
        if area.flip_flops > MANY_FLIP_FLOPS
            && self.fpga.ecp5_luts().is_some_and(has_room)
            && self.places_statically(top)
        {
            return self.synthesise_with(&format!("{ECP5_SYNTHESIS} -nodffe"), &reading, &module);
        }
        Ok(area)
    }

    /// Whether `top` is placed by the [`STATIC`] placer.
    fn places_statically(&self, top: &Top<'_>) -> bool {
        let has_buffer = self.fpga.family == Family::Ecp5 && top.link_kind() != Kind::None;
        has_buffer && self.nextpnr.help(self.folder.path()).contains("static")
    }

    /// Moves clock enables into free LUTs, in the iCE40 netlist whose top module is `top`.
    pub fn fold_enables(&mut self, top: &str) -> Result<Area> {
        let folded = enables::fold(&self.read("netlist.json")?, top);
        let folded = folded.context("cannot read Yosys's netlist")?;
        self.add("netlist.json", &folded)?;
        self.log += "# pixseq has moved the enables of small groups of flip-flops into LUTs.\n";
        Area::read(&folded, top)
    }

    /// Places and routes the netlist for `clock`, with the file `constraints` if there is one.
    pub fn route(
        &mut self,
        constraints: Option<&str>,
        clock: Hertz,
        seed: u32,
    ) -> Result<Vec<Timing>> {
        report::timing(&self.run_nextpnr(constraints, clock, seed, &TIMING_DRIVEN)?, clock, None)
    }

    /// Gives nextpnr's report. If the design does not fit, the error is an [`Overfull`].
    fn run_nextpnr(
        &mut self,
        constraints: Option<&str>,
        clock: Hertz,
        seed: u32,
        placer: &[&str],
    ) -> Result<Vec<u8>> {
        let (pins, routed) = match self.fpga.family {
            Family::Ice40 => ("--pcf", "--asc"),
            _ => ("--lpf", "--textcfg"),
        };
        let mut arguments = self.fpga.nextpnr_arguments();
        arguments.extend(constraints.map(|file| format!("{pins}={file}")));
        arguments.extend([
            "--json=netlist.json".to_owned(),
            format!("{routed}=routed.txt"),
            "--report=report.json".to_owned(),
            format!("--freq={}", clock.as_f64() / 1e6),
            format!("--seed={seed}"),
            "--timing-allow-fail".to_owned(),
        ]);
        arguments.extend(placer.iter().map(|&flag| flag.to_owned()));
        self.log += &self.nextpnr.run(self.folder.path(), &arguments).map_err(Overfull::or)?;
        self.read("report.json")
    }

    /// Places and routes `top`, which has been synthesised.
    pub fn route_top(&mut self, top: &Top<'_>, seed: u32) -> Result<Vec<Timing>> {
        let constraints = format!("{}{}", top.name, top.constraints_ending());
        let input_ns =
            (top.link_kind() == Kind::Ft232h).then(|| ft232h::left_ns(ft232h::OUTPUT_DELAY));
        let link = top.link_clock().map(|(port, mhz)| LinkClock { port, mhz, input_ns });
        let placer: &[&str] = match () {
            () if self.places_statically(top) => &STATIC,
            () if self.is_crowded => &[],
            () => &TIMING_DRIVEN,
        };
        let report = self.run_nextpnr(Some(&constraints), top.plan.clock, seed, placer)?;
        report::timing(&report, top.plan.clock, link)
    }

    /// The ending of the bitstream's file, and the bitstream of what was last routed.
    pub fn pack(&mut self) -> Result<(&'static str, Vec<u8>)> {
        let (ending, flags) = match self.fpga.family {
            Family::Ice40 => (".bin", &[][..]),
            _ => (".bit", &["--compress"][..]),
        };
        let arguments: Vec<_> =
            [flags, &["routed.txt", "bitstream"]].concat().into_iter().map(String::from).collect();
        self.log += &self.packer.run(self.folder.path(), &arguments)?;
        Ok((ending, self.read("bitstream")?))
    }
}
