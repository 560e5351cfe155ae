//! Real ADCs behind every analogue sensor.

use pixseq_adc::PARTS;
use pixseq_model::Realism;
use pixseq_sim::{Design, Options, simulate};
use pixseq_spec::{Role, Ticks};

use crate::bench::{
    Bench, Recording, Trials, front_ends, hurried, is_described, is_sampled_early, name, options,
    passes, raised, samples_of, sensors, shortened, slowed, with,
};

/// The first sample of each analogue sensor, with what shortens its run.
fn analogue() -> impl Iterator<Item = Design> {
    let firsts = sensors().map(|sensor| samples_of(&sensor).remove(0));
    firsts.filter(|design| design.plan.adc.is_some())
}

fn quick(design: &Design) -> Design {
    let changes = Trials::of(design).quick;
    with(design, &Vec::from_iter(changes.iter().filter(|change| !change.contains("rate"))))
}

fn with_part(part: &str) -> impl Iterator<Item = Design> {
    front_ends().filter(move |design| design.plan.adc.as_ref().unwrap().facts.name == part)
}

/// A frame of `design` once `register` has been changed by `change` ticks or steps.
fn is_exact_with(design: &Design, register: &str, change: i64) -> (bool, Vec<String>) {
    let mut bench = Bench::new(design);
    bench.write(register, design.plan.settings[register].strict_add_signed(change)).unwrap();
    bench.write("commit", 1).unwrap();
    bench.set("run", 1).unwrap();
    let frame = bench.next_frame(design);
    let mut broken: Vec<_> =
        bench.violations().into_iter().map(|violation| violation.rule).collect();
    broken.sort();
    broken.dedup();
    (bench.is_of(design, &frame), broken)
}

#[test]
fn every_adc_works_behind_every_analogue_sensor() {
    let options = [
        &["adc.part=ad9826", "adc.channels=1", "adc.full_scale=2V", "adc.input_gain=0.3"][..],
        &["adc.part=ad9826", "adc.channels=3", "adc.sampling=sha", "adc.read_back=off"],
        &["adc.part=ltc2324", "adc.sdo_mode=sdr", "adc.full_scale=4.096V", "adc.input_offset=-1V"],
        &["adc.bits=12", "adc.bit_order=reversed", "adc.format=signed", "adc.input_offset=50mV"],
    ];
    let parts = PARTS.map(|part| vec![format!("adc.part={part}")]);
    let all: Vec<_> = parts
        .into_iter()
        .chain(options.map(|it| it.iter().map(|it| it.to_string()).collect()))
        .collect();
    for sample in analogue() {
        for changes in &all {
            let design = with(&quick(&sample), changes);
            let (lowest, highest) = passes(&design, 1).levels().range.unwrap();
            assert!(highest - lowest > 200, "{} shows too little", name(&design));
        }
    }
}

#[test]
fn a_latency_that_is_off_by_one_spoils_the_picture() {
    for design in front_ends().filter(|design| design.plan.settings.contains_key("adc_latency")) {
        for change in [-1, 0, 1] {
            assert_eq!(
                is_exact_with(&design, "adc_latency", change),
                (change == 0, vec![]),
                "{}",
                name(&design)
            );
        }
        let other =
            with(&design, &[format!("adc.latency={}", design.plan.settings["adc_latency"] + 1)]);
        assert!(other.plan.warnings.iter().any(|warning| warning.message.contains("neighbours")));
    }
}

/// Half a cycle of ADCCLK later, the bus has the other byte.
#[test]
fn swapped_bytes_spoil_the_picture() {
    for sample in with_part("ad9826") {
        let design = hurried(&sample);
        let half = design.plan.settings["adc_clk_high"].min(design.plan.settings["adc_clk_low"]);
        let right = Bench::running(&design).next_frame(&design);
        let mut bench = Bench::new(&design);
        bench.write("adc_capture_delay", half).unwrap();
        bench.write("commit", 1).unwrap();
        bench.set("run", 1).unwrap();
        let frame = bench.next_frame(&design);
        assert!(!bench.is_of(&design, &frame), "{}", name(&design));
        let high_bytes = frame.pixels.iter().map(|code| code >> 8);
        assert!(high_bytes.eq(right.pixels.iter().map(|code| code & 0xff)), "{}", name(&design));
    }
}

#[test]
fn data_that_are_taken_a_tick_late_or_far_too_early_spoil_the_picture() {
    for sample in front_ends() {
        let window = sample.plan.adc.as_ref().unwrap().capture.unwrap().window.0.min(14);
        let design = with(&sample, &[format!("capture_delay={window}")]);
        let spoiling = [1].into_iter().chain((window < 14).then_some(-(window as i64)));
        for change in spoiling {
            assert!(
                !is_exact_with(&design, "adc_capture_delay", change).0,
                "{change} in {}",
                name(&design)
            );
        }
    }
}

#[test]
fn a_clamp_during_the_reset_pulse_breaks_a_rule_and_spoils_the_picture() {
    let clamping =
        with_part("ad9826").filter(|design| design.plan.settings.contains_key("adc_cdsclk1_low"));
    for design in clamping {
        let reset =
            design.plan.sensor.pins.iter().find(|pin| pin.role == Role::OutputReset).unwrap();
        let recording = Recording::of_run(&design, 1);
        let (clamps, resets) = (recording.pulses("adc_cdsclk1"), recording.pulses(&reset.port));
        let follows_a_reset = |(rise, fall): &(Ticks, Ticks)| {
            let next = resets.partition_point(|reset| reset.0 < *fall);
            next > 0 && resets[next - 1].1 < *rise
        };
        let least = if is_described(&design) { design.plan.beats as usize } else { 2000 };
        assert!(clamps.len() > least && clamps.iter().all(follows_a_reset));

        // The pulse now lies within the sensor's reset, which starts with the mark that times it. A
        // description's mark comes after the reset, so no register can do that.
        if is_described(&design) {
            continue;
        }
        let mut bench = Bench::new(&design);
        bench.write("adc_cdsclk1_low", 1).unwrap();
        bench.write("adc_cdsclk1_high", 2).unwrap();
        bench.write("commit", 1).unwrap();
        bench.set("run", 1).unwrap();
        let frame = bench.next_frame(&design);
        assert!(!bench.is_of(&design, &frame));
        assert!(bench.violations().iter().any(|violation| violation.rule == "adc.clamp"));
    }
}

#[test]
fn a_sample_before_the_output_has_settled_spoils_the_picture_and_is_warned_of() {
    for design in with_part("ad9226").chain(with_part("ad9240")) {
        let early = with(&design, &["adc.sample_point=70ns"]);
        assert!(is_sampled_early(&early));
        let failures = simulate(&early, options(&early), 1).unwrap().failures();
        assert!(failures.len() == 1 && failures[0].contains("pixels are wrong"), "{failures:?}");
    }
}

#[test]
fn the_earliest_sample_that_is_not_warned_of_is_exact() {
    for design in front_ends() {
        // At this clock, the shortest settling time is more than two ticks.
        let design = slowed(&shortened(&design), &["clock=220MHz"]).unwrap();
        let at = |ticks| design.with(&[format!("adc.sample_point={ticks} ticks")]).ok();
        let mut accepted = (1..=design.plan.converter().unwrap().pixel.0).filter_map(at);
        let earliest = accepted.find(|it| !is_sampled_early(it));
        passes(&earliest.unwrap_or_else(|| panic!("{}", name(&design))), 1);
    }
}

#[test]
fn an_adc_that_does_not_answer_its_read_back_sets_a_flag() {
    for sample in with_part("ad9826") {
        for (read_back, is_cut) in [("on", false), ("on", true), ("off", true)] {
            let design = with(&hurried(&sample), &[format!("adc.read_back={read_back}")]);
            let mut bench = Bench::new(&design);
            if is_cut {
                bench.disconnect("adc_sdata_in").unwrap();
            }
            assert_eq!(bench.read("adc_ready").unwrap(), 0);
            bench.set("run", 1).unwrap();
            bench.expect_frame(&design);
            let expected = u64::from(is_cut && read_back == "on");
            assert_eq!(
                [bench.read("adc_fault").unwrap(), bench.get("adc_fault").unwrap() as u64],
                [expected; 2]
            );
            assert_eq!(bench.read("adc_ready").unwrap(), 1);
        }
    }
}

#[test]
fn a_wire_that_is_cut_spoils_the_picture() {
    for design in front_ends().map(|sample| hurried(&sample)) {
        let mut bench = Bench::new(&design);
        bench.disconnect(design.plan.adc.as_ref().unwrap().capture.unwrap().data).unwrap();
        bench.set("run", 1).unwrap();
        let frame = bench.next_frame(&design);
        assert!(!bench.is_of(&design, &frame), "{}", name(&design));
    }
}

/// The rises of the clock that `design`'s ADC converts by, and the shortest time between two.
fn clock_rises(design: &Design, recording: &Recording) -> (Vec<Ticks>, Ticks) {
    let adc = design.plan.adc.as_ref().unwrap();
    let port = if adc.facts.name == "ad9826" {
        "adc_clk"
    } else {
        &adc.facts.pins[adc.facts.strobe.0].port
    };
    let rises: Vec<_> = recording.pulses(port).into_iter().map(|(rise, _)| rise).collect();
    let shortest = rises.windows(2).map(|pair| pair[1] - pair[0]).min().unwrap();
    (rises, shortest)
}

#[test]
fn the_clock_runs_through_every_wait_and_is_even_from_line_to_line() {
    for sample in front_ends() {
        let height =
            format!("window.height={}", if sample.plan.sensor.height == 1 { 1 } else { 3 });
        let design = with(&sample, &["trigger=edge", "exposure=1.23457ms", &height]);
        let recording = Recording::of_run(&design, 2);
        let (rises, shortest) = clock_rises(&design, &recording);
        let (pixel, beats) =
            (design.plan.adc.as_ref().unwrap().pixel, recording.pulses("m_axis_tvalid"));
        // A pixel that does not divide by its channels has up to two ticks over.
        let longest = rises.windows(2).map(|pair| pair[1] - pair[0]).max().unwrap();
        assert!(longest <= shortest * 2 + Ticks(2), "{longest} in {}", name(&design));
        assert!(*rises.last().unwrap() > beats.last().unwrap().0);

        let (from, to) = (beats[0].0, beats[beats.len() / 2 - 1].0);
        let within: Vec<_> = rises.into_iter().filter(|rise| (from..to).contains(rise)).collect();
        let repeats = within
            .iter()
            .all(|rise| *rise + pixel >= to || within.binary_search(&(*rise + pixel)).is_ok());
        assert!(repeats || Trials::of(&design).has_uneven_lines, "{}", name(&design));
    }
}

#[test]
fn a_default_pixel_gives_way_and_a_given_one_is_refused_with_the_fastest_that_works() {
    for sample in analogue().map(|sample| quick(&sample)) {
        let design = with(&sample, &["adc.part=ad7476a"]);
        let warning = design
            .plan
            .warnings
            .iter()
            .find(|warning| warning.message.contains("too fast for the AD7476A"));
        // A pixel of 1.1 us is slow enough as it is.
        let pixel = |design: &Design| design.plan.converter().unwrap().pixel;
        if pixel(&sample) >= Ticks(110) {
            assert!(warning.is_none() && pixel(&design) == pixel(&sample), "{}", name(&design));
            continue;
        }
        let names_the_rate = warning.unwrap().message.contains("below its minimum of 1 us");
        assert_eq!(names_the_rate, pixel(&sample) < Ticks(100), "{warning:?}");
        let key = warning.unwrap().message.split(' ').next().unwrap();
        let period = design.plan.interval(key).unwrap();
        let value = |ticks: Ticks| match key.ends_with("rate") {
            true => format!("{key}={}Hz", (1e8 / ticks.0 as f64).ceil()),
            false => format!("{key}={ticks}"),
        };
        // The sheet's frame at 100 MHz: 31 half periods of 30 ns, 10 ns before them, and 86 ns after.
        assert!((103..=106).contains(&period.0), "{period}");

        // The sensor's own default is refused too, once it is asked for.
        for asked in [value(period - Ticks(2)), value(sample.plan.interval(key).unwrap())] {
            assert!(design.with(&[&asked]).is_err_and(|refusal| refusal.is_limit()), "{asked}");
            assert_eq!(slowed(&design, &[asked]).unwrap().plan.settings, design.plan.settings);
        }
        // What is written out with a core reads back as the same plan, and a faster ADC frees the rate.
        let written = design.plan.config.to_toml();
        let again =
            with(&sample, &Vec::from_iter(written.lines().map(|line| line.replace('"', ""))));
        assert_eq!((&again.plan.settings, again.plan.warnings.len()), (&design.plan.settings, 0));
        assert_eq!(with(&design, &["adc.part=parallel"]).plan.settings, sample.plan.settings);
    }
}

#[test]
fn registers_below_an_adcs_limits_are_raised_and_flagged() {
    for design in front_ends() {
        let map = design.registers().unwrap();
        let limits = map.registers.iter().find(|register| register.name == "adc_limits").unwrap();
        let floored: Vec<_> =
            limits.fields.iter().filter_map(|field| field.name.strip_suffix("_limited")).collect();
        let mut bench = Bench::new(&design);
        floored.iter().for_each(|setting| bench.write(setting, 0).unwrap());
        bench.write("commit", 1).unwrap();
        bench.set("run", 1).unwrap();
        bench.next_frame(&design);
        assert!(floored.len() >= 2);
        // Where the edges lie against one another is the planner's to get right.
        let widths = [
            "t_adclk",
            "t_c1",
            "t_c2",
            "t_sclk",
            "t_sck",
            "t_sck_half",
            "t_cnvh",
            "t_conv",
            "t_quiet",
            "t_track",
            "t_clk_half",
            "start_up",
        ];
        let is_width = |rule: &str| widths.contains(&rule.trim_start_matches("adc."));
        let broken = bench.adc_findings().unwrap().broken_rules();
        assert!(!broken.iter().any(|rule| is_width(rule)), "{broken:?} in {}", name(&design));
        assert_eq!(
            raised(&mut bench, &design).iter().filter(|flag| flag.ends_with("_limited")).count(),
            floored.len()
        );
    }
}

/// The errors are the sensor's flaws, so in volts they are the same through any ADC.
#[test]
fn a_realistic_sensor_is_as_noisy_through_a_real_adc_as_through_the_ideal_one() {
    let error = |design: &Design| {
        let options = Options { realism: Realism::Realistic { seed: 1 }, ..options(design) };
        let verdict = simulate(design, options, 1).unwrap();
        assert_eq!(verdict.failures(), [""; 0], "{}", name(design));
        verdict.comparison.rms() / design.plan.adc.as_ref().unwrap().scales[0].codes_per_volt
    };
    for sample in analogue().map(|sample| quick(&sample)) {
        // A few pixels of one line would give too rough a measure of noise.
        let whole_line = ["window.x=", "window.width="];
        let sample = if is_described(&sample) { with(&sample, &whole_line) } else { sample };
        let ideal = error(&with(&sample, &["adc.full_scale=4V"]));
        let ratio = error(&with(&sample, &["adc.part=ad9826"])) / ideal;
        assert!((0.7..1.4).contains(&ratio), "{ratio} in {}", name(&sample));
    }
}
