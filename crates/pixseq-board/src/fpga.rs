//! The FPGAs that a board can have.

use pixseq_link::Ram;
use pixseq_plan::{Diagnostic, suggest};
use pixseq_spec::Volts;

use crate::board::Text;

/// Parts that share their primitives and tools.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// Lattice iCE40.
    Ice40,
    /// Lattice ECP5.
    Ecp5,
    /// AMD 7 series.
    Xc7,
}

/// The Lattice parts that have a PLL, with nextpnr's flag and the block RAMs of each. The counts
/// are nextpnr's, but it takes a part that shares its die with a larger one to be that part. For
/// those, half the larger part's count is assumed.
const LATTICE: [(&str, &str, u32); 18] = [
    ("iCE40LP1K", "--lp1k", 16),
    ("iCE40LP4K", "--lp4k", 16),
    ("iCE40LP8K", "--lp8k", 32),
    ("iCE40HX1K", "--hx1k", 16),
    ("iCE40HX4K", "--hx4k", 16),
    ("iCE40HX8K", "--hx8k", 32),
    ("iCE40UP3K", "--up3k", 15),
    ("iCE40UP5K", "--up5k", 30),
    ("LFE5U-12F", "--12k", 28),
    ("LFE5U-25F", "--25k", 56),
    ("LFE5U-45F", "--45k", 108),
    ("LFE5U-85F", "--85k", 208),
    ("LFE5UM-25F", "--um-25k", 56),
    ("LFE5UM-45F", "--um-45k", 108),
    ("LFE5UM-85F", "--um-85k", 208),
    ("LFE5UM5G-25F", "--um5g-25k", 56),
    ("LFE5UM5G-45F", "--um5g-45k", 108),
    ("LFE5UM5G-85F", "--um5g-85k", 208),
];

/// How the names of 7-series parts begin, and their block RAMs of 18 Kb. Both are from Digilent's
/// figures for the Arty A7.
const XC7: [(&str, u32); 2] = [("xc7a35t", 100), ("xc7a100t", 270)];
/// The fewest that any 7-series part has, by DS180.
const FEWEST_XC7_RAMS: u32 = 10;

/// The depths and widths of a block of 4 Kb, and of 18 Kb.
const SHAPES_4K: [(u32, u32); 4] = [(256, 16), (512, 8), (1024, 4), (2048, 2)];
const SHAPES_18K: [(u32, u32); 6] =
    [(512, 36), (1024, 18), (2048, 9), (4096, 4), (8192, 2), (16384, 1)];

/// An I/O standard.
#[derive(Clone, Copy)]
pub(crate) struct Standard {
    pub name: &'static str,
    pub supply: Volts,
    /// The lowest voltage that JEDEC lets an input read as high. The highest that it may be given
    /// is 0.3 V above the supply.
    pub least_high: Volts,
}

const fn lvcmos(name: &'static str, supply: f64, least_high: f64) -> Standard {
    Standard { name, supply: Volts(supply), least_high: Volts(least_high) }
}

pub(crate) const STANDARDS: [Standard; 5] = [
    lvcmos("LVCMOS33", 3.3, 2.0),
    lvcmos("LVCMOS25", 2.5, 1.7),
    lvcmos("LVCMOS18", 1.8, 1.17),
    lvcmos("LVCMOS15", 1.5, 0.975),
    lvcmos("LVCMOS12", 1.2, 0.78),
];

impl Standard {
    /// The standard of a bank at `supply`. A board file with any other supply has been refused.
    pub fn at(supply: Volts) -> Self {
        STANDARDS.into_iter().find(|standard| standard.supply == supply).unwrap_or(STANDARDS[0])
    }
}

/// One FPGA. Its names hold only letters, digits, `-` and `_`, so they are safe in a command line.
#[derive(Clone, Debug)]
pub struct Fpga {
    /// Its family.
    pub family: Family,
    /// As its maker spells it.
    pub part: String,
    /// Its package.
    pub package: String,
    /// Its speed grade; an iCE40 has none.
    pub speed: String,
    /// Its block RAM.
    pub ram: Ram,
}

impl Fpga {
    pub(crate) fn new(
        part: &Text,
        package: &Text,
        speed: Option<&Text>,
    ) -> Result<Self, Diagnostic> {
        let name = part.word()?.to_ascii_lowercase();
        let (family, name) = match LATTICE.iter().find(|known| part.is(known.0)) {
            Some((name, ..)) if name.starts_with("iCE40") => (Family::Ice40, (*name).to_owned()),
            Some((name, ..)) => (Family::Ecp5, (*name).to_owned()),
            None if name.starts_with("xc7") => (Family::Xc7, name),
            None => {
                let known = LATTICE.iter().map(|known| known.0).chain(["xc7..."]);
                return Err(
                    part.unreadable("is not a part that pixseq knows", suggest(part, known))
                );
            }
        };
        let speed = match (speed, family) {
            (_, Family::Ice40) => String::new(),
            (Some(speed), _) => speed.word()?,
            (None, _) => {
                return Err(
                    part.unreadable("needs a speed grade", "add one, such as speed = \"6\"")
                );
            }
        };
        let lattice = LATTICE.iter().find(|known| known.0 == name).map(|known| known.2);
        let xc7 = XC7.iter().find(|known| name.starts_with(known.0)).map(|known| known.1);
        let ram = Ram {
            blocks: lattice.or(xc7).unwrap_or(FEWEST_XC7_RAMS),
            shapes: if family == Family::Ice40 { &SHAPES_4K } else { &SHAPES_18K },
        };
        Ok(Self { family, part: name, package: package.word()?, speed, ram })
    }

    /// The logic cells that nextpnr can use, if it is an iCE40.
    pub(crate) fn ice40_cells(&self) -> Option<u32> {
        (self.family == Family::Ice40).then(|| match &self.part {
            part if part.starts_with("iCE40UP") => 5280,
            part if part.ends_with("1K") => 1280,
            _ => 7680,
        })
    }

    /// About how many LUTs it has, if it is an ECP5: the thousands are in its name.
    pub(crate) fn ecp5_luts(&self) -> Option<u32> {
        let size = self.part.strip_prefix("LFE5")?.rsplit_once('-')?.1.strip_suffix('F')?;
        Some(1000 * size.parse::<u32>().ok()?)
    }

    /// The arguments that name it to nextpnr.
    pub(crate) fn nextpnr_arguments(&self) -> Vec<String> {
        let flag =
            LATTICE.iter().filter(|known| known.0 == self.part).map(|known| known.1.to_owned());
        let rest = match self.family {
            Family::Ecp5 => vec![
                format!("--package={}", self.package.to_ascii_uppercase()),
                format!("--speed={}", self.speed),
            ],
            _ => vec![format!("--package={}", self.package.to_ascii_lowercase())],
        };
        flag.chain(rest).collect()
    }
}
