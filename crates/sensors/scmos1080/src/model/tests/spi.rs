//! Words of every format reach the registers, and maps of every shape reach the settings.

use pixseq_model::Motion;

use super::bench::*;
use crate::facts::{Field, Interface, SpiFormat};

fn awake(interface: Interface) -> Bench {
    let mut bench = Bench::ideal(Motion::Still, interface);
    bench.wake();
    bench
}

fn in_mode(mode: u32) -> Bench {
    awake(Interface { spi: SpiFormat { mode, ..interface().spi }, ..interface() })
}

#[test]
fn every_format_reads_back_what_was_written_until_a_power_down() {
    for (address_bits, data_bits) in [(7, 16), (3, 8), (15, 32), (32, 5)] {
        for choice in 0..32 {
            let [flag_first, read_level, lsb_first] = [4, 8, 16].map(|bit| choice & bit != 0);
            let mode = choice % 4;
            let spi =
                SpiFormat { mode, address_bits, data_bits, flag_first, read_level, lsb_first };
            let mut bench = awake(Interface { spi, ..interface() });
            let (top, data) = (u32::MAX >> (32 - address_bits), 0x9d2c_5683 >> (32 - data_bits));
            bench.write(top, data).write(1, 6);
            assert_eq!([top, 1, 4, top].map(|at| bench.read(at)), [data, 6, 0, data], "{spi:?}");
            assert_eq!(bench.shut_down().wait(1).wake().read(top), 0);
            bench.assert_legal();
        }
    }
}

#[test]
fn miso_changes_in_the_tick_of_the_shifting_edge() {
    for mode in 0..4 {
        let mut bench = in_mode(mode);
        let first_clock = bench.write(9, 0x8002).now + 1;
        bench.read(9);
        let expected = [8, 9, 22, 23].map(|clock| first_clock + 4 * clock);
        assert_eq!(bench.model.changes[SPI_MISO], expected, "mode {mode}");
    }
}

#[test]
fn a_word_of_the_wrong_length_writes_nothing() {
    let mut bench = in_mode(0);
    let word = bench.write(9, 5).word(false, 9, 0xffff);
    bench.transfer(&word[..23]);
    bench.transfer(&[&word[..], &[1]].concat());
    assert_eq!(bench.read(9), 5);
    assert_eq!(bench.broken_rules(), ["spi_word"; 2]);
}

#[test]
fn clocks_for_another_chip_are_ignored() {
    let mut bench = in_mode(0);
    bench.play(&[(SPI_MOSI, 1, 0), (SPI_SCLK, 1, 1), (SPI_SCLK, 0, 1)]).write(9, 5);
    assert_eq!(bench.read(9), 5);
    bench.assert_legal();
}

#[test]
fn fields_may_be_split_and_counted_from_an_origin() {
    let spi = SpiFormat { mode: 3, data_bits: 8, ..interface().spi };
    let mut map = Interface {
        spi,
        fields: Default::default(),
        row_origin: 32,
        block_origin: 4,
        ..interface()
    };
    map.fields[Field::FirstRow as usize] = vec![piece(0x10, 0, 3), piece(0x11, 0, 8)];
    map.fields[Field::LastRow as usize] = vec![piece(0x10, 4, 3), piece(0x12, 0, 8)];
    map.fields[Field::FirstBlock as usize] = vec![piece(0x13, 1, 7)];
    let mut bench = awake(map);
    // Rows 0x2ff to 0x301, with the unmapped bits set.
    bench.write(0x10, 0xba).write(0x11, 0xff).write(0x12, 0x01).write(0x13, 122 << 1 | 1);
    assert_eq!(bench.trigger(1000, 1).frames(), [scene(735..738, 118..120, 1000)]);
    bench.assert_legal();
}

#[test]
fn a_chip_with_no_map_rolls_over_the_whole_array_at_the_typical_line() {
    let mut bench = awake(Interface { fields: Default::default(), ..interface() });
    assert!(bench.trigger(PER, 1).frames() == [scene(0..1080, 0..120, PER)]);
    bench.assert_measured(&[("t_line", 617, 1)]);
}
