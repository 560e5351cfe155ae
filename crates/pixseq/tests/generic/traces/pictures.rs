//! The picture that a trace's pins would take.

use std::io::Cursor;

use pixseq_cosim::{Findings, Source, Trial, of_trace};
use pixseq_sim::Design;
use pixseq_testing::trace::Recording;
use pixseq_verify::Trace;

use crate::bench::{Trials, first_samples, name, options, passes, samples};

fn taken(design: &Design, recording: &Recording) -> Findings {
    let trial = Trial { design, judging: &Default::default(), lighting: &options(design) };
    of_trace(&trial, Trace::open(Cursor::new(recording.vcd()), Default::default()).unwrap())
        .unwrap()
}

#[test]
fn the_cores_pins_take_the_cores_picture_with_or_without_the_adcs() {
    let mut wrong = Vec::new();
    let shows_scene = |design: &Design| {
        design.framing.why_unpredictable().is_none() && design.plan.frame.exposure.is_some()
    };
    for design in samples().filter(shows_scene) {
        let (whole, line) = (Recording::of(&design, 2), design.line());
        let own = design.cut(&passes(&design, 1).image.unwrap(), design.plan.window).pixels;
        let of_sensor = Vec::from_iter(design.plan.sensor.pins.iter().map(|pin| &*pin.port));
        let strobed = design.plan.adc.iter().map(|_| (whole.clone(), Source::Strobes));
        for (recording, source) in strobed.chain([(whole.only(&of_sensor), Source::Outputs)]) {
            let found = taken(&design, &recording);
            let is_alike = found.picture.is_some_and(|picture| {
                let pairs = picture.pixels.iter().zip(&own).enumerate();
                pairs
                    .filter(|(index, _)| line.is_active(*index))
                    .all(|(_, (a, b))| a.abs_diff(*b) <= 1)
            });
            let complaint = found.comparison.and_then(|comparison| comparison.complaint());
            if !is_alike || found.source != source || found.frames == 0 || complaint.is_some() {
                wrong.push(format!(
                    "{source:?}, {} frames, {complaint:?}: {}",
                    found.frames,
                    name(&design)
                ));
            }
        }
    }
    assert_eq!(wrong, [""; 0]);
}

#[test]
fn two_exchanged_pins_spoil_it() {
    for design in first_samples() {
        let (mut recording, [a, b]) = (Recording::of(&design, 2), Trials::of(&design).probe.pins);
        let (first, second) = (recording.edges(&a).clone(), recording.edges(&b).clone());
        (*recording.edges(&a), *recording.edges(&b)) = (second, first);
        let comparison = taken(&design, &recording).comparison;
        assert!(comparison.is_none_or(|it| 2 * it.wrong > it.pixels), "{}", name(&design));
    }
}
