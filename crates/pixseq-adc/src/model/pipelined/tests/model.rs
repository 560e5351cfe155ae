//! The latency, the codes and their times.

use pixseq_spec::Hertz;

use super::*;
use crate::model::testing::part_of;
use crate::model::{converter, monitor, rules};

impl Bench {
    /// One cycle with these inputs. Returns the bus after its rise.
    fn convert(&mut self, volts: [f64; 2]) -> Vec<u16> {
        self.model.wires.volts = volts.to_vec();
        self.cycle(50, 50).model.lanes(0)
    }

    /// The bus once the pipeline is full of these inputs.
    fn settled(&mut self, volts: [f64; 2]) -> Vec<u16> {
        (0..8).map(|_| self.convert(volts)).last().unwrap()
    }
}

#[test]
fn the_ad9226_gives_a_sample_seven_rises_later() {
    let mut bench = Bench::ad9226();
    let bus: Vec<_> = (1..=9).map(|n| bench.convert([0.001 * f64::from(n), 0.256])).collect();
    assert_eq!(bus[6..], [[0xF800, 0xF800], [0xF001, 0xF100], [0xF002, 0xF100]]);
    assert_eq!(bench.model.wires.samples, 9);
}

#[test]
fn the_ad9240_gives_a_sample_three_rises_later() {
    let mut bench = Bench::ad9240();
    let bus: Vec<_> = (1..=5).map(|n| bench.convert([0.001 * f64::from(n), 0.256])).collect();
    assert_eq!(bus[2..], [[0xE000, 0xE000], [0xC004, 0xC400], [0xC008, 0xC400]]);
}

#[test]
fn codes_are_rounded_and_clipped() {
    assert_eq!(Bench::ad9226().settled([0.0014, 0.0016]), [0xF001, 0xF002]);
    assert_eq!(Bench::ad9226().settled([-1.0, 5.0]), [0xF000, 0xFFFF]);
}

#[test]
fn the_coding_inverts_then_flips_the_sign_then_reverses() {
    let lane = |is_inverted, is_signed, is_reversed| {
        let coding = Coding { is_inverted, is_signed, is_reversed };
        Bench::with(&AD9226, coding).settled([0.291; 2])[0]
    };
    assert_eq!(lane(false, false, false), 0xF123);
    assert_eq!(lane(true, false, false), 0xFEDC);
    assert_eq!(lane(false, true, false), 0xF923);
    assert_eq!(lane(false, false, true), 0xFC48);
    assert_eq!(lane(true, true, true), 0xF3B6);
    let coding = Coding { is_inverted: false, is_signed: true, is_reversed: true };
    assert_eq!(Bench::with(&AD9240, coding).settled([0.0, 0.000_25]), [0xC001, 0xE001]);
}

#[test]
fn the_hold_time_is_rounded_down_and_the_delay_up() {
    let times = |chip, clock| {
        let (board, monitor) = Board::new(&fitted(chip, Coding::default()), 1, clock);
        let mut bench = Bench::of(board, monitor);
        let answer = &bench.set(POWER, 1).wait(1).cycle(1, 1).model.wires.answers[0];
        (answer.held, answer.valid)
    };
    assert_eq!(times(&AD9226, GIGAHERTZ), (3, 7));
    assert_eq!(times(&AD9240, GIGAHERTZ), (8, 19));
    assert_eq!(times(&AD9240, Hertz::mhz(100)), (0, 2));
}

#[test]
fn a_loss_of_power_empties_the_pipeline() {
    let mut bench = Bench::ad9240();
    bench.settled([0.001; 2]);
    bench.play(&[(POWER, 0, 1), (POWER, 1, 1)]);
    let bus: Vec<_> = (0..4).map(|_| bench.convert([0.001; 2])[0]).collect();
    assert_eq!(bus, [0xE000, 0xE000, 0xE000, 0xC004]);
}

#[test]
fn the_ideal_converter_has_no_model_and_no_rules() {
    let ideal = parallel::Fitted { chip: None, full_scale: Volts(1.0), coding: Coding::default() };
    let ideal = Fitted::Parallel(ideal);
    assert!(converter(&ideal, 1, GIGAHERTZ).is_none());
    assert!(rules(&ideal, &part_of(&ideal, 1)).is_none());
    assert!(monitor(&ideal, &part_of(&ideal, 1), GIGAHERTZ).is_none());
}
