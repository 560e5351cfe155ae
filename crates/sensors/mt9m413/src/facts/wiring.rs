//! The MT9M413's supplies, biases, references and power sequence.

use pixseq_spec::wiring::Kind::{Bias, Ground, Open, Optional, Reference, Supply, TieOff};
use pixseq_spec::wiring::{
    Connection, Contradiction, Fact, OUR_ADVICE, Package, Rating, Wiring, command_shutdown, fact,
    hold_power_good_low, lower_power_good,
};

const SUPPLIES: &str = "Tables 3, 6 and 7";
const ANALOGUE: &str = "Tables 3 and 5";
const ON_CHIP: &str = "Tables 3 and 5, Figure 12";
const VPWR: Rating = Rating::volts(3.0, 3.3, 3.6).damaged_above(3.6);

fn pulled_up() -> Fact {
    fact("Table 3", "It is pulled up on the chip.")
}

#[rustfmt::skip]
fn connections() -> Vec<Connection> { vec![
    Connection::new(Supply, &[("VDD", "J4 J16 N15")], SUPPLIES, "The digital core.").at(VPWR),
    Connection::new(Supply, &[("VDD_IO", "B1 B4 B8 B14 B16 C7 C13 E10 F4 F15 G16 H4 M2 N4 R3 R13 T5 T12 T16 U5 U9 U11 W7")], SUPPLIES, "The pads.").at(VPWR),
    Connection::new(Supply, &[("VAA", "J18 K18 P18 R18")], SUPPLIES, "The column buffers and ADCs.").at(VPWR),
    Connection::new(Supply, &[("VRST_PIX", "J17 L18 P16")], ANALOGUE,
        "The pixels' reset level. It takes under 100 uA, and pulses of 10 mA. Decouple to AGND with 1 uF of ceramic and 100 uF.")
        .at(Rating::volts(2.2, 2.7, 2.9)),
    Connection::new(Ground, &[
        ("DGND", "H3 H18 T18"),
        ("DGND_IO", "B5 B15 B17 C9 D4 D8 D11 D12 E17 G4 G5 H17 K3 K5 M4 N5 P5 T7 T10 T11 U4 U7 U13 U15 U18"),
        ("AGND", "J15 K17 L17 N16 R17 T17"),
    ], "Table 3", "Connect to ground."),

    Connection::new(Reference, &[("VREF1", "K16 M15")], ANALOGUE,
        "The ADCs' full scale: half the voltage gives twice the gain. Feed both pins. It takes pulses of 100 mA, so decouple to AGND at the pins with 1 uF of ceramic and 100 uF.")
        .at(Rating::volts(0.2, 1.0, 1.5)),
    Connection::new(Reference, &[("VREF2", "P17")], ANALOGUE,
        "The level that the ADCs calibrate against. It takes pulses of 20 mA, so decouple to AGND with 0.1 uF.")
        .at(Rating::volts(0.3, 0.8, 1.5)),
    Connection::new(Reference, &[("VREF3", "M16")], ANALOGUE,
        "With `dark_offset = \"on\"`, the offset is about a twentieth of VREF3 minus VCLAMP3.")
        .at(Rating::volts(0.0, 0.6, 2.5)),
    Connection::new(Reference, &[("VCLAMP3", "K15")], ANALOGUE,
        "The low side of the dark offset. It takes pulses of 40 mA, so ground it or decouple to AGND with 0.1 to 1 uF.")
        .at(Rating::volts(0.0, 0.0, 3.0)),
    Connection::new(Reference, &[("VREF4", "L16")], ON_CHIP,
        "Must be a quarter of VREF1. It takes pulses of 100 mA, so decouple to AGND with 0.1 uF.")
        .at(Rating::about_volts(0.25)),
    Connection::new(Bias, &[("VLN1", "L15")], ON_CHIP,
        "Biases the pixels' source followers. The chip makes it, behind 3 kilohms: decouple it, and drive it only to tune it.")
        .at(Rating::volts(0.8, 1.0, 1.1)),
    Connection::new(Bias, &[("VLN2", "M18")], ON_CHIP,
        "Biases the ADCs' comparators. The chip makes it, behind 3 kilohms: decouple it, and tune it if the image has white stripes or spots.")
        .at(Rating::volts(0.8, 1.0, 1.1)),
    Connection::new(Bias, &[("VLP", "N17")], ON_CHIP,
        "Biases the column buffers. The chip makes it, behind 3 kilohms: decouple it, and drive it only to tune it.")
        .at(Rating::volts(0.5, 1.9, 2.7)),

    Connection::new(TieOff, &[("VLP_DRV", "R16")], ANALOGUE, "Connect to AGND."),
    Connection::new(Optional, &[("PIXEL_CLK_OUT", "J5")], "Table 3",
        "A clock that leaves with DATA. The core takes DATA by its own clock, so leave this open."),
    Connection::new(Open, &[("No connect", "A2 A4 A10 A11 A13 A14 A15 A17 A19 B3 B6 B7 B9 B19 C1 C3 C4 C17 C18 C19 D2 D16 D19 E1 E5 E7 E15 E19 F2 F3 F19 G1 G2 G19 H1 H19 J1 J2 J19 K1 K19 L19 M1 M17 M19 N1 N2 N18 N19 P1 P19 R1 R2 R5 R15 R19 T3 T19 U2 U3 U17 U19 V2 V4 V17 V19 W1 W2 W5 W6 W8 W9 W10 W12 W14 W15 W16 W17 W18 W19")], "Table 3", "Leave open."),
]}

#[rustfmt::skip]
pub(super) fn wiring() -> Wiring { Wiring {
    package: Some(Package::new("ceramic PGA", 280, "Table 3")),
    notes: vec![
        fact("Tables 5 to 7", "VDD, VDD_IO and VAA are one voltage, and take 165 mA together at 66 MHz with 5 pF on each output. The top of their range is also their absolute maximum."),
        fact("Figure 12", "Decouple with 0.01 uF and 0.1 uF, close to the package."),
        fact("Table 3", "The references take their pulses at the row rate of 500 kHz, for 2 % of the time."),
        fact("Table 3", "STANDBY_N and DARK_OFF_EN_N have pull-ups on the chip, of no stated value. Left open, the sensor is awake and has no dark offset. A resistor that holds either low must overcome the pull-up."),
        fact("Table 2", "There is no video output: the ADCs are on the chip. DATA holds ten columns, with the lowest in bits 9 to 0."),
        fact("Table 6", "No order is given for the supplies. The steps below keep every input within 0.5 V of them."),
    ],
    signal_notes: vec![
        ("STANDBY_N".into(), pulled_up()),
        ("DARK_OFF_EN_N".into(), pulled_up()),
        ("SYSCLK".into(), fact("Table 3", "It comes from the board's top level, not from the core, and must be high for 45 to 55 % of its period.")),
    ],
    connections: connections(),
    video: None,
    power_up: vec![
        hold_power_good_low(),
        fact(OUR_ADVICE, "Keep SYSCLK low too. A generated top level does so while `power_good` is low; in your own, see to it."),
        fact("Table 6", "Bring up VDD, VDD_IO and VAA together."),
        fact(OUR_ADVICE, "Bring up VRST_PIX, the references and any bias that you drive. Let them settle, since the ADCs calibrate against VREF2."),
        fact("Table 3, Figure 8", "Raise `power_good`, with SYSCLK running from then on. The core raises STANDBY_N, waits 1 us, pulses LRST_N and waits for the calibration to end."),
    ],
    power_down: vec![
        command_shutdown(),
        lower_power_good(),
        fact(OUR_ADVICE, "Stop SYSCLK, low. A generated top level does so as `power_good` falls."),
        fact(OUR_ADVICE, "Turn off VRST_PIX, the references and any bias that you drive. Their 100 uF must not hold them above the supplies."),
        fact("Table 6", "Take VDD, VDD_IO and VAA down together."),
        fact(OUR_ADVICE, "Turn off the FPGA last."),
    ],
    contradictions: vec![
        Contradiction::new(
            "How long ROW_ADDR is held",
            "The text asks for 66 clocks. Figure 7 holds it from clock 0 to 67, which is 65 after ROW_STRT_N falls.",
            "The rule `row_addr` takes the figure's. The core holds it for the whole row.",
        ),
        Contradiction::new(
            "VREF4",
            "Figure 12's note 3 has the chip make it. Table 3 has your source supply it with pulses of 100 mA.",
            "Drive it, at a quarter of VREF1.",
        ),
        Contradiction::new(
            "The supply current",
            "Table 5's typical 165 mA is above Table 6's absolute maximum of 100 mA. It also makes 545 mW, above Table 8's most of 500 mW.",
            "Table 6 means each pin. Connect every supply and ground pin, and allow for more than 165 mA.",
        ),
        Contradiction::new(
            "The dark offset's sign",
            "Table 3 subtracts it under DARK_OFF_EN_N, and adds it under VREF3.",
            "It is subtracted.",
        ),
        Contradiction::new(
            "An output's high",
            "Table 5 gives 0.2 V below the supply as the most that it is, while its low is also given as a most.",
            "That is the least.",
        ),
        Contradiction::new(
            "The analogue voltages",
            "The advice on setting them points to the AC characteristics, Table 4. They are in Table 5.",
            "Table 5.",
        ),
        Contradiction::new(
            "Full scale",
            "Table 3 puts code FF at VREF1. The ADCs have ten bits.",
            "Code 3FF.",
        ),
        Contradiction::new(
            "ROW_STRT_N",
            "Table 3 makes it two clocks wide. The text allows 2 to 100, and once calls it ROW_START_N.",
            "The core gives two clocks, and `verify` accepts up to 100.",
        ),
        Contradiction::new(
            "The rates at 66 MHz",
            "The features list has 500 frames/s and 660 Mbs. Rows of 132 clocks give 488.3 frames/s, and DATA carries 660 million pixels a second, not bits.",
            "488.3 frames/s.",
        ),
    ],
}}
