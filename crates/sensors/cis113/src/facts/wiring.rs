//! The CIS113's supplies, biases, outputs and power sequence.

use pixseq_spec::wiring::Kind::{Bias, Ground, Open, Optional, Supply, TieOff, Video as Lane};
use pixseq_spec::wiring::{
    Connection, Contradiction, OUR_ADVICE, Package, Rating, Video, Wiring, command_shutdown, fact,
    hold_power_good_low, lower_power_good,
};

const SUPPLIES: &str = "Tables 7 and 13";
const VANA: Rating = Rating::volts(3.15, 3.45, 3.6).damaged_above(4.3);
const PIXEL_SUPPLY: Rating = Rating::volts(2.0, 2.9, 3.0).damaged_above(4.3);

#[rustfmt::skip]
fn connections() -> Vec<Connection> { vec![
    Connection::new(Supply, &[("VDIG_L", "A10"), ("VDIG_R", "A1")], SUPPLIES,
        "Address decoders. The two are joined on the chip: feed both from one supply.")
        .at(Rating::volts(1.65, 1.8, 1.98).damaged_above(2.2)),
    Connection::new(Supply, &[("VANA_L", "E6"), ("VANA_R", "E5")], SUPPLIES,
        "Read circuits. The two are joined on the chip: feed both from one supply.").at(VANA),
    Connection::new(Supply, &[("VANA_OUT_L", "D6"), ("VANA_OUT_M", "F8"), ("VANA_OUT_R", "D5")], SUPPLIES,
        "Output buffers. Feed all three from one supply, well filtered from VANA if they share a regulator.").at(VANA),
    Connection::new(Supply, &[("VRESET", "E3")], SUPPLIES, "The high level of the pixels' select and reset gates.")
        .at(Rating::volts(2.0, 3.45, 3.6).damaged_above(4.3)),
    Connection::new(Supply, &[("VDDTRA", "E8")], SUPPLIES,
        "The high level of the transfer gates. Lag depends on it, so regulate it closely.")
        .at(Rating::volts(2.4, 3.45, 3.6).damaged_above(4.3)),
    Connection::new(Supply, &[("VREFR", "G3")], SUPPLIES,
        "The pixels' reset level. Keep it below VRESET. For `mode = \"transfer\"`, let `vrefr_sel` switch it to a second level.").at(PIXEL_SUPPLY),
    Connection::new(Supply, &[("VPIX", "G8")], SUPPLIES, "The pixels' source followers. Give it the quietest supply.").at(PIXEL_SUPPLY),
    Connection::new(Ground, &[
        ("DGND_L", "B10"), ("DGND_R", "B1"), ("AGND_L", "D7"), ("AGND_R", "E4"),
        ("AGND_OUT_L", "E7"), ("AGND_OUT_M", "F3"), ("AGND_OUT_R", "D4"), ("ASUB", "H8"),
    ], "Tables 11 and 13", "Connect to ground."),

    Connection::new(Bias, &[("IPIX", "H3")], "Table 8", "Source this current into the pin. Each column is pulled down by a third of it.")
        .at(Rating::microamps(1.0, 80.0, 100.0)),
    Connection::new(Bias, &[("IREAD", "J3")], "Table 8", "Source this current into the pin. It biases the read circuits.")
        .at(Rating::microamps(8.0, 40.0, 100.0)),
    Connection::new(Bias, &[("IOUTPUT", "D3")], "Table 8", "Source this current into the pin. With more, the outputs settle sooner.")
        .at(Rating::microamps(8.0, 24.0, 150.0)),

    Connection::new(Lane(0), &[("IMAGEREF[0]", "F6"), ("IMAGESIG[0]", "F7")], "Table 11", "Columns 0 to 239."),
    Connection::new(Lane(1), &[("IMAGEREF[1]", "G6"), ("IMAGESIG[1]", "G7")], "Table 11", "Columns 240 to 479."),
    Connection::new(Lane(2), &[("IMAGEREF[2]", "H6"), ("IMAGESIG[2]", "H7")], "Table 11", "Columns 480 to 719."),
    Connection::new(Lane(3), &[("IMAGEREF[3]", "J6"), ("IMAGESIG[3]", "J7")], "Table 11", "Columns 720 to 959."),
    Connection::new(Lane(4), &[("IMAGEREF[4]", "J4"), ("IMAGESIG[4]", "J5")], "Table 11", "Columns 960 to 1199."),
    Connection::new(Lane(5), &[("IMAGEREF[5]", "H4"), ("IMAGESIG[5]", "H5")], "Table 11", "Columns 1200 to 1439."),
    Connection::new(Lane(6), &[("IMAGEREF[6]", "G4"), ("IMAGESIG[6]", "G5")], "Table 11", "Columns 1440 to 1679."),
    Connection::new(Lane(7), &[("IMAGEREF[7]", "F4"), ("IMAGESIG[7]", "F5")], "Table 11", "Columns 1680 to 1919."),

    Connection::new(TieOff, &[
        ("TEST_ENABLE", "H9"), ("TEST_IN1", "D2"), ("TEST_IN2", "E2"), ("TEST_IN3", "F2"), ("ATEST1", "J9"), ("ATEST2", "J8"),
    ], "Table 11", "For the factory. Connect to ground."),
    Connection::new(Open, &[("TEST_DIGITAL_OUT", "H2")], "Table 11", "For the factory. Leave open."),
    Connection::new(Optional, &[("TEMP_1", "G2"), ("TEMP_2", "J2")], "Temperature sensor",
        "One end of a PT100 in the package: 100 ohms at 0 °C, and 0.385 % more for each degree. The core does not read it."),
]}

#[rustfmt::skip]
pub(super) fn wiring() -> Wiring { Wiring {
    package: Some(Package::new("ceramic PGA", 76, "Table 11")),
    notes: vec![
        fact("Tables 12 and 13", "The ROW and COL inputs belong to VDIG, at 1.8 V, and 3.3 V on one is past its absolute maximum. The other inputs belong to VANA, at 3.45 V."),
        fact("Operating conditions, Table 13", "There is no image without the three bias currents. Current sources are best, though a resistor from VANA may do. Keep these pins between 0 and 3.6 V."),
        fact("Operating conditions", "VRESET, VDDTRA, VREFR and VPIX are meant to be tuned, so make them adjustable."),
        fact("Overall floorplan", "Thinning mirrors the die, so the pins that end in L serve its right half. They serve columns 0 to 959."),
        fact("Global shutter", "With `mode = \"global\"` PIX_SHR is not pulsed, so IMAGEREF holds no reset level. For that mode, measure IMAGESIG against a fixed level."),
        fact("Table 7", "Heat or cool it by no more than 5 K a minute, and keep it dry when cold."),
    ],
    signal_notes: vec![
        ("CHIP_RST".into(), fact("Table 12", "Drive it as the other control inputs: 1.8 V is too little for a high.")),
    ],
    connections: connections(),
    video: Some(Video {
        polarity: fact("Table 12, power-up step 11", "Light pulls IMAGESIG down, from about 3.1 V to about 1.3 V, while IMAGEREF stays near 3.1 V. Give each ADC lane IMAGEREF minus IMAGESIG, so that codes rise with light."),
        load: fact("Table 12, Figure 23", "Each output may drive 10 pF at 2 Mpixel/s. Put a buffer beside the socket, or lengthen `timing.t_data`."),
    }),
    power_up: vec![
        hold_power_good_low(),
        fact("the datasheet's step 1", "Keep IPIX, IREAD and IOUTPUT at no current."),
        fact("the datasheet's step 2", "Bring up VDIG, VANA, VANA_OUT, VPIX, VREFR, VRESET and VDDTRA, in any order."),
        fact("the datasheet's step 3", "Turn on IPIX, IREAD and IOUTPUT."),
        fact("the datasheet's steps 4 to 7", "Raise `power_good`. The core raises CHIP_ENABLE, waits 200 us, raises CHIP_RST and clears the array."),
    ],
    power_down: vec![
        command_shutdown(),
        lower_power_good(),
        fact("the datasheet's step 13", "Every input is now low. After a commanded shutdown CHIP_ENABLE was the last to fall; otherwise all fell together, which does no harm."),
        fact("the datasheet's step 14", "Turn off IPIX, IREAD and IOUTPUT."),
        fact("the datasheet's step 15", "Take the supplies to ground, in any order."),
        fact(OUR_ADVICE, "Turn off the FPGA last."),
    ],
    contradictions: vec![
        Contradiction::new(
            "CHIP_RST",
            "Table 11 has it tied to VDIG if unused, which is 1.8 V. Table 12 counts it among the VANA inputs, whose high starts at 2.415 V, and power-up step 1 wants it low.",
            "The core drives it, at VANA's level. Do not tie it.",
        ),
        Contradiction::new(
            "The control inputs' limit",
            "Table 13 has one limit for digital inputs, VDIG + 0.5 V, which is 2.3 V. Table 12 asks for at least 2.415 V on a control input.",
            "Table 13's limit is for the address inputs. Keep the others below VANA + 0.3 V.",
        ),
        Contradiction::new(
            "The order of a shutdown",
            "Steps 13 to 15 may come in any order, yet no input may ever be more than 0.5 V above its supply.",
            "Inputs fall before supplies.",
        ),
        Contradiction::new(
            "PIX_LOAD_BUF",
            "Table 11 and the power-up steps have this name. Most of the text has PIX_BUF_LOAD.",
            "They are one pin.",
        ),
        Contradiction::new("VDDTRA", "Tables 7 and 11 have this name. Table 13 has VTRA.", "They are one pin."),
        Contradiction::new(
            "The outputs' load",
            "Table 12 allows 10 pF at full rate. The lightest load of Figure 23, which shows settling, is 22 pF.",
            "10 pF.",
        ),
        Contradiction::new(
            "Columns in a 10 us row",
            "Odd-even sampling allows 20 for each output. Read timing asks for fewer than 20.",
            "`pixseq check` works the rate out from the timing.",
        ),
    ],
}}
