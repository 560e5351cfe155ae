//! The frame, and power-down.

use super::*;
use crate::model::testing::Given;

const VOLTS: [f64; 2] = [2.748, 5.0];
const CODES: [u16; 2] = [0x0ABC, 0x0FFF];
const WRONG: [u16; 2] = [0x0A5A; 2];

impl Bench {
    /// A frame of 800 ns that starts with [`VOLTS`]. Returns the bits found before each fall.
    fn read(&mut self) -> [u16; 2] {
        self.model.wires.volts = VOLTS.to_vec();
        self.set(CS, 0);
        let mut words = [0; 2];
        for _ in 0..16 {
            let bits = self.clock(1, 25).model.lanes(0);
            words = std::array::from_fn(|lane| words[lane] << 1 | bits[lane]);
            self.model.wires.volts.fill(0.0);
        }
        self.set(CS, 1);
        words
    }

    fn sdata(&mut self) -> Given {
        self.wait(1).model.wires.answers[0].clone()
    }
}

#[test]
fn a_frame_is_four_zeros_and_the_code_of_the_input_at_its_start() {
    let mut bench = Bench::ready();
    assert_eq!(bench.read(), CODES);
    assert_eq!(bench.model.wires.samples, 1);
}

#[test]
fn sclk_may_rest_high_or_run_between_frames() {
    let mut bench = Bench::ready();
    assert_eq!(bench.clock(3, 25).wait(25).set(SCLK, 1).wait(100).read(), CODES);
    assert_eq!(bench.clock(3, 25).sdata().lanes, None);
}

#[test]
fn sdata_keeps_the_times_of_the_datasheet() {
    let mut bench = Bench::ready();
    let zeros = |held, valid| Given { lanes: Some(vec![0; 2]), held, valid };
    assert_eq!(bench.set(CS, 0).sdata(), zeros(0, 22));
    assert_eq!(bench.clock(15, 25).sdata(), zeros(7, 40));
    let floating = Given { lanes: None, held: 7, valid: 40 };
    assert_eq!(bench.clock(1, 25).set(CS, 1).sdata(), floating);
}

#[test]
fn an_abandoned_frame_floats_sdata_and_may_power_the_chip_down() {
    for (falls, next) in [(1, CODES), (2, WRONG), (9, WRONG), (10, CODES), (15, CODES)] {
        let mut bench = Bench::ready();
        assert_eq!(bench.frame(falls).sdata().lanes, None);
        assert_eq!(bench.wait(5000).read(), next, "{falls}");
    }
}

#[test]
fn waking_takes_a_frame_of_ten_falls_and_1_us() {
    let after = |falls: usize, ticks: u64| {
        let mut bench = Bench::ready();
        bench.frame(5).until(5000).frame(falls).until(5000 + ticks).read()
    };
    assert_eq!(after(10, 1000), CODES);
    assert_eq!([after(10, 999), after(9, 1000), after(1, 1000)], [WRONG; 3]);
}

#[test]
fn a_loss_of_power_ends_a_power_down() {
    assert_eq!(Bench::ready().frame(5).wait(1).play(&[(POWER, 0, 1), (POWER, 1, 1)]).read(), CODES);
}

#[test]
fn random_pins_cause_no_panic() {
    assert!(Bench::ready().model.shake(1000) > 0);
}
