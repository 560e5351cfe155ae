//! A real ADC behind a board's drivers.

use std::io::Cursor;
use std::sync::Arc;

use pixseq_board::{DriverTiming, Route};
use pixseq_sim::{Options, simulate};
use pixseq_spec::Seconds;
use pixseq_verify::{AtSensor, DriverMonitor, ProbePoint, Time, Trace, verify};

use super::adc::{CASES, Case};
use crate::bench::{driven, is_described, name, with};

/// The route of `port`, through a driver with these nanoseconds of delay and of rise time.
fn route(port: &str, delay: u64, rise_time: u64) -> Route {
    let (delay, rise_time) = (Seconds::ns(delay), Seconds::ns(rise_time));
    let timing = DriverTiming { delay, rise_time, ..DriverTiming::WIRE };
    Route { port: port.to_owned(), bit: 0, header: "J1.1".to_owned(), is_inverted: false, timing }
}

fn broken(found: &AtSensor) -> Vec<String> {
    found.violations().map(|violation| violation.rule).collect()
}

#[test]
fn drivers_that_delay_every_pin_alike_break_nothing() {
    for Case { design, .. } in &*CASES {
        let routes: Vec<_> = driven(design).map(|port| route(port, 20, 0)).collect();
        let found = AtSensor::rehearse(design, &routes).unwrap();
        assert_eq!(found.failures(), [""; 0], "{}", name(design));
    }
}

#[test]
fn a_slow_driver_on_the_reset_pin_breaks_the_clamp_in_check_sim_and_verify() {
    for case @ Case { design, whole } in &*CASES {
        let Some(reset) = case.output_reset() else { continue };
        let pixel = design.plan.clock.picoseconds(design.plan.converter().unwrap().pixel) / 1000;
        // The reset then falls into the time in which the reference level is taken.
        let routes = [route(reset, if is_described(design) { pixel / 3 } else { 100 }, 0)];
        let is_clamp = |rule: &String| rule == "adc.clamp";
        assert!(broken(&AtSensor::rehearse(design, &routes).unwrap()).iter().any(is_clamp));

        let mut monitor = DriverMonitor::new(design, &routes).unwrap();
        let scene = Arc::new(design.scene("dark").unwrap());
        simulate(design, Options { trace: Some(&mut monitor), ..Options::new(scene) }, 1).unwrap();
        assert!(broken(&monitor.finish()).iter().any(is_clamp));

        let file = whole.only(&[reset, "adc_cdsclk1"]).vcd();
        for (point, fails) in [(ProbePoint::Core, true), (ProbePoint::Socket, false)] {
            let trace = Trace::open(Cursor::new(&file), Default::default()).unwrap();
            let options =
                pixseq_verify::Options { routes: routes.to_vec(), point, ..Default::default() };
            let outcome = verify(design, trace, &options);
            assert_eq!(outcome.unwrap().failures(false).concat().contains("adc.clamp at"), fails);
        }
    }
}

#[test]
fn a_slow_edge_shortens_the_clocks_pulses() {
    for case @ Case { design, .. } in CASES.iter().filter(|case| case.strobe() == "adc_convert") {
        let adc = design.plan.converter().unwrap();
        let half = adc.intervals.iter().find(|it| it.limit.name == "t_clk_half").unwrap();
        let length = design.plan.clock.picoseconds(half.achieved) as i64;
        let spare = (length - Time::at_least(half.limit.time).0) as u64 / 1000;
        for (rise, expected) in [(spare, &[][..]), (spare + 1, &["adc.t_clk_half"])] {
            let found = AtSensor::rehearse(design, &[route(case.clock(), 0, rise)]).unwrap();
            assert_eq!(broken(&found), expected, "{}", name(design));
        }
    }
}

#[test]
fn a_late_sample_is_blamed_on_the_adcs_own_pin() {
    let is_addressed =
        |case: &&Case| !is_described(&case.design) && case.design.plan.line_period.is_none();
    for case @ Case { design, .. } in CASES.iter().filter(is_addressed).take(2) {
        let adc = design.plan.converter().unwrap();
        let rest = design.plan.clock.picoseconds(adc.pixel - adc.sample_point) / 1000;
        let found = AtSensor::rehearse(design, &[route(case.strobe(), rest + 10, 0)]).unwrap();
        let words = format!("{} can reach the ADC after", case.strobe());
        assert!(found.faults.concat().contains(&words), "{}: {:?}", name(design), found.faults);
    }
}

#[test]
fn the_datas_round_trip_must_fit_the_capture_delay() {
    for case in CASES.iter().filter(|case| ["ad7476a", "ad9226"].contains(&case.part())) {
        let capture = case.design.plan.converter().unwrap().capture.unwrap();
        let data = if capture.data == "adc_data" { "adc_data_1" } else { capture.data };
        let found = |capture_delay: u32, delay: u64| {
            let design = with(&case.design, &[format!("capture_delay={capture_delay}")]);
            AtSensor::rehearse(&design, &[route(data, delay, 0)]).unwrap()
        };
        let clock = case.design.plan.clock;
        let (window, tick) = (clock.picoseconds(capture.window), Time::at_least(clock.period()).0);
        let [valid, held] = [capture.valid, capture.held].map(|time| Time::at_least(time).0);
        let spare = window as i64 - valid;

        let margins = found(2, 3).capture.unwrap();
        assert_eq!(
            [margins.setup.margin().0, margins.hold.margin().0],
            [spare - 3000, held + 3000]
        );
        assert_eq!(found(2, 3).failures(), [""; 0]);

        let (too_slow, fix) = (spare as u64 / 1000 + 1, "; set capture_delay to");
        let early = format!("the ADC's data are taken 1 ns before they are valid{fix} 3");
        assert_eq!(
            (found(2, too_slow).failures(), found(3, too_slow).failures()),
            (vec![early], vec![])
        );
        let late = format!(
            "the ADC's data are taken {} after they may change{fix} 2",
            Time(2 * tick - held)
        );
        assert_eq!(found(4, 0).failures(), [late]);
        assert!(found(2, 9000).failures().concat().contains("no capture_delay meets both"));
        assert!(AtSensor::rehearse(&case.design, &[]).unwrap().capture.is_none());
    }
}
