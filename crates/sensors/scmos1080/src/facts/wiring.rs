//! The little that the paper says of the sCMOS's circuit.

use pixseq_spec::wiring::{
    Contradiction, OUR_ADVICE, Wiring, command_shutdown, fact, hold_power_good_low,
    lower_power_good,
};

#[rustfmt::skip]
pub(super) fn wiring() -> Wiring { Wiring {
    package: None,
    notes: vec![
        fact("section II", "The pixels, the amplifiers and ADCs, the pads and the logic have separate supplies, of no stated voltage, and share one ground."),
        fact("section II", "The clock and the data are 1.8 V HSTL. pixseq assumes 1.8 V for the other signals too."),
        fact("section II", "The chip makes its own biases, from 100 uA, and has a pin that turns them off. The name PWDN_N and its polarity are pixseq's own."),
        fact("section II", "There is no video output: the ADCs are on the chip."),
        fact(OUR_ADVICE, "The paper gives no order for the supplies. Where the vendor's differs from the steps below, follow the vendor's."),
    ],
    signal_notes: vec![],
    connections: vec![],
    video: None,
    power_up: vec![
        hold_power_good_low(),
        fact(OUR_ADVICE, "Keep PIXEL_CLK low too. A generated top level does so while `power_good` is low; in your own, see to it."),
        fact(OUR_ADVICE, "Bring up the supplies, in the vendor's order."),
        fact(OUR_ADVICE, "Raise `power_good`, with PIXEL_CLK running from then on. The core raises PWDN_N, waits `timing.t_wake` and writes the sensor's registers."),
    ],
    power_down: vec![
        command_shutdown(),
        lower_power_good(),
        fact(OUR_ADVICE, "Stop PIXEL_CLK, low. A generated top level does so as `power_good` falls."),
        fact(OUR_ADVICE, "Turn off the supplies, in the vendor's order, and the FPGA last."),
    ],
    contradictions: vec![
        Contradiction::new(
            "The package",
            "Section I has a ceramic PGA of 101 pins. Figure 1's caption has an LCC.",
            "Neither is assumed.",
        ),
        Contradiction::new(
            "The active area",
            "The abstract has 2048 x 1144 pixels. Section II has an array of 1920 x 1080, and then 2.34 million active pixels.",
            "The image is 1920 x 1080, and a frame lasts 1144 lines.",
        ),
        Contradiction::new(
            "The dark current",
            "The abstract has under 3 pA to the square centimetre at 25 °C. Section III has about 5 at 25.8 °C.",
            "Table I's figure in electrons.",
        ),
    ],
}}
