//! The FPGAs that a board can have.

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

/// The Lattice parts that have a PLL, and nextpnr's flag for each.
const LATTICE: [(&str, &str); 18] = [
    ("iCE40LP1K", "--lp1k"),
    ("iCE40LP4K", "--lp4k"),
    ("iCE40LP8K", "--lp8k"),
    ("iCE40HX1K", "--hx1k"),
    ("iCE40HX4K", "--hx4k"),
    ("iCE40HX8K", "--hx8k"),
    ("iCE40UP3K", "--up3k"),
    ("iCE40UP5K", "--up5k"),
    ("LFE5U-12F", "--12k"),
    ("LFE5U-25F", "--25k"),
    ("LFE5U-45F", "--45k"),
    ("LFE5U-85F", "--85k"),
    ("LFE5UM-25F", "--um-25k"),
    ("LFE5UM-45F", "--um-45k"),
    ("LFE5UM-85F", "--um-85k"),
    ("LFE5UM5G-25F", "--um5g-25k"),
    ("LFE5UM5G-45F", "--um5g-45k"),
    ("LFE5UM5G-85F", "--um5g-85k"),
];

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
}

impl Fpga {
    pub(crate) fn new(
        part: &Text,
        package: &Text,
        speed: Option<&Text>,
    ) -> Result<Self, Diagnostic> {
        let name = part.word()?.to_ascii_lowercase();
        let (family, name) = match LATTICE.iter().find(|known| part.is(known.0)) {
            Some((name, _)) if name.starts_with("iCE40") => (Family::Ice40, (*name).to_owned()),
            Some((name, _)) => (Family::Ecp5, (*name).to_owned()),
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
        Ok(Self { family, part: name, package: package.word()?, speed })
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
