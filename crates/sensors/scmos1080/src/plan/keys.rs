//! The keys that only the sCMOS has.

use pixseq_plan::timekeeping::level_trigger_key;
use pixseq_plan::{Key, Kind};

use super::{BLOCK_BITS, ROW_BITS, extras, notation};
use crate::facts::{
    ADC_BITS, BLOCK_COLUMNS, COLUMNS, DARK_CODE, Field, HIGH_GAIN, LOW_FULL_WELL, LOW_GAIN,
    REFERENCE, ROWS,
};

/// The key of each of [`Field::ALL`], its place in pixseq's own map, and its meaning.
pub(super) const FIELDS: [(&str, &str, &str); Field::ALL.len()] = [
    ("map.global_shutter", "0x01[0]", "The bit that is 1 for the global shutter"),
    ("map.external_trigger", "0x01[1]", "The bit that enables EXT_TRIGGER; always written as 1"),
    ("map.anti_bleed", "0x01[2]", "The bit that is 1 for anti-bleed"),
    ("map.fast_tx1", "0x01[3]", "The bit that is 1 for 300 ns edges on TX1"),
    ("map.first_row", "0x02[10:0]", "The bits of the window's first row"),
    ("map.last_row", "0x03[10:0]", "The bits of the window's last row"),
    ("map.first_block", "0x04[6:0]", "The bits of the window's first block of 16 columns"),
    ("map.last_block", "0x04[14:8]", "The bits of the window's last block"),
    ("map.line_clocks", "0x05[15:0]", "The bits of the line time, in pixel clock cycles"),
    (
        "map.reference",
        "0x01[5:4]",
        "The bits of column_input: 0 for pixels, 1 for dark, 2 for bright",
    ),
    ("map.high_gain_off", "0x01[6]", "The bit that is 1 to switch the high-gain channel off"),
    ("map.low_gain_off", "0x01[7]", "The bit that is 1 to switch the low-gain channel off"),
];

/// The same for the temperature, which is only read.
pub(super) const TEMPERATURE: (&str, &str, &str) =
    ("map.temperature", "0x06[9:0]", "The bits of the temperature sensor's code");

/// The keys that this sensor adds to the common ones, or replaces.
pub fn own_keys() -> Vec<Key> {
    let integer = |name, least, most: u32, default: u32, about| {
        Key::new(name, Kind::Integer(least, most.into()), default, about)
    };
    let ratio = |name, about| {
        Key::new(name, Kind::Number(1.0, 63.0), format!("{:.3}", HIGH_GAIN / LOW_GAIN), about)
    };
    let top_code = (1 << ADC_BITS) - 1;
    let mut keys = vec![
        level_trigger_key(),
        Key::new(
            "clock",
            Kind::Frequency,
            "70.5 MHz",
            "The sequencer's clock: a quarter of the pixel clock",
        ),
        Key::choice(
            "anti_bleed",
            &["on", "off"],
            "Whether the charge of the rows outside the window is dumped",
        ),
        Key::choice(
            "tx1_edges",
            &["normal", "fast"],
            "The edges of TX1: 500 ns if normal, 300 ns if fast",
        ),
        Key::capture_delay(15),
        integer("window.x", 0, COLUMNS - BLOCK_COLUMNS, 0, "First column, a multiple of 16"),
        integer(
            "window.width",
            BLOCK_COLUMNS.into(),
            COLUMNS,
            COLUMNS,
            "Number of columns, a multiple of 16",
        )
        .derived("to the edge of the array"),
        Key::new(
            "timing.t_line",
            Kind::Duration,
            "10 us",
            "The line time (minimum 5.4 us, section II)",
        )
        .derived("617 ticks, which is 17.5 us at 141 MHz, or what raw gains need"),
        integer("timing.extra_lines", 0, ROWS, 64, "Idle line times in each frame (assumed)")
            .derived("64 for 1080 rows, and in proportion for fewer"),
        integer("merge.high_offset", 0, top_code, DARK_CODE, "The high gain's code for no signal"),
        integer("merge.low_offset", 0, top_code, DARK_CODE, "The low gain's code for no signal"),
        ratio("merge.ratio", "The ratio of the high gain to the low gain"),
        integer(
            "merge.crossover",
            0,
            top_code,
            1900,
            "The high-gain code from which the low gain is used",
        ),
        integer("merge.black_level", 0, top_code, 256, "The merged code for no signal"),
        Key::new("spi.rate", Kind::Frequency, "10 MHz", "The highest frequency of SPI_SCLK"),
        integer("spi.mode", 0, 3, 0, "The SPI mode, which is 2 * CPOL + CPHA"),
        integer("spi.address_bits", 1, 16, 7, "Bits of an address"),
        integer("spi.data_bits", 1, 32, 16, "Bits of a register"),
        Key::choice(
            "spi.flag",
            &["before", "after"],
            "Whether the read flag comes before or after the address",
        ),
        integer("spi.read_level", 0, 1, 1, "The level of the read flag in a read"),
        Key::choice(
            "spi.first_bit",
            &["msb", "lsb"],
            "Which bit of the address, and of the data, is sent first",
        ),
        Key::choice(
            "spi.read_back",
            &["on", "off"],
            "Whether every register is read back; if one differs, no frame is taken",
        ),
    ];
    let pieces = Kind::Notation {
        takes: "ADDRESS[MSB:LSB], several with commas, or none",
        check: |text| notation::pieces(text).map(drop),
    };
    let key = |(name, place, about)| Key::new(name, pieces.clone(), place, about);
    keys.extend(extras::keys());
    keys.extend(FIELDS.into_iter().take(Field::Reference as usize).map(key));
    keys.extend(extras::map_keys().map(|it| key(it).derived("pixseq's own, with extras")));
    let constants = Kind::Notation {
        takes: "ADDRESS=VALUE, several with commas, or none",
        check: |text| notation::constants(text).map(drop),
    };
    keys.extend([
        integer(
            "map.row_origin",
            0,
            (1 << ROW_BITS) - ROWS,
            0,
            "The number that the sensor's registers give row 0",
        ),
        integer(
            "map.block_origin",
            0,
            (1 << BLOCK_BITS) - COLUMNS / BLOCK_COLUMNS,
            0,
            "The number that the sensor's registers give block 0",
        ),
        Key::new("map.constants", constants, "none", "Further registers and bits, written first"),
        Key::choice(
            "model.answers",
            &["yes", "no"],
            "Simulation only: whether the sensor answers at all",
        ),
        integer(
            "model.high_offset",
            0,
            top_code,
            DARK_CODE,
            "Simulation only: the high-gain offset of the simulated part",
        ),
        integer(
            "model.low_offset",
            0,
            top_code,
            DARK_CODE,
            "Simulation only: the low-gain offset of the simulated part",
        ),
        integer(
            "model.reference_level",
            0,
            LOW_FULL_WELL as u32,
            REFERENCE,
            "Simulation only: the bright level of the reference input, in electrons",
        ),
        ratio("model.ratio", "Simulation only: the gain ratio of the simulated part")
            .derived("the paper's ratio"),
    ]);
    // The player's ROM is made from these.
    let is_in_rom = |key: &Key| match key.name.split_once('.') {
        Some(("spi", name)) => !matches!(name, "rate" | "read_back"),
        Some((table, _)) => table == "map",
        None => false,
    };
    keys.into_iter().map(|key| if is_in_rom(&key) { key.built_in() } else { key }).collect()
}
