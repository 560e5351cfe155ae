//! The sensor's registers, from the map in the configuration.

use std::collections::BTreeSet;

use pixseq_plan::Rounding;
use pixseq_plan::{Config, Missing, Refusal};

use super::keys::{FIELDS, TEMPERATURE};
use super::{TEMPERATURE_BITS, notation};
use crate::facts::{Field, Interface, Piece, SpiFormat, places};

/// The most registers that the core writes.
pub const MOST_REGISTERS: usize = 128;
const CONSTANTS: &str = "map.constants";

/// One of the sensor's registers.
#[derive(Clone, Debug)]
pub struct Entry {
    /// Its address.
    pub address: u32,
    /// The bits that no setting changes.
    pub constant: u32,
    /// The bits that settings change: each as its place in the register, a field, and a bit of that field.
    pub bits: Vec<(u32, Field, u32)>,
}

/// What the core writes over SPI.
#[derive(Clone, Debug)]
pub struct Table {
    /// The format and the map.
    pub interface: Interface,
    /// In the order of writing: the constants as they were given, then the rest by address.
    pub entries: Vec<Entry>,
    /// The registers that hold the temperature. They are read after the others, and never written.
    pub readings: Vec<u32>,
}

/// The text of `key`, as `parse` understands it.
fn parsed<T>(
    config: &Config,
    key: &str,
    parse: fn(&str) -> Result<T, String>,
) -> Result<T, Missing> {
    parse(config.text(key)?).map_err(|_| Missing::new("check of the notation of", key))
}

fn constants(config: &Config) -> Result<Vec<(u32, u32)>, Missing> {
    parsed(config, CONSTANTS, notation::constants)
}

fn interface(config: &Config) -> Result<Interface, Missing> {
    let number = |key| config.integer(key).map(|number| number as u32);
    let pieces = |key| match config.has_value(key)? {
        true => parsed(config, key, notation::pieces),
        false => Ok(Vec::new()),
    };
    let mut fields = FIELDS.map(|_| Vec::new());
    for (field, (key, ..)) in fields.iter_mut().zip(FIELDS) {
        *field = pieces(key)?;
    }
    Ok(Interface {
        spi: SpiFormat {
            mode: number("spi.mode")?,
            address_bits: number("spi.address_bits")?,
            data_bits: number("spi.data_bits")?,
            flag_first: config.is("spi.flag", "before")?,
            read_level: number("spi.read_level")? == 1,
            lsb_first: config.is("spi.first_bit", "lsb")?,
        },
        fields,
        temperature: pieces(TEMPERATURE.0)?,
        row_origin: number("map.row_origin")?,
        block_origin: number("map.block_origin")?,
    })
}

/// The registers that `pieces` lie in, by address.
fn addresses<'a>(pieces: impl IntoIterator<Item = &'a Piece>) -> Vec<u32> {
    Vec::from_iter(BTreeSet::from_iter(pieces.into_iter().map(|piece| piece.address)))
}

impl Table {
    /// The table of a configuration that has been planned.
    pub fn of(config: &Config) -> Result<Self, Missing> {
        let interface = interface(config)?;
        let readings = addresses(&interface.temperature);
        let mut addresses = addresses(interface.fields.iter().flatten());
        let mut registers = constants(config)?;
        addresses.retain(|address| registers.iter().all(|(other, _)| other != address));
        registers.extend(addresses.into_iter().map(|address| (address, 0)));

        let bits_at = |address| {
            let of_field = |field| {
                places(interface.pieces(field))
                    .zip(0..)
                    .filter(move |(place, _)| place.0 == address)
                    .map(move |(place, from)| (place.1, field, from))
            };
            Field::ALL.into_iter().flat_map(of_field).collect()
        };
        let entries = registers.into_iter().map(|(address, constant)| Entry {
            address,
            constant,
            bits: bits_at(address),
        });
        Ok(Self { entries: entries.collect(), readings, interface })
    }

    /// The SPI words in one run through the table.
    pub fn word_count(&self) -> usize {
        self.entries.len() + self.readings.len()
    }

    /// The address and value of each register, for the `values` of [`Field::ALL`].
    pub(super) fn words(&self, values: &[u32; Field::ALL.len()]) -> Vec<(u32, u32)> {
        let word = |entry: &Entry| {
            let bits = entry
                .bits
                .iter()
                .map(|&(bit, field, from)| (values[field as usize] >> from & 1) << bit);
            (entry.address, entry.constant | bits.sum::<u32>())
        };
        self.entries.iter().map(word).collect()
    }

    /// Refuses a map that does not fit the SPI word, uses a bit twice or has no room for `values`.
    pub(super) fn checked(
        rounding: &mut Rounding<'_>,
        values: &[u32; Field::ALL.len()],
    ) -> Result<Self, Refusal> {
        let config = rounding.config;
        let (interface, constants) = (interface(config)?, constants(config)?);
        if constants.len() > MOST_REGISTERS {
            return Err(too_many(config, constants.len()));
        }
        for (index, &(address, value)) in constants.iter().enumerate() {
            check_fit(
                rounding,
                &interface.spi,
                CONSTANTS,
                address,
                u32::BITS - value.leading_zeros(),
            );
            if constants[..index].iter().any(|(other, _)| *other == address) {
                let message = format!("{CONSTANTS} sets register {address:#04x} twice");
                rounding.refuse(CONSTANTS, message, "keep one of the two".to_owned());
            }
        }
        let fields = interface.fields.iter().zip(FIELDS).zip(values);
        for ((pieces, (key, ..)), value) in
            fields.chain([((&interface.temperature, TEMPERATURE), &0)])
        {
            let bits: u64 = pieces.iter().map(|piece| u64::from(piece.bits)).sum();
            let (most, fix) = match key == TEMPERATURE.0 {
                true => (TEMPERATURE_BITS as u64, "leave the lowest bits out".to_owned()),
                false => (u32::BITS.into(), format!("leave the top bits to {CONSTANTS}")),
            };
            if bits > most {
                let message = format!("{key} has {bits} bits, more than the limit of {most}");
                rounding.refuse(key, message, fix);
                continue;
            }
            if bits > 0 && u64::from(*value) >> bits != 0 {
                let message = format!("{key} has {bits} bits, which cannot hold {value}");
                rounding.refuse(key, message, "check it against the vendor's map".to_owned());
            }
            for &Piece { address, lsb, bits } in pieces {
                check_fit(rounding, &interface.spi, key, address, lsb + bits);
            }
        }
        rounding.checkpoint()?;

        let table = Self::of(config)?;
        table.entries.iter().for_each(|entry| check_overlap(rounding, entry));
        if let Some(entry) = table.entries.iter().find(|it| table.readings.contains(&it.address)) {
            let (key, address) = (TEMPERATURE.0, entry.address);
            let message =
                format!("{key} lies in register {address:#04x}, which the map also writes");
            rounding.refuse(key, message, "move it, or set it to \"none\"".to_owned());
        }
        rounding.checkpoint()?;
        match table.word_count() {
            _ if table.entries.is_empty() => {
                let message = "the map has no register, so there is nothing to write".to_owned();
                Err(config.limit(CONSTANTS, message, "give at least one".to_owned()).into())
            }
            1..=MOST_REGISTERS => Ok(table),
            count => Err(too_many(config, count)),
        }
    }
}

fn too_many(config: &Config, count: usize) -> Refusal {
    let message = format!("the map has {count} registers, more than the limit of {MOST_REGISTERS}");
    config
        .limit(CONSTANTS, message, "leave out those that keep their reset values".to_owned())
        .into()
}

/// Refuses an `address`, or a register of so many `bits`, that the SPI word cannot carry.
fn check_fit(rounding: &mut Rounding<'_>, spi: &SpiFormat, key: &str, address: u32, bits: u32) {
    let (limit, has, needs) = match u32::BITS - address.leading_zeros() {
        needs if needs > spi.address_bits => ("spi.address_bits", spi.address_bits, needs),
        _ if bits > spi.data_bits => ("spi.data_bits", spi.data_bits, bits),
        _ => return,
    };
    let message =
        format!("{key} needs {needs} bits for register {address:#04x}, but {limit} = {has}");
    rounding.refuse(key, message, format!("correct {key} or {limit}"));
}

fn check_overlap(rounding: &mut Rounding<'_>, entry: &Entry) {
    let key = |field: Field| FIELDS[field as usize].0;
    let clash = entry.bits.iter().enumerate().find_map(|(index, &(bit, field, _))| {
        let other =
            entry.bits[..index].iter().find(|other| other.0 == bit).map(|other| key(other.1));
        Some((bit, key(field), other.or((entry.constant >> bit & 1 != 0).then_some(CONSTANTS))?))
    });
    if let Some((bit, key, other)) = clash {
        let message =
            format!("{key} and {other} both use bit {bit} of register {:#04x}", entry.address);
        rounding.refuse(key, message, "move one of them, or set it to \"none\"".to_owned());
    }
}
