//! The KLI-2113's supplies, outputs and power sequence.

use pixseq_spec::wiring::Kind::{Bias, Ground, Open, Supply, TieOff, Video as Lane};
use pixseq_spec::wiring::{
    Connection, Contradiction, OUR_ADVICE, Package, Rating, Video, Wiring, command_shutdown, fact,
    hold_power_good_low, lower_power_good,
};

const BIASES: &str = "Tables 7 and 8";
const TWELVE_VOLTS: Rating = Rating::volts(11.5, 12.0, 12.5).damaged_above(16.0);
/// An output's DC level.
const VIDEO: Rating = Rating::volts(6.0, 7.0, 9.0).damaged_above(16.0);
const OUTPUTS: &str = "Tables 4, 5 and 7";

#[rustfmt::skip]
fn connections() -> Vec<Connection> { vec![
    Connection::new(Supply, &[("VDD", "26")], BIASES, "The output amplifiers.").at(TWELVE_VOLTS),
    Connection::new(Ground, &[("SUB", "2 7 24 27")], "Tables 4 and 8", "The substrate. Connect all four to ground."),
    Connection::new(Bias, &[("RD", "3")], BIASES, "The reset drain, which sets the outputs' reset level.").at(TWELVE_VOLTS),
    Connection::new(Bias, &[("LS", "9")], BIASES, "The light shield, and the drain behind the LOG gates.").at(TWELVE_VOLTS),
    Connection::new(Lane(0), &[("VIDR", "1")], OUTPUTS, "Red.").at(VIDEO),
    Connection::new(Lane(1), &[("VIDG", "28")], OUTPUTS, "Green.").at(VIDEO),
    Connection::new(Lane(2), &[("VIDB", "25")], OUTPUTS, "Blue.").at(VIDEO),
    Connection::new(TieOff, &[("IG", "10"), ("ID", "19")], BIASES, "A test input. Connect to 12 V, and not to ground.")
        .at(Rating::about_volts(12.0).damaged_above(16.0)),
    Connection::new(Open, &[("N/C", "8 12 16 17 20 21 23")], "Table 4", "Leave open."),
]}

#[rustfmt::skip]
pub(super) fn wiring() -> Wiring { Wiring {
    package: Some(Package::new("ceramic DIP", 28, "Table 4")),
    notes: vec![
        fact("Table 8", "Five pins need 12 V: VDD, RD, LS, IG and ID."),
        fact("Tables 5 and 9", "Every clock needs a driver, with a high of 5 V and a low within 0.1 V of ground. A phase of the shift register is 500 pF, and a transfer gate 400 pF."),
        fact("Table 7", "Never short an output to ground: that can destroy its amplifier. No pin may go more than 0.5 V below SUB, so keep the clocks from ringing."),
        fact("Figure 7", "The pins have little protection against static discharge."),
        fact(OUR_ADVICE, "No order is given for the supplies. The steps below clock the sensor only while it is biased."),
    ],
    signal_notes: vec![
        ("PHI2S".into(), fact("Pixel summing", "With `mode = \"full\"` it is the same as PHI2, and the two may share a driver.")),
        ("LOGR".into(), fact("Table 9", "Without exposure control a LOG pin may be grounded instead, but then the core cannot empty its photodiodes between frames.")),
    ],
    connections: connections(),
    video: Some(Video {
        polarity: fact("Charge transport, Table 5", "Each pixel's electrons pull the output down from its reset level, by 2 V at saturation. Take off the DC level, and give each ADC lane the level held by `adc_clamp` minus that held by `adc_sample`, so that codes rise with light. An AD9826 in CDS mode does that by itself."),
        load: fact("Tables 5, 7 and 8, Figure 8", "Each output must have a current sink of 6 mA (4 to 8). More than 10 mA or 15 pF is past its absolute maximum, and its 75 MHz holds at 10 pF, so put a buffer at the pin. In Figure 8's circuit, keep R2 at 75 ohms or more."),
    }),
    power_up: vec![
        hold_power_good_low(),
        fact("Tables 7 and 8", "Check that SUB is grounded, and that each output has its current sink and no short."),
        fact(OUR_ADVICE, "Bring up the 12 V of VDD, RD, LS, IG and ID together."),
        fact(OUR_ADVICE, "Bring up the 5 V of the clock drivers."),
        fact(OUR_ADVICE, "Raise `power_good`. The core empties the photodiodes and the shift register before the first exposure."),
    ],
    power_down: vec![
        command_shutdown(),
        lower_power_good(),
        fact(OUR_ADVICE, "Turn off the clock drivers' 5 V."),
        fact(OUR_ADVICE, "Turn off the 12 V."),
        fact(OUR_ADVICE, "Turn off the FPGA last, since an inverting driver goes high when its input goes low."),
    ],
    contradictions: vec![
        Contradiction::new(
            "The nominal pixel",
            "Table 10 gives 50 ns. Its nominal line of 1.066 ms, and Table 5's 2 MHz, both need 500 ns.",
            "500 ns. The least is 50 ns.",
        ),
        Contradiction::new(
            "The clocks' edges",
            "Table 10 has a typical rise of 30 ns, which is longer than half of its shortest pixel, and than its shortest PHIR of 9 ns.",
            "30 ns suits 2 MHz. Faster pixels need faster drivers.",
        ),
        Contradiction::new(
            "20 MHz",
            "Table 1 offers it as a data rate. Table 7 makes it an absolute maximum, and warns of worse charge transfer above 2 MHz.",
            "20 MHz is allowed, and nothing above it.",
        ),
        Contradiction::new(
            "The LOG pins",
            "Table 4 has three. Table 9 gives levels for two, LOG1 and LOG2.",
            "The levels hold for all three.",
        ),
        Contradiction::new(
            "The arrays' spacing",
            "Table 1 gives 112 mm, and also 8 lines of 14 um.",
            "112 um.",
        ),
        Contradiction::new(
            "Lag and non-uniformity",
            "The features list has no lag, and Table 1 has 0.6 %. Table 1's non-uniformity is 5 %, and Table 5's is 7 % for the current colour part.",
            "Table 5's figures.",
        ),
    ],
}}
