//! SAOImage DS9's region files: shapes in image coordinates, whose centres count from one. Each is
//! read as the upright box around it.

use super::Region;
use super::header::lines;
use super::reader::Reading;
use super::shape::{Anchor, Problem, unreadable};

const CENTRE: Anchor = Anchor::Centre(1);

/// The properties that matter to a region.
#[derive(Clone, Default)]
struct Properties {
    text: String,
    is_excluded: bool,
}

impl Properties {
    /// These, overridden by the `KEY=VALUE`s of `list`. A value may be in braces or quotes.
    fn with(mut self, mut list: &str) -> Self {
        while let Some((before, after)) = list.split_once('=') {
            let (key, after) = (before.split_whitespace().last().unwrap_or(""), after.trim_start());
            let marks = [('{', '}'), ('"', '"'), ('\'', '\'')];
            let (after, closing) = match marks.into_iter().find(|marks| after.starts_with(marks.0))
            {
                Some((_, closing)) => (&after[1..], closing),
                None => (after, ' '),
            };
            let value;
            (value, list) = after.split_once(closing).unwrap_or((after.trim_end(), ""));
            match &*key.to_ascii_lowercase() {
                "text" => value.clone_into(&mut self.text),
                "include" => self.is_excluded = value == "0" || value.eq_ignore_ascii_case("false"),
                _ => {}
            }
        }
        self
    }
}

/// Each of a line's commands in lower case, and the properties that follow them. Those are for all
/// later regions if the last command is `global`.
fn split(line: &str) -> (Vec<String>, &str) {
    let (mut commands, mut rest) = (Vec::new(), line.trim());
    while !rest.is_empty() && !rest.starts_with('#') {
        let is_global = rest.get(..6).is_some_and(|start| start.eq_ignore_ascii_case("global"));
        let end = if is_global { 6 } else { rest.find([';', '#']).unwrap_or(rest.len()) };
        commands.push(rest[..end].to_lowercase());
        rest = rest[end..].trim_start_matches([';', ' ', '\t']);
        if is_global {
            break;
        }
    }
    (commands, rest.trim_start_matches('#'))
}

fn words(command: &str) -> Vec<&str> {
    command.split(['(', ')', ',', ' ', '\t']).filter(|word| !word.is_empty()).collect()
}

pub(super) fn recognises(text: &str) -> bool {
    let is_shape = |command: &String| match words(command)[..] {
        ["box", _, _, _, _, ..] => true,
        ["circle" | "ellipse" | "point" | "polygon", _, _, ..] => command.contains('('),
        _ => false,
    };
    let is_ds9 = |line: &str| {
        line.to_lowercase().contains("region file format") || split(line).0.iter().any(is_shape)
    };
    text.lines().take(200).any(is_ds9)
}

pub(super) fn read(reading: &mut Reading<'_>) {
    // That is DS9's default, and differs from `image` in a cut or binned frame.
    let (mut system, mut global) = ("physical".to_owned(), Properties::default());
    for (start, line) in lines(reading.text) {
        let (commands, list) = split(line);
        let properties = global.clone().with(list);
        for command in &commands {
            let found = match words(command)[..] {
                [] => Ok(None),
                ["global"] => {
                    global = properties.clone();
                    Ok(None)
                }
                [word] => {
                    word.clone_into(&mut system);
                    Ok(None)
                }
                [shape, ..] if shape.starts_with('-') || properties.is_excluded => Ok(None),
                _ if system != "image" => {
                    let message = format!("the region is in {} coordinates", system.escape_debug());
                    let fix = "save the regions with the coordinate system Image";
                    return reading.report(start, unreadable(message, fix));
                }
                // A point may have its symbol first, as in `cross point 10 20`.
                [_, shape @ "point", ref numbers @ ..] | [shape, ref numbers @ ..] => {
                    bounds(shape.trim_start_matches('+'), numbers, reading)
                        .and_then(|bounds| CENTRE.window(bounds, reading.sensor))
                        .map(|window| {
                            Some(Region { name: properties.text.clone(), window, line: 0 })
                        })
                }
            };
            if !reading.take(start, found) {
                return;
            }
        }
    }
}

/// The centre and the sides of the upright box around a `shape`.
fn bounds(
    shape: &str,
    numbers: &[&str],
    reading: &Reading<'_>,
) -> Result<[(&'static str, f64); 4], Problem> {
    let values = numbers.iter().map(|text| CENTRE.number("a value", text, false));
    let values = values.collect::<Result<Vec<_>, _>>()?;
    let angle = values.get(4).copied().unwrap_or(0.0);
    // A quarter turn must exchange the sides exactly.
    let (sine, cosine) = angle.to_radians().sin_cos();
    let [sine, cosine] = [sine, cosine].map(|share| (share.abs() * 1e12).round() / 1e12);
    let (x, y, width, height) = match (shape, &values[..]) {
        ("point", &[x, y]) => return Ok([("x", x), ("y", y), reading.side()?, reading.side()?]),
        ("circle", &[x, y, radius]) => (x, y, 2.0 * radius, 2.0 * radius),
        ("box", &[x, y, a, b] | &[x, y, a, b, _]) => {
            (x, y, a * cosine + b * sine, a * sine + b * cosine)
        }
        ("ellipse", &[x, y, a, b] | &[x, y, a, b, _]) => {
            (x, y, 2.0 * (a * cosine).hypot(b * sine), 2.0 * (a * sine).hypot(b * cosine))
        }
        ("polygon", [_, _, _, _, _, _, ..]) if values.len() % 2 == 0 => {
            let [(x, width), (y, height)] = [0, 1].map(|axis| {
                let along = values.iter().copied().skip(axis).step_by(2);
                let (least, most) =
                    (along.clone().fold(f64::MAX, f64::min), along.fold(f64::MIN, f64::max));
                (least.midpoint(most), most - least)
            });
            (x, y, width, height)
        }
        _ => {
            let message = format!(
                "`{}` with {} numbers is not a plain shape",
                shape.escape_debug(),
                values.len()
            );
            return Err(unreadable(
                message,
                "use a box, a circle, an ellipse, a polygon or a point",
            ));
        }
    };
    Ok([("x", x), ("y", y), ("width", width), ("height", height)])
}
