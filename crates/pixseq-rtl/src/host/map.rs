//! The register map as data, for headers, manuals and test benches.

use anyhow::Result;
use pixseq_plan::{Plan, Table};
use serde::Serialize;

use super::bank::Bank;

/// How a register behaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Access {
    /// Writes are ignored.
    Read,
    /// Writing 1 to a bit gives a command. Reads as 0.
    Pulse,
    /// A write takes effect at once.
    Live,
    /// A write takes effect at a commit. A read gives what was written.
    Shadowed,
    /// Each write adds a word to a list. Reads as 0.
    Queue,
}

/// Where a field of a read-only register gets its value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Source {
    /// From a port of its bank. Every field of the other kinds of register has this too.
    Port,
    /// It is always its reset value.
    Constant,
    /// The same, for four ASCII characters. The Verilog shows them in hex.
    Identity,
    /// It is always the plan's setting of the same name.
    Planned,
    /// It is a flag: the last commit brought a setting within its limits.
    Bounds {
        /// The setting's name.
        setting: String,
        /// Its minimum.
        least: u64,
        /// Its maximum, if that is less than the register holds.
        most: Option<u64>,
    },
    /// It is a flag that the readout sets when it enforces a limit, and that a commit clears.
    Limit,
}

/// Some bits of a [`Register`].
#[derive(Clone, Debug, Serialize)]
pub struct Field {
    /// Its name, which is unique in the map.
    pub name: String,
    /// The lowest bit.
    pub lsb: usize,
    /// Width. A field of more than 32 bits goes on in the next word.
    pub bits: usize,
    /// The value after reset.
    pub reset: u64,
    /// What it means.
    pub about: String,
    /// Where its value comes from.
    #[serde(skip)]
    pub source: Source,
}

impl Field {
    /// A mask of its bits in its register.
    pub fn mask(&self) -> u64 {
        (u64::MAX >> (64 - self.bits)) << self.lsb
    }
}

/// A 32-bit word, or two for a wide setting with its low word first.
#[derive(Clone, Debug, Serialize)]
pub struct Register {
    /// Its name, which is unique in the map.
    pub name: String,
    /// Byte address.
    pub address: u32,
    /// How it behaves.
    pub access: Access,
    /// Its fields. Other bits read as 0.
    pub fields: Vec<Field>,
}

impl Register {
    /// The address of each word, and its value when the register holds `value`.
    pub fn words(&self, value: u64) -> impl Iterator<Item = (u32, u32)> + use<> {
        let top = self.fields.iter().map(|field| field.lsb + field.bits).max().unwrap_or(0);
        let address = self.address;
        (0..top.div_ceil(32) as u32)
            .map(move |word| (address + 4 * word, (value >> (32 * word)) as u32))
    }

    /// The value after reset.
    pub fn reset(&self) -> u64 {
        self.fields.iter().map(|field| field.reset << field.lsb).sum()
    }
}

/// All registers of a sequencer, in order of address.
#[derive(Clone, Debug, Serialize)]
pub struct RegisterMap {
    /// Rises when a register is added. Existing ones never move.
    pub version: u32,
    /// Any warning about the sensor that a user of these registers should read.
    pub caveat: Option<String>,
    /// The registers.
    pub registers: Vec<Register>,
}

impl RegisterMap {
    /// The newest version.
    pub const VERSION: u32 = 4;
    /// The version that only a core with a real ADC had. Later ones have [`Self::OPTIONS`].
    pub const ADC_VERSION: u32 = 3;
    /// The address of the register that tells which optional hardware a core has.
    pub const OPTIONS: u32 = 0x02c;
    /// In that register: the core drives a real ADC.
    pub const REAL_ADC: u32 = 1 << 15;
    /// The address of the register that names that ADC.
    pub const ADC_PART: u32 = 0x200;

    pub(crate) fn new(plan: &Plan, banks: &[Bank]) -> Self {
        let mut registers: Vec<_> = banks.iter().flat_map(Bank::registers).cloned().collect();
        registers.sort_by_key(|register| register.address);
        let caveat = plan.sensor.caveat.clone().filter(|_| !plan.sensor_registers.is_empty());
        Self { version: Self::VERSION, caveat, registers }
    }

    /// The part of this map that a core with an earlier `version` has, if there is such a version.
    pub fn as_of(mut self, version: u32) -> Option<Self> {
        /// The registers and fields that each version added.
        const ADDED: [(u32, &[&str]); 2] = [
            (2, &["shutdown", "limits", "off", "limited"]),
            (4, &["lost_frames", "options", "table_checksum", "shift_x", "shift_y"]),
        ];
        let exists =
            |name: &str| ADDED.iter().all(|(since, new)| *since <= version || !new.contains(&name));
        self.registers.retain(|register| exists(&register.name));
        for register in &mut self.registers {
            register.fields.retain(|field| exists(&field.name));
        }
        (1..=Self::VERSION).contains(&version).then_some(Self { version, ..self })
    }

    /// The fields to write, in order, to make `plan` ready for a commit: its settings, and its table
    /// if it has one. The settings are first, since they withdraw a commit that is still pending.
    pub fn settings<'a>(&'a self, plan: &'a Plan) -> Result<Vec<(&'a str, u64)>> {
        let mut fields = Vec::new();
        for register in self.shadowed() {
            fields.push((&register.name[..], plan.setting(&register.name)?));
        }
        if !plan.tables.is_empty() {
            fields.extend(Self::table(&plan.tables));
        }
        Ok(fields)
    }

    /// The registers that hold settings.
    pub fn shadowed(&self) -> impl Iterator<Item = &Register> {
        self.registers.iter().filter(|register| register.access == Access::Shadowed)
    }

    /// The fields to write, in order, to load `tables` beside those in use.
    pub fn table(tables: &[Table]) -> Vec<(&str, u64)> {
        let words = tables
            .iter()
            .flat_map(|table| table.words.iter().map(|&word| (&*table.queue, word.into())));
        [("table_begin", 1)].into_iter().chain(words).chain([("table_done", 1)]).collect()
    }

    /// The address and word of each write that sets `fields`, and zeroes the rest of their registers.
    pub fn writes(&self, fields: &[(&str, u64)]) -> Option<Vec<(u32, u32)>> {
        let mut writes = Vec::new();
        for &(name, value) in fields {
            let (register, field) = self.field(name)?;
            writes.extend(register.words(value << field.lsb));
        }
        Some(writes)
    }

    /// The field called `name`, and the register that it is in.
    pub fn field(&self, name: &str) -> Option<(&Register, &Field)> {
        self.registers.iter().find_map(|register| {
            Some((register, register.fields.iter().find(|field| field.name == name)?))
        })
    }
}
