//! The bytes on the bus, the registers, and what each of their bits does.

use super::*;
use crate::model::output::WRONG_CODE;
use crate::model::testing::Given;

/// The input that gives `code` with a span of 4 V, a gain of 1 and no offset.
fn volts(code: u16) -> f64 {
    f64::from(code) / 16_384.0
}

impl Bench {
    /// Writes the first two registers of both chips, and makes their gains and offsets neutral.
    fn configured(mut self, configuration: u16, multiplexer: u16) -> Self {
        for (address, value) in (0..).zip([configuration, multiplexer, 0, 0, 0, 0, 0, 0]) {
            self.write(BOTH_CHIPS, address, value);
        }
        self
    }

    fn green() -> Self {
        Self::one().configured(0x0D8, 0x0A0)
    }

    fn colour() -> Self {
        Self::three().configured(0x0F8, 0x0C0)
    }

    /// Pulses CDSCLK1 with every input at 3 V, then lowers each input by its level.
    fn present(&mut self, levels: &[f64]) -> &mut Self {
        self.model.wires.volts.fill(3.0);
        self.play(&[(CDSCLK1, 1, 10), (CDSCLK1, 0, 10)]);
        self.model.wires.volts = levels.iter().map(|level| 3.0 - level).collect();
        self
    }

    /// So many `cycles` of ADCCLK. For each, returns every chip's byte after the rise as the high
    /// half of a word, and its byte after the fall as the low half.
    fn words(&mut self, cycles: usize) -> Vec<Vec<u16>> {
        let mut cycle = |_| {
            let high = self.set(ADCCLK, 1).wait(40).model.lanes(answer::DATA);
            let low = self.set(ADCCLK, 0).wait(40).model.lanes(answer::DATA);
            high.iter().zip(low).map(|(high, low)| high << 8 | low).collect()
        };
        (0..cycles).map(&mut cycle).collect()
    }

    /// A pixel with these `levels` and so many `cycles`.
    fn pixel(&mut self, levels: &[f64], cycles: usize) -> Vec<Vec<u16>> {
        self.present(levels).play(&[(CDSCLK2, 1, 10), (CDSCLK2, 0, 10)]).words(cycles)
    }

    /// The code of each chip's first channel for these `levels`.
    fn codes(&mut self, levels: &[f64]) -> Vec<u16> {
        self.pixel(levels, 4).remove(3)
    }
}

#[test]
fn with_three_channels_a_pixel_carries_the_bytes_of_the_one_before() {
    let mut bench = Bench::colour();
    let first = bench.pixel(&[0x1234, 0x5678, 0x9ABC, 0x0DEF].map(volts), 3);
    assert_eq!(first, [[WRONG_CODE; 2]; 3]);
    assert_eq!(bench.pixel(&[0.0; 4], 3), [[0x1234, 0x0DEF], [0x5678, 0], [0x9ABC, 0]]);
    assert_eq!(bench.model.wires.samples, 4);
    assert_eq!(
        bench.model.wires.answers[0],
        Given { lanes: Some(vec![0xBC, 0]), held: 0, valid: 6 }
    );
}

#[test]
fn with_one_channel_a_pixel_carries_the_bytes_of_the_third_before() {
    let mut bench = Bench::green();
    let mut pixel = |n: u16| bench.pixel(&[0x0102 * n, 0x2000 + n].map(volts), 1).remove(0);
    let words: Vec<_> = (1..=5).map(&mut pixel).collect();
    assert_eq!(words[2..], [[WRONG_CODE; 2], [0x0102, 0x2001], [0x0204, 0x2002]]);
}

#[test]
fn the_multiplexer_follows_its_register() {
    let order = |configuration, multiplexer| -> Vec<_> {
        let mut bench = Bench::three().configured(configuration, multiplexer);
        bench.pixel(&[1, 2, 3, 4].map(volts), 7)[3..].iter().map(|words| words[0]).collect()
    };
    assert_eq!(order(0x0F8, 0x0C0), [1, 2, 3, 1]);
    assert_eq!(order(0x0F8, 0x040), [3, 2, 1, 3]);
    assert_eq!(order(0x0D8, 0x0C0), [1; 4]);
    assert_eq!(order(0x0D8, 0x090), [3; 4]);
    assert_eq!(order(0x0D8, 0x0D0), [1, 3, 1, 3]);
    assert_eq!(order(0x0D8, 0x080), [WRONG_CODE; 4]);
}

#[test]
fn cdsclk2_resets_the_multiplexer_even_as_adcclk_falls() {
    let mut bench = Bench::colour();
    bench.pixel(&[1, 2, 3, 4].map(volts), 1);
    bench.present(&[5, 6, 7, 8].map(volts)).cycle(40, 40);
    let words = bench.play(&[(CDSCLK2, 1, 10), (CDSCLK2, 0, 10)]).words(4);
    assert_eq!(words[1..], [[1, 4], [2, 0], [5, 8]]);
}

#[test]
fn until_cdsclk2_has_fallen_the_adc_takes_the_previous_sample() {
    for (lead, code) in [(1, 2), (0, 1)] {
        let mut bench = Bench::green();
        bench.pixel(&[volts(1); 2], 1);
        bench.present(&[volts(2); 2]).play(&[(CDSCLK2, 1, 10), (ADCCLK, 1, 40)]);
        assert_eq!(bench.play(&[(CDSCLK2, 0, lead), (ADCCLK, 0, 40)]).words(3)[2], [code; 2]);
    }
}

#[test]
fn sha_mode_takes_the_input_itself_and_ignores_cdsclk1() {
    let mut bench = Bench::one().configured(0x0C8, 0x0A0);
    assert_eq!(bench.codes(&[2.0, 1.0]), [0x4000, 0x8000]);
    assert_eq!(bench.model.wires.samples, 1);
}

#[test]
fn gain_offset_and_span_reach_their_end_points() {
    let code = |writes: &[(u16, u16)], level| {
        let mut bench = Bench::green();
        for &(address, value) in writes {
            bench.write(CHIP_0, address, value);
        }
        bench.codes(&[level, 0.5])
    };
    assert_eq!(code(&[(3, 63)], 0.5), [49_152, 8192]);
    assert_eq!(code(&[(3, 0x1FF)], 0.5), [49_152, 8192]);
    assert_eq!(code(&[(6, 0x0FF)], 0.2), [8192, 8192]);
    assert_eq!(code(&[(6, 0x1FF)], 0.8), [8192, 8192]);
    assert_eq!(code(&[(3, 63), (6, 0x0FF)], 0.2), [49_152, 8192]);
    assert_eq!(code(&[(2, 63), (4, 63), (5, 255), (7, 255)], 0.5), [8192, 8192]);
    assert_eq!(code(&[(0, 0x058)], 0.5), [16_384, 8192]);
    assert_eq!([code(&[], -0.1)[0], code(&[], 4.1)[0]], [0, 65_535]);
}

#[test]
fn one_byte_output_repeats_the_high_byte() {
    assert_eq!(Bench::one().configured(0x0D9, 0x0A0).codes(&[volts(0x1234); 2]), [0x1212; 2]);
}

#[test]
fn nothing_is_converted_in_power_down_or_without_a_reference() {
    for configuration in [0x0DC, 0x098] {
        let mut bench = Bench::one().configured(configuration, 0x0A0);
        assert_eq!(bench.codes(&[1.0; 2]), [WRONG_CODE; 2]);
        assert_eq!(bench.model.wires.samples, 0);
    }
}

#[test]
fn each_power_up_restores_registers_that_spoil_a_picture() {
    let mut bench = Bench::three().configured(0x0C8, 0x0A0);
    bench.play(&[(POWER, 0, 1), (POWER, 1, 1)]);
    assert_eq!([bench.read(CHIP_0, 0), bench.read(CHIP_1, 1)], [0x0F8, 0x0C0]);
    // (1.2 V + 0.1 V) x 18 / 13 is 1.8 V, where a neutral chip would give 19,661.
    assert_eq!(bench.codes(&[1.2; 4]), [29_491; 2]);
}

#[test]
fn each_chip_reads_back_what_was_written_to_it() {
    let mut bench = Bench::one();
    bench.write(CHIP_0, 5, 0x1A5).write(CHIP_1, 5, 0x05B).write(BOTH_CHIPS, 7, 0x101);
    let reads = [(CHIP_0, 5), (CHIP_1, 5), (CHIP_0, 7), (CHIP_1, 7), (CHIP_0, 5)];
    let values = reads.map(|(chip, address)| bench.read(chip, address));
    assert_eq!(values, [0x1A5, 0x05B, 0x101, 0x101, 0x1A5]);
}

#[test]
fn a_chip_drives_sdata_from_the_seventh_fall_until_sload_rises() {
    let mut bench = Bench::one();
    let sdata = |bench: &mut Bench| bench.wait(1).model.wires.answers[answer::SDATA].clone();
    bench.write(CHIP_0, 5, 0x101).set(SLOAD, CHIP_0).send(0xD000, 6).wait(50);
    assert_eq!(sdata(bench.set(SCLK, 1)).lanes, None);
    let high = Given { lanes: Some(vec![1]), held: 0, valid: 6 };
    assert_eq!(sdata(bench.set(SCLK, 0)), high);
    assert_eq!(sdata(bench.send(0, 9)), high);
    assert_eq!(sdata(bench.set(SLOAD, NO_CHIP)).lanes, None);
}

#[test]
fn a_write_needs_16_clocks_and_ignores_more() {
    for (clocks, value) in [(15, 0x0C0), (16, 0x0A0), (40, 0x0A0)] {
        let mut bench = Bench::one();
        assert_eq!(bench.set(SLOAD, CHIP_0).send(0x10A0, clocks).deselect().read(CHIP_0, 1), value);
    }
}

#[test]
fn sdata_is_low_while_nothing_drives_it() {
    let mut bench = Bench::one();
    bench.set(SLOAD, CHIP_0).send(0x11FF, 12).set(SDATA_OE, 0).wait(50);
    for _ in 0..4 {
        bench.play(&[(SCLK, 1, 50), (SCLK, 0, 50)]);
    }
    assert_eq!(bench.deselect().read(CHIP_0, 1), 0x1F0);
}

#[test]
fn random_pins_cause_no_panic() {
    assert!(Bench::one().model.shake(100) > 0);
    assert!(Bench::three().model.shake(100) > 0);
}
