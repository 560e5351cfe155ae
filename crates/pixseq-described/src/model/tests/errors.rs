//! Each mistake is reported at its place, with a fix.

use pixseq_plan::Place;

use super::*;

/// Checks that `charge` is refused at the text `marked`, with a message that has `words`.
#[track_caller]
pub(super) fn assert_refused(array: &str, charge: &str, marked: &str, words: &str) {
    let Err(error) = read(array, charge) else { panic!("this was accepted:\n{charge}") };
    let Place::File { column, text, .. } = &error.place else { panic!("no place in {error}") };
    assert!(text[column - 1..].trim_start_matches('"').starts_with(marked), "{error}");
    assert!(error.to_string().contains(words), "{error}");
}

const SHIFT: &str = "shift = 'register', to = 'output'";

#[test]
fn a_mistake_in_a_move() {
    for (entry, marked, words) in [
        ("shift = 'regster', to = 'output'", "regster", "did you mean `register`?"),
        ("shift = 'photodiodes', to = 'output'", "photodiodes", "cannot be shifted"),
        ("from = 'register', to = 'output'", "output", "moves a line, and `output` holds one cell"),
        ("from = 'register', to = 'photodiodes'", "photodiodes", "charge cannot go"),
        ("clear = 'output', to = 'register'", "to", "`to` does not go with `clear`"),
        ("to = 'output'", "{", "`from`, `shift` or `clear`"),
        ("SHIFT", "{", "`on` is missing"),
        ("SHIFT, while = 'B'", "{", "phases = "),
        ("SHIFT, evry = 2", "evry", "did you mean `every`?"),
        ("SHIFT, on = 'B'", "B", "an edge, such as \"B rises\""),
        ("SHIFT, on = 'BB rises'", "BB", "the nearest is `B`"),
        ("SHIFT, on = 'B rises', while = 'C is hot'", "C is", "expected high, low"),
        ("SHIFT, on = '{pin} rises'", "{pin}", "no list or strobe"),
        ("SHIFT, on = 'ADC_CONVERT'", "ADC", "no list or strobe"),
        ("SHIFT, on = 'B rises', every = 0", "0", "from 1 to 4294967295"),
        ("SHIFT, on = 'B rises', nth = 2", "{", "`after` is missing"),
        ("SHIFT, on = 'B rises', after = 'A rises'", "after", "no `nth` or `every`"),
        ("SHIFT, on = 'B rises', outputs = [2]", "2", "from 1 to 1"),
        ("SHIFT, on = 'B rises', outputs = [1, 1]", "1]", "each output once"),
        ("SHIFT, on = 'B rises', delay = '5 MHz'", "5 MHz", "a time from"),
        ("SHIFT, on = 'B rises', delay = '9 ns', settling = '8 ns'", "8 ns", "from 9 ns to 1 s"),
        ("SHIFT, phases = ['B']", "[", "2 to 8 phases"),
        ("SHIFT, phases = ['B', 'C rises']", "C rises", "a level that lasts"),
        ("SHIFT, phases = ['B', 'C'], on = 'B rises'", "on", "does not go with `phases`"),
        ("clear = 'output', while = 'C rises'", "C rises", "a level that lasts"),
        ("clear = 'register', on = 'C rises', delay = '1 ns'", "delay", "leaves `output` alone"),
    ] {
        let entry = format!("step = {{ {} }}", entry.replace("SHIFT", SHIFT).replace('\'', "\""));
        let way_out = format!("\nout = {{ {SHIFT}, on = 'D rises' }}");
        assert_refused(THREE_PIXELS, &loaded("", &(entry + &way_out)), marked, words);
    }
}

#[test]
fn a_mistake_in_a_figure_or_a_store() {
    let step = format!("step = {{ {SHIFT}, on = 'B rises' }}");
    for (keys, marked, words) in [
        ("prnu = 0.02", "0.02", "\"0 %\" to \"25 %\""),
        ("read_noise = -1", "-1", "electrons from 0 to 1e9"),
        ("read_noise = nan", "nan", "electrons from 0 to 1e9"),
        ("read_noise = { assumed = true }", "{", "`value` is missing"),
        ("feedthrough = \"3 ns\"", "3 ns", "a voltage from"),
        ("dark_curent = 1", "dark_curent", "did you mean `dark_current`?"),
        ("light = \"rises\"", "rises", "did you mean `raises`?"),
        ("sampler = { video = \"D\" }", "D", "an edge"),
        ("stores.register = \"lines\"", "lines", "did you mean `line`?"),
        ("stores.register = { holds = \"cell\", lead = 1 }", "1", "has no `lead`"),
        ("stores.photodiodes = \"line\"", "photodiodes", "every sensor has"),
    ] {
        assert_refused(THREE_PIXELS, &loaded(keys, &step), marked, words);
    }
    let charge = loaded("", &step);
    assert_refused(THREE_PIXELS, &charge.replace("1 uV", "0 uV"), "0 uV", "a voltage from");
    assert_refused("cells = [{ active = 3 }]\nrows = 2", &charge, "2", "only an area array has");
}

#[test]
fn charge_must_reach_every_output() {
    let array = "cells = [{ active = 3 }]\noutputs = 2\nlayout = \"blocks\"";
    let step = format!("step = {{ {SHIFT}, on = 'B rises', outputs = [1] }}");
    let words = "no charge reaches output 2: it gets as far as `register`";
    assert_refused(array, &loaded("", &step), "[charge.moves]", words);
}

#[test]
fn the_number_of_conditions_is_limited() {
    let step = |n: usize| {
        let (on, after) = (" ".repeat(n), " ".repeat(n + 1));
        format!("m{n} = {{ {SHIFT}, on = \"B rises{on}\", after = \"C rises{after}\", nth = 1 }}\n")
    };
    // The moves of `LOADED` have two.
    let with_moves = |count| loaded("", &(0..count).map(step).collect::<String>());
    let mut bench = Bench::ideal(THREE_PIXELS, &with_moves(31));
    assert_eq!(bench.expose().play("C B ?"), [600]);
    assert_refused(THREE_PIXELS, &with_moves(32), "B rises", "the limit of 64 conditions");
}
