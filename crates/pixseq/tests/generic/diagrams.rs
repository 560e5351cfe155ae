//! The diagrams against the monitors, which measure the same pins in another way.

use std::sync::Arc;

use pixseq_sim::diagram::{FRAMES, Recorded, Recorder};
use pixseq_sim::{Options, simulate};

use crate::bench::{Trials, driven, has_real_adc, name, samples};

#[test]
fn every_mark_joins_two_edges_and_agrees_with_the_monitor() {
    for design in samples() {
        let (plan, mut pins) = (&design.plan, Recorder::new(&design.plan));
        let options = Options::new(Arc::new(design.scene("dark").unwrap()));
        let verdict =
            simulate(&design, Options { trace: Some(&mut pins), ..options }, FRAMES).unwrap();
        let run = Recorded::new(plan, pins, &verdict).unwrap();
        let (figures, case) = (pixseq_report::figures(&design, &run).unwrap(), name(&design));
        let of_adc = run.adc_diagrams().unwrap().len();
        assert_eq!(of_adc > 0, has_real_adc(&design), "{case}");
        assert_eq!(figures.len(), design.sensor.diagrams(&run).unwrap().len() + of_adc, "{case}");
        for name in ["row", "frame", "power-up"] {
            assert!(figures.iter().any(|figure| figure.name == name), "{case}: no {name}");
        }

        let marks: Vec<_> = figures.iter().flat_map(|figure| &figure.marks).collect();
        let ports =
            plan.sensor.all_pins().map(|pin| &*pin.port).chain(["frame_start", "m_axis_tvalid"]);
        let ports: Vec<_> = ports.chain(driven(&design)).collect();
        let is_edge = |at| {
            let changes = |port: &&str| run.log(port).unwrap().changes.iter();
            ports.iter().flat_map(changes).any(|change| (change.at..=change.until).contains(&at))
        };
        for mark in &marks {
            assert!(is_edge(mark.from) && is_edge(mark.to), "{case}: {mark:?}");
            let measured =
                verdict.timing.iter().find(|measured| measured.promise.name == mark.name);
            if let Some(span) = measured.and_then(|measured| measured.span) {
                assert!(
                    (span.min..=span.max).contains(&(mark.to - mark.from)),
                    "{case}: {mark:?}, {span:?}"
                );
            }
        }
        let row = marks.iter().find(|mark| ["row", "slot"].contains(&&*mark.name));
        if let Some(row) = row.filter(|_| design.framing.cutouts().is_empty()) {
            assert_eq!(row.to - row.from, plan.frame.row, "{case}");
        }
        // Whatever is a key of the datasheet's and has one length at the pins is on some diagram.
        for measured in verdict.timing.iter().filter(|measured| measured.promise.most.is_some()) {
            let name = &*measured.promise.name;
            let is_due =
                name == "exposure" || plan.sensor.intervals.iter().any(|one| one.key == name);
            let is_exempt = Trials::of(&design).undrawn.iter().any(|undrawn| undrawn == name);
            assert!(
                !is_due || is_exempt || marks.iter().any(|mark| mark.name == name),
                "{case}: {name}"
            );
        }
    }
}
