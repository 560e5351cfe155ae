//! The CIS115's supplies, biases, outputs and power sequence.

use pixseq_spec::wiring::Kind::{Bias, Ground, Open, Optional, Supply, TieOff, Video as Lane};
use pixseq_spec::wiring::{
    Connection, Contradiction, OUR_ADVICE, Package, Rating, Video, Wiring, command_shutdown, fact,
    hold_power_good_low, lower_power_good,
};

const SUPPLIES: &str = "Tables 5 and 14";
const ANALOGUE_SUPPLY: Rating = Rating::volts(3.15, 3.3, 3.45).damaged_above(4.2);

#[rustfmt::skip]
fn connections() -> Vec<Connection> { vec![
    Connection::new(Supply, &[("VDIG_CS", "57"), ("VDIG_RS", "95")], SUPPLIES,
        "Address decoders and inputs. One supply may feed both, well filtered from VANA if they share a regulator.")
        .at(Rating::volts(3.0, 3.3, 3.6).damaged_above(4.2)),
    Connection::new(Supply, &[("VANA_RD_1", "67"), ("VANA_RD_2", "46")], SUPPLIES,
        "Read circuits. The two are joined on the chip: feed both from one supply.").at(ANALOGUE_SUPPLY),
    Connection::new(Supply, &[("VANA_OP_1", "61"), ("VANA_OP_2", "52")], SUPPLIES,
        "Output buffers. May share the supply of the read circuits.").at(ANALOGUE_SUPPLY),
    Connection::new(Supply, &[("VRESET", "93")], SUPPLIES,
        "The high level of the pixels' select and reset gates. 3.3 V is too little.")
        .at(Rating::volts(3.4, 3.6, 3.8).damaged_above(4.2)),
    Connection::new(Supply, &[("VTRA", "91")], SUPPLIES,
        "The high level of the transfer gates. Lag depends on it, so regulate it closely.").at(ANALOGUE_SUPPLY),
    Connection::new(Supply, &[("VREFR_1", "65"), ("VREFR_2", "47")], SUPPLIES,
        "The pixels' reset level, joined on the chip. Keep it below VRESET. For `mode = \"transfer\"`, let `vrefr_sel` switch it to a second level.")
        .at(Rating::volts(2.8, 2.9, 3.0).damaged_above(4.2)),
    Connection::new(Supply, &[("VPIX_1", "70"), ("VPIX_2", "44")], SUPPLIES,
        "The pixels' source followers, joined on the chip. Give them a quiet supply.").at(ANALOGUE_SUPPLY),
    Connection::new(Ground, &[
        ("DGND", "92"), ("DGND_CS", "56"), ("DGND_RS", "94"), ("AGND_RD_1", "66"), ("AGND_RD_2", "45"),
        ("AGND_OP_1", "60"), ("AGND_OP_2", "51"), ("ASUB_1", "64"), ("ASUB_2", "48"),
    ], "Tables 12 and 14", "Connect to ground."),

    Connection::new(Bias, &[("IPIX", "69")], "Table 6", "Source this current into the pin. Each column is pulled down by a third of it.")
        .at(Rating::microamps(4.0, 8.0, 30.0)),
    Connection::new(Bias, &[("IREAD", "68")], "Tables 1 and 6",
        "Source this current into the pin. It biases the read circuits and the outputs, which need 100 uA at 10 Mpixel/s.")
        .at(Rating::microamps(16.0, 60.0, 100.0)),

    Connection::new(Lane(0), &[("IMAGEREF[1]", "62"), ("IMAGESIG[1]", "63")], "Tables 10 and 12", "Columns 0 to 375, and the temperature sensor."),
    Connection::new(Lane(1), &[("IMAGEREF[2]", "58"), ("IMAGESIG[2]", "59")], "Tables 10 and 12", "Columns 376 to 751."),
    Connection::new(Lane(2), &[("IMAGEREF[3]", "53"), ("IMAGESIG[3]", "55")], "Tables 10 and 12", "Columns 752 to 1127."),
    Connection::new(Lane(3), &[("IMAGEREF[4]", "49"), ("IMAGESIG[4]", "50")], "Tables 10 and 12", "Columns 1128 to 1503."),

    Connection::new(TieOff, &[("ATEST2", "76")], "Table 9, power-up step 1",
        "A test input. Connect to ground, unless `mode = \"test\"` needs a level of 0 to 3.3 V on it. It must be at ground while the supplies are off."),
    Connection::new(Optional, &[("ATEST1", "77")], "Tables 8 and 9",
        "A test output, which shows a bias in `mode = \"test\"`. Bring it to a test point, and do not ground it."),
    Connection::new(Open, &[
        ("Not used", "1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34 35 38 39 40 41 42 43 108 109 139 140"),
        ("No connection", "36 37 54 71 72 110 111 112 113 114 115 116 117 118 119 120 121 122 123 124 125 126 127 128 129 130 131 132 133 134 135 136 137 138"),
    ], "Table 12", "Leave open."),
]}

#[rustfmt::skip]
pub(super) fn wiring() -> Wiring { Wiring {
    package: Some(Package::new("ceramic PGA", 140, "Table 12")),
    notes: vec![
        fact("Operating conditions", "There is no image without the two bias currents. Take them from a positive supply, such as VANA."),
        fact("Operating conditions", "VRESET, VTRA, VREFR and VPIX are meant to be tuned, so make them adjustable."),
        fact("Table 14, power-up step 1", "No input may be more than 0.5 V above VDIG. A high input feeds an unpowered sensor through its protection diodes."),
        fact("Temperature ranges", "Heat or cool it by no more than 5 K a minute, and keep it dry when cold."),
    ],
    signal_notes: vec![],
    connections: connections(),
    video: Some(Video {
        polarity: fact("Table 1, power-up step 11, Temperature sensor", "Light pulls IMAGESIG below IMAGEREF, by about 1.65 V at saturation. Give each ADC lane IMAGEREF minus IMAGESIG, so that codes rise with light. The temperature sensor makes that difference negative, about -0.5 V, so to read it lane 0 needs an offset. No DC level is given for an image."),
        load: fact("Output buffer settling characteristics", "The outputs are weak, and no limit is given: they settle in 160 ns with the least load, and the lightest that is plotted is 22 pF. Put a buffer beside the socket, or lengthen `timing.t_data`."),
    }),
    power_up: vec![
        hold_power_good_low(),
        fact("the datasheet's step 1", "Keep IPIX and IREAD at no current, and ATEST2 at ground."),
        fact("the datasheet's step 2", "Bring up VDIG, VANA, VPIX, VREFR, VRESET and VTRA, in any order."),
        fact("the datasheet's step 3", "Turn on IPIX and IREAD."),
        fact("the datasheet's steps 4 to 7", "Raise `power_good`. The core raises ENABLE, waits 200 us and clears the array."),
    ],
    power_down: vec![
        command_shutdown(),
        lower_power_good(),
        fact("the datasheet's step 13", "ENABLE and every other input are now low. Return ATEST2 to ground if you drove it."),
        fact("the datasheet's step 14", "Turn off IPIX and IREAD."),
        fact("the datasheet's step 15", "Take the supplies to ground, in any order."),
        fact(OUR_ADVICE, "Turn off the FPGA last."),
    ],
    contradictions: vec![
        Contradiction::new(
            "The order of a shutdown",
            "Steps 13 to 15 may come in any order, and lower no input but ENABLE. Yet no input may ever be more than 0.5 V above VDIG.",
            "All inputs fall before the supplies.",
        ),
        Contradiction::new(
            "VREFR and VPIX",
            "Pixel operation lets them be joined. Table 5 ends VREFR at 3 V, and starts VPIX at 3.15 V.",
            "Two supplies, at Table 5's values.",
        ),
        Contradiction::new(
            "Names",
            "Table 12 has AATEST1, AATEST2 and VREFR-1, where the text has ATEST1, ATEST2 and VREFR_1. Tables 5 and 14 have VANA_OP1 and VANA_OP2, where Table 12 has VANA_OP_1 and VANA_OP_2.",
            "Each pair of names is one pin.",
        ),
        Contradiction::new(
            "The absolute maximum ratings",
            "The power-up section points to Table 13. They are in Table 14.",
            "Table 14.",
        ),
        Contradiction::new(
            "Figure numbers",
            "From the floorplan on, the text's numbers are one above the captions'. It sends you to Figure 12 for the pin numbering, whose caption is Figure 11.",
            "The captions.",
        ),
        Contradiction::new(
            "The temperature sensor's address",
            "The text writes it with eight bits. C_ADDR and Table 10 have nine.",
            "Nine zeros.",
        ),
        Contradiction::new(
            "The time of a row",
            "Table 4's 66.65 us has no room for its own t9 and t10.",
            "The core adds both.",
        ),
    ],
}}
