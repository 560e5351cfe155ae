//! The codes, the ring, and the conversions that go wrong.

use super::*;
use crate::model::output::WRONG_CODE;
use crate::model::testing::Given;

const VOLTS: [f64; OUTPUTS] = [1.0, -0.000_125, 5.0, -5.0, 0.000_19];
const CODES: [u16; OUTPUTS] = [8000, 0xFFFF, 0x7FFF, 0x8000, 2];
const WRONG: [u16; OUTPUTS] = [WRONG_CODE; OUTPUTS];

impl Bench {
    /// Takes 16 bits from each SDO, each before so many `edges` of SCK.
    fn shift_out(&mut self, edges: usize) -> [u16; OUTPUTS] {
        let mut words = [0; OUTPUTS];
        for _ in 0..16 {
            let bits = self.model.lanes(0);
            words = std::array::from_fn(|lane| words[lane] << 1 | bits[lane]);
            for _ in 0..edges {
                self.set(SCK, 1 - self.pins[SCK]).wait(10 * NS);
            }
        }
        words
    }

    /// Converts [`VOLTS`], and reads the codes in SDR.
    fn read(&mut self) -> [u16; OUTPUTS] {
        self.model.wires.volts = VOLTS.to_vec();
        self.convert().shift_out(2)
    }
}

#[test]
fn sdr_shifts_on_each_fall_and_ddr_on_each_edge() {
    assert_eq!(Bench::sdr().read(), CODES);
    let mut bench = Bench::ddr();
    bench.model.wires.volts = VOLTS.to_vec();
    assert_eq!(bench.convert().shift_out(1), CODES);
    assert_eq!(bench.model.wires.samples, 1);
}

#[test]
fn the_sample_is_taken_as_cnv_falls() {
    let mut bench = Bench::sdr();
    bench.set(CNV, 1).wait(30 * NS).model.wires.volts = VOLTS.to_vec();
    bench.set(CNV, 0).wait(220 * NS).model.wires.volts.fill(0.0);
    assert_eq!(bench.shift_out(2), CODES);
}

#[test]
fn further_clocks_go_round_the_channels_of_each_chip() {
    let mut bench = Bench::sdr();
    bench.read();
    assert_eq!(bench.shift_out(2), [0xFFFF, 0x7FFF, 0x8000, 8000, 0]);
    assert_eq!(bench.shift_out(2), [0x7FFF, 0x8000, 8000, 0xFFFF, 0]);
    assert_eq!(bench.shift_out(2), [0x8000, 8000, 0xFFFF, 0x7FFF, 0]);
    assert_eq!(bench.shift_out(2), CODES);
}

#[test]
fn sdo_keeps_the_times_of_the_datasheet() {
    let mut bench = Bench::sdr();
    let zeros = |held, valid| Given { lanes: Some(vec![0; OUTPUTS]), held, valid };
    assert_eq!(bench.convert().model.wires.answers[0], zeros(0, 220 * NS));
    assert_eq!(bench.pulse(50, 50).model.wires.answers[0], zeros(2 * NS, 6 * NS));
    let floating = Given { lanes: None, held: 0, valid: 1 };
    assert_eq!(bench.set(CNV, 1).wait(1).pulse(50, 50).model.wires.answers[0], floating);
}

#[test]
fn a_shift_during_the_conversion_ruins_it() {
    for (early, code) in [(0, 0), (1, WRONG_CODE)] {
        let mut bench = Bench::sdr();
        bench.play(&[(CNV, 1, 30 * NS), (CNV, 0, 210 * NS - early)]).pulse(10 * NS, 10 * NS);
        assert_eq!(bench.shift_out(2)[0] >> 1, code);
    }
}

#[test]
fn conversions_are_wrong_for_10_ms_after_each_power_up() {
    assert_eq!(Bench::after(10 * MS - 30 * NS, false).read(), CODES);
    assert_eq!(Bench::after(10 * MS - 30 * NS - 1, false).read(), WRONG);
    assert_eq!(Bench::sdr().play(&[(POWER, 0, 1), (POWER, 1, MS)]).read(), WRONG);
}

#[test]
fn a_nap_spoils_one_conversion() {
    for unclocked in [1, 2] {
        let mut bench = Bench::sdr();
        for _ in 0..unclocked {
            bench.convert();
        }
        assert_eq!([bench.read(), bench.read()], [WRONG, CODES]);
        assert_eq!(bench.model.wires.samples, 2);
    }
}

#[test]
fn waking_from_sleep_takes_10_ms() {
    let mut bench = Bench::sdr();
    assert_eq!(bench.convert().convert().convert().read(), WRONG);
    for _ in 0..11 {
        assert_eq!(bench.wait(9 * MS / 10).read(), WRONG);
    }
    assert_eq!(bench.wait(9 * MS / 10).read(), CODES);
}

#[test]
fn the_first_conversion_after_a_pause_is_wrong() {
    for (excess, codes) in [(0, CODES), (1, WRONG)] {
        let mut bench = Bench::sdr();
        bench.read();
        assert_eq!([bench.until(11 * MS + excess).read(), bench.read()], [codes, CODES]);
    }
}

#[test]
fn random_pins_cause_no_panic() {
    assert!(Bench::sdr().model.shake(MS / 10) > 0);
    assert!(Bench::ddr().model.shake(MS / 10) > 0);
}
