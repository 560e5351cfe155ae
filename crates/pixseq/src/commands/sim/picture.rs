//! The scene that goes into a run, and the image that comes out.

use std::path::Path;

use anyhow::{Result, ensure};
use pixseq_image::{Card, Value};
use pixseq_link::Label;
use pixseq_model::Scene;
use pixseq_sim::{Design, Line};
use pixseq_spec::words::counted;
use pixseq_spec::{Ticks, Window};

use super::{Lighting, sections};

/// The scene that is a motion, and not a picture.
pub const WHEEL: &str = "wheel";
/// The default for a sensor of one line, which sees only the border of the chart.
const SPECTRUM: &str = "spectrum";

fn patterns() -> String {
    Scene::PATTERNS.iter().map(|(name, _)| *name).chain([WHEEL]).collect::<Vec<_>>().join(", ")
}

pub fn scene_help() -> String {
    format!(
        "A PNG or FITS file, or one of: {} [default: {}; {SPECTRUM} for a sensor of one line; with regions, a star in each]",
        patterns(),
        Scene::PATTERNS[0].0
    )
}

/// The light on the whole array. A file of another size is scaled to the window. `warn` is told
/// of pixels that a file lacks.
pub fn scene(name: Option<&Path>, design: &Design, warn: impl FnOnce(String)) -> Result<Scene> {
    let default = if design.is_one_line() { SPECTRUM } else { Scene::PATTERNS[0].0 };
    let path = name.unwrap_or(Path::new(default));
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
    if picture.zeroed > 0 {
        let count = counted(picture.zeroed as u64, "pixel");
        warn(format!("{path:?} has {count} with a negative, NaN or BLANK value, taken as 0"));
    }
    Ok(Scene::new(picture.width, picture.height, picture.values)
        .fitted(plan.field_of_view, design.view()))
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

/// What marks an image that has been through [`stretch`].
pub fn stretch_card() -> Card {
    Card::new("STRETCH", Value::Bool(true), "Scaled for viewing, and not in codes")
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

/// The header of an image from `sensor`, whose columns are `line`, with the timing that the pins
/// achieved. `origin` says how the image was made.
pub fn label_cards(sensor: &str, label: &Label, line: &Line, origin: &'static str) -> Vec<Card> {
    let (times, geometry, card) = (label.times, label.geometry, Card::new);
    let time = |ticks: Ticks| Value::Float(label.clock.duration(ticks).as_f64());
    let row_binning = geometry.area.map_or(1, |area| area.rows.binning);
    let mut cards = vec![
        card("CREATOR", Value::Text(concat!("pixseq ", env!("CARGO_PKG_VERSION")).into()), origin),
        card("INSTRUME", Value::Text(sensor.to_owned()), "Camera"),
        card("DETECTOR", Value::Text(sensor.to_owned()), "Sensor"),
        card("READMODE", Value::Text(label.mode.clone()), "Mode"),
        card("EXPTIME", time(times.exposure), "[s] Achieved exposure"),
        card("FRAMTIME", time(times.period), "[s] Achieved frame period"),
        card("ROWTIME", time(times.row), "[s] Achieved row time"),
        card("READTIME", time(times.readout), "[s] Achieved readout time"),
        card("CLOCK", Value::Float(label.clock.as_f64()), "[Hz] Sequencer clock"),
        card("ADCBITS", Value::Int(label.bits.into()), "Bits in a code"),
        card("BLKLEVEL", Value::Int(label.black_level.into()), "Code for no signal"),
        card("XBINNING", Value::Int(geometry.binning.into()), "Columns summed into a pixel"),
        card("YBINNING", Value::Int(row_binning.into()), "Rows summed into a pixel"),
    ];
    cards.extend(origin_cards(geometry.window));
    cards.extend(sections::cards(&geometry, line));
    if times.line > Ticks(0) {
        cards.push(card("LINETIME", time(times.line), "[s] Achieved line period"));
    }
    if geometry.colours.is_some() {
        let exposures = ["EXPT_R", "EXPT_G", "EXPT_B"].into_iter().zip(times.colours);
        let comment = "[s] Achieved exposure of one colour";
        cards.extend(exposures.map(|(key, exposure)| card(key, time(exposure), comment)));
    }
    if geometry.has_both_gains {
        let (width, height) = geometry.size();
        let half = |first| Value::Text(format!("[{first}:{},1:{height}]", first + width / 2 - 1));
        cards.extend([
            card("HIGHSEC", half(1), "The window's raw codes at high gain"),
            card("LOWSEC", half(width / 2 + 1), "The same at low gain"),
        ]);
    }
    if geometry.row_step > 1 {
        let step = Value::Int(geometry.row_step.into());
        cards.push(card("ROWSTEP", step, "Rows of the array to a line"));
    }
    if let Some(mosaic) = label.mosaic {
        let letters = Value::Text(mosaic.escape_ascii().to_string());
        cards.push(card("BAYERPAT", letters, "Colour filters, from the first stored pixel"));
    }
    cards
}

/// The header of a simulated image, which is of the run's `frame`.
pub fn cards(design: &Design, lighting: &Lighting, frame: u64, stretch: bool) -> Vec<Card> {
    let (plan, card) = (&design.plan, Card::new);
    // A label has room only for a rounded clock and a short mode.
    let label = Label { clock: plan.clock, mode: plan.mode.clone(), ..Label::of(design) };
    let mut cards = label_cards(&plan.sensor.name, &label, &design.line(), "A simulated image");
    let is_realistic = Value::Bool(lighting.realistic);
    cards.extend([
        card("FRAMENUM", Value::Int(frame as i64), "Frame of the run, from one"),
        card("REALISM", is_realistic, "The model has noise and other flaws"),
    ]);
    cards.extend(stretch.then(stretch_card));
    if lighting.realistic {
        cards.push(card("SEED", Value::Text(lighting.seed.to_string()), "Seed of the model"));
    }
    cards
}
