//! The scene that goes into a run, and the image that comes out.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use pixseq_image::{Card, Format, Value};
use pixseq_model::Scene;
use pixseq_plan::Plan;
use pixseq_sim::Design;
use pixseq_spec::{Ticks, Window};

use super::Arguments;

/// The scene that is a motion, and not a picture.
pub const WHEEL: &str = "wheel";

fn patterns() -> String {
    Scene::PATTERNS.iter().map(|(name, _)| *name).chain([WHEEL]).collect::<Vec<_>>().join(", ")
}

pub fn scene_help() -> String {
    format!(
        "A PNG or FITS file, or one of: {} [default: {}, or with regions a star in each]",
        patterns(),
        Scene::PATTERNS[0].0
    )
}

/// The light on the whole array. A file of another size is scaled to the window.
pub fn scene(name: Option<&Path>, design: &Design) -> Result<Scene> {
    let path = name.unwrap_or(Path::new(Scene::PATTERNS[0].0));
    let (plan, sensor) = (&design.plan, &design.plan.sensor);
    let cutouts = design.framing.cutouts();
    if !cutouts.is_empty() && name.is_none_or(|name| name == Path::new("stars")) {
        let boxes: Vec<_> = cutouts.iter().map(|cutout| cutout.window).collect();
        return Ok(Scene::stars(sensor.width, sensor.height, &boxes));
    }
    if let Some(pattern) = path
        .to_str()
        .map(|name| if name == WHEEL { "dark" } else { name })
        .and_then(|name| design.scene(name))
    {
        return Ok(pattern);
    }
    ensure!(path.exists(), "--scene {path:?} is neither a file nor one of: {}", patterns());
    let read = if plan.planes > 1 { pixseq_image::read_colour } else { pixseq_image::read };
    let picture = read(path)?;
    Ok(Scene::new(picture.width, picture.height, picture.values)
        .fitted(plan.field_of_view, plan.window))
}

/// `pixels` scaled so that the darkest is black and the brightest white.
pub fn stretch(pixels: &mut [u16]) {
    let (darkest, brightest) = (pixels.iter().copied().min(), pixels.iter().copied().max());
    let Some((darkest, brightest)) = darkest.zip(brightest).filter(|(low, high)| low < high) else {
        return;
    };
    for pixel in pixels {
        *pixel = (u32::from(*pixel - darkest) * u32::from(u16::MAX)
            / u32::from(brightest - darkest)) as u16;
    }
}

pub fn format(path: &Path) -> Result<Format> {
    Format::from_path(path).with_context(|| format!("--image {path:?} must end in .png or .fits"))
}

/// Where an image of `window` lies on the array.
pub fn origin_cards(window: Window) -> [Card; 2] {
    [
        Card {
            key: "XORGSUBF",
            value: Value::Int(window.x.into()),
            comment: "First column, from zero",
        },
        Card {
            key: "YORGSUBF",
            value: Value::Int(window.y.into()),
            comment: "First row, from zero",
        },
    ]
}

/// The image's header, with the timing that the pins achieved.
pub fn cards(plan: &Plan, arguments: &Arguments) -> Vec<Card> {
    let (frame, window) = (&plan.frame, plan.window);
    let card = |key, value, comment| Card { key, value, comment };
    let time = |ticks: Ticks| Value::Float(plan.clock.duration(ticks).as_f64());
    let exposure = frame.exposure.as_ref().map_or(Ticks(0), |exposure| exposure.achieved);
    let mut cards = vec![
        card(
            "CREATOR",
            Value::Text(concat!("pixseq ", env!("CARGO_PKG_VERSION")).into()),
            "A simulated image",
        ),
        card("DETECTOR", Value::Text(plan.sensor.name.clone()), "Sensor"),
        card("READMODE", Value::Text(plan.mode.clone()), "Mode"),
        card("EXPTIME", time(exposure), "[s] Achieved exposure"),
        card("FRAMTIME", time(frame.period.achieved), "[s] Achieved frame period"),
        card("ROWTIME", time(frame.row), "[s] Achieved row time"),
        card("READTIME", time(frame.readout), "[s] Achieved readout time"),
        card("CLOCK", Value::Float(plan.clock.as_f64()), "[Hz] Sequencer clock"),
        card("ADCBITS", Value::Int(plan.bits.into()), "Bits in a code"),
        card("FRAMENUM", Value::Int(arguments.frames as i64), "Frame of the run, from one"),
        card(
            "REALISM",
            Value::Bool(arguments.lighting.realistic),
            "The model has noise and other flaws",
        ),
    ];
    cards.extend(origin_cards(window));
    if let Some(line) = &plan.line_period {
        cards.push(card("LINETIME", time(line.achieved), "[s] Achieved line period"));
        cards.push(card("XBINNING", Value::Int(plan.column_step.into()), "Photodiodes to a pixel"));
        let exposures = ["EXPT_R", "EXPT_G", "EXPT_B"].into_iter().zip(&plan.plane_exposures);
        cards.extend(exposures.map(|(key, exposure)| {
            card(key, time(exposure.achieved), "[s] Achieved exposure of one colour")
        }));
    }
    if plan.row_step > 1 {
        cards.push(card(
            "ROWSTEP",
            Value::Int(plan.row_step.into()),
            "Rows of the array to a line",
        ));
    }
    if arguments.stretch {
        cards.push(card("STRETCH", Value::Bool(true), "Scaled for viewing, and not in codes"));
    }
    if arguments.lighting.realistic {
        cards.push(card(
            "SEED",
            Value::Text(arguments.lighting.seed.to_string()),
            "Seed of the model",
        ));
    }
    cards
}
