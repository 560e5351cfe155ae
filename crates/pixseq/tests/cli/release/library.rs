//! A program that uses every item of the library released as commit 910cd81, at its exact type.

use std::fmt::{Debug, Display};
use std::path::PathBuf;

use pixseq::{Error, Image, Outcome, Sequencer, Simulation, Violation};

fn is_error<T: std::error::Error + Debug + Display + Send + Sync + 'static>() {}
fn is_value<T: Clone + Debug + Send + Sync>() {}
fn compares<T: PartialEq>() {}
fn is_equal_to_itself<T: Eq>() {}

#[test]
fn a_program_for_the_release_compiles_and_runs() -> Result<(), Error> {
    is_error::<Error>();
    let _ = (is_value::<Sequencer>, is_value::<Outcome>, is_value::<Violation>, is_value::<Image>);
    let _ = (compares::<Violation>, is_equal_to_itself::<Image>);
    let _ = |violation: Violation| -> (String, f64, String) {
        (violation.rule, violation.time_s, violation.message)
    };

    let camera: Sequencer = Sequencer::load("mt9m413")?.with(["window.height=2"])?;
    let (inputs, warnings): (Vec<PathBuf>, Vec<String>) = (camera.inputs(), camera.warnings());
    let (period, exposure): (f64, Option<f64>) = (camera.frame_period_s(), camera.exposure_s());
    assert!(
        inputs.is_empty() && warnings.is_empty() && exposure.is_some_and(|time| time <= period)
    );

    let electrons = 20.0;
    let _: &dyn Debug = &Simulation::default().scene_from("noise").realistic(1_u64);
    let lit = Simulation::default().frames(1_u64).scene(|x: u32, _: u32| electrons * f64::from(x));
    let outcome: Outcome = camera.simulate(lit)?;
    let found: (Vec<String>, Vec<Violation>) = (outcome.failures, outcome.violations);
    assert_eq!(found, (vec![], vec![]));
    let image: Image = outcome.image.unwrap();
    let (size, planes): ((u32, u32), Vec<&[u16]>) =
        ((image.width(), image.height()), image.planes().collect());
    let pixel: u16 = image.get(1279, 0);
    assert_eq!((size, image.planes().len(), planes[0][1279]), ((1280, 2), 1, pixel));

    let folder = tempfile::tempdir().unwrap();
    let (verilog, written): (String, Vec<PathBuf>) =
        (camera.verilog("core")?, camera.generate("core", folder.path())?);
    assert!(verilog.contains("\nmodule core (") && written[0] == folder.path().join("core.v"));
    Ok(())
}
