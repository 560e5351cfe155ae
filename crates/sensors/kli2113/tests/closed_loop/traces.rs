//! Traces of the pins, given to `verify`.

use std::io::Cursor;

use pixseq_kli2113::Kli2113;
use pixseq_spec::Hertz;
use pixseq_testing::verify::{finds_a_short_pulse, rule, wires};
use pixseq_testing::{defaults, samples_of, with};
use pixseq_verify::{Hints, Options, Time, Trace, Unchecked, verify};

#[test]
fn one_short_pulse_is_found_with_its_time_on_few_pins_in_mid_frame() {
    let design = samples_of(&defaults(Kli2113).sensor).remove(0);
    let pins = "tg1 tg2";
    finds_a_short_pulse(&design, pins, ("tg1", false, 800), 24, "t_pd");
}

/// Table 10 asks for 1 us of TG1 and TG2 together.
#[test]
fn a_limit_is_broken_only_beyond_the_sample_period() {
    let design = with(&defaults(Kli2113), &["window.height=1", "realign=off"]);
    for (rate, width, violations) in
        [(None, 1000, 0), (None, 999, 1), (Some(25), 960, 0), (Some(25), 920, 1)]
    {
        let file = wires(&[("tg1", &[1000, 1000 + width]), ("tg2", &[1000, 3000])], 4000).vcd();
        let trace = Trace::open(Cursor::new(file), Hints::at(rate.map(Hertz::mhz))).unwrap();
        let outcome = verify(&design, trace, &Options::default()).unwrap();
        let t_pd = rule(&outcome, "t_pd");
        let margin = (Time((width - 1000) * 1000), Time((1000 + width) * 1000));
        assert_eq!((t_pd.violations, t_pd.margin), (violations, Some(margin)));
        assert_eq!(outcome.failures(false).len() as u64, violations);
        assert_eq!(rule(&outcome, "t_tg2").unchecked, Some(Unchecked::Lacks(vec!["PHI2".into()])));
        assert_eq!(rule(&outcome, "line").unchecked, Some(Unchecked::NoOccasion));
    }
}
