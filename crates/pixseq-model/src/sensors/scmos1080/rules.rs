//! The limits that the paper states, and those that pixseq assumes of its own interface.

use pixseq_spec::sensors::scmos1080::pin::*;

use crate::{Needs, Rule};

/// Every rule that [`Scmos1080Monitor`](super::Scmos1080Monitor) checks.
pub const RULES: &[Rule] = &[
    PIXEL_CLOCK,
    SPI_IDLE,
    SPI_WORD,
    SPI_DATA,
    SPI_IN_FRAME,
    CONFIGURED,
    WINDOW,
    LINE,
    TRIGGER_WIDTH,
    SWEEP,
];

const ASSUMED: &str = "pixseq's assumption";

pub const PIXEL_CLOCK: Rule = Rule {
    name: "pixel_clock",
    demands: "The pixel clock, at four to a tick, is 282 MHz or less",
    source: "the paper, Table I",
    needs: Needs::all(&[Needs::CLOCK]),
};

pub const SPI_IDLE: Rule = Rule {
    name: "spi_idle",
    demands: "SPI_SCLK is still, at its idle level, when SPI_CS_N moves",
    source: ASSUMED,
    needs: Needs::all(&[SPI_CS_N, SPI_SCLK]),
};

pub const SPI_WORD: Rule = Rule {
    name: "spi_word",
    demands: "SPI_CS_N is low for exactly one word's clocks",
    source: ASSUMED,
    needs: Needs::all(&[SPI_CS_N, SPI_SCLK]),
};

pub const SPI_DATA: Rule = Rule {
    name: "spi_data",
    demands: "SPI_MOSI does not change in the tick of a sampling edge",
    source: ASSUMED,
    needs: Needs::all(&[SPI_CS_N, SPI_SCLK, SPI_MOSI]),
};

pub const SPI_IN_FRAME: Rule = Rule {
    name: "spi_in_frame",
    demands: "No write takes effect from a rise of EXT_TRIGGER until its last row has left the port",
    source: ASSUMED,
    needs: Needs::all(&[SPI_CS_N, SPI_SCLK, SPI_MOSI, EXT_TRIGGER]),
};

pub const CONFIGURED: Rule = Rule {
    name: "configured",
    demands: "When EXT_TRIGGER rises, every mapped register has been written since power-up, and \
              the external trigger is on",
    source: ASSUMED,
    needs: Needs::all(&[PWDN_N, SPI_CS_N, SPI_SCLK, SPI_MOSI, EXT_TRIGGER]),
};

pub const WINDOW: Rule = Rule {
    name: "window",
    demands: "The window lies on the array, and its first row and block are not after its last",
    source: "the paper, section II, for the size; pixseq's assumption for the order",
    needs: Needs::all(&[SPI_CS_N, SPI_SCLK, SPI_MOSI, EXT_TRIGGER]),
};

pub const LINE: Rule = Rule {
    name: "line",
    demands: "A line lasts at least 5.4 us, and at least 4 ticks more than its words",
    source: "the paper, section II, for 5.4 us; pixseq's assumption for the gap",
    needs: Needs::all(&[SPI_CS_N, SPI_SCLK, SPI_MOSI, EXT_TRIGGER]),
};

pub const TRIGGER_WIDTH: Rule = Rule {
    name: "trigger_width",
    demands: "EXT_TRIGGER is high for at least one line, and low for at least one",
    source: ASSUMED,
    needs: Needs::all(&[EXT_TRIGGER]),
};

pub const SWEEP: Rule = Rule {
    name: "sweep",
    demands: "A sweep that reads starts at least a line per row after the last that read, and a \
              rolling clear as long after the last clear",
    source: ASSUMED,
    needs: Needs::all(&[EXT_TRIGGER]),
};
