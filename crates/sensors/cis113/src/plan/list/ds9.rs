//! SAOImage DS9's region files: upright boxes in image coordinates, whose centres count from one.

use super::Region;
use super::reader::Reading;
use super::shape::{Anchor, Problem, unreadable};

/// Each of a line's commands in lower case, and the properties that follow them.
fn split(line: &str) -> (impl Iterator<Item = String>, &str) {
    let (commands, properties) = line.split_once('#').unwrap_or((line, ""));
    let commands = commands.split(';').map(|command| command.trim().to_lowercase());
    // Global properties may hold semicolons.
    (commands.take_while(|command| !command.starts_with("global")), properties)
}

fn words(command: &str) -> Vec<&str> {
    command.split(['(', ')', ',', ' ', '\t']).filter(|word| !word.is_empty()).collect()
}

pub(super) fn recognises(text: &str) -> bool {
    let is_box = |command: String| matches!(words(&command)[..], ["box", _, _, _, _, ..]);
    let is_ds9 = |line: &str| {
        line.to_lowercase().contains("region file format") || split(line).0.any(is_box)
    };
    text.lines().take(200).any(is_ds9)
}

/// The `text` among `properties`, which is in braces or quotes.
fn name(properties: &str) -> Option<&str> {
    let after = &properties[properties.to_ascii_lowercase().find("text")? + 4..];
    let value = after.trim_start().strip_prefix('=')?.trim_start();
    let closing = [('{', '}'), ('"', '"'), ('\'', '\'')]
        .into_iter()
        .find(|marks| value.starts_with(marks.0))?
        .1;
    value[1..].split(closing).next()
}

pub(super) fn read(reading: &mut Reading<'_>) {
    // That is DS9's default, and differs from `image` in a cut or binned frame.
    let (mut system, mut start) = ("physical".to_owned(), 0);
    for line in reading.text.split_inclusive('\n') {
        let (commands, properties) = split(line);
        for command in commands {
            let found = match words(&command)[..] {
                [] => Ok(None),
                [word] => {
                    word.clone_into(&mut system);
                    Ok(None)
                }
                _ if system != "image" => {
                    let message = format!("the region is in {} coordinates", system.escape_debug());
                    let fix = "save the regions with the coordinate system Image";
                    return reading.report(start, unreadable(message, fix));
                }
                [shape, ref numbers @ ..] => region(shape, numbers, properties, reading).map(Some),
            };
            if !reading.take(start, found) {
                return;
            }
        }
        start += line.len();
    }
}

fn region(
    shape: &str,
    numbers: &[&str],
    properties: &str,
    reading: &Reading<'_>,
) -> Result<Region, Problem> {
    let (&[x, y, width, height] | &[x, y, width, height, _]) = numbers else {
        let message =
            format!("`{}` with {} numbers is not a plain box", shape.escape_debug(), numbers.len());
        return Err(unreadable(message, "use box(x,y,width,height,0)"));
    };
    if !matches!(shape, "box" | "+box") {
        let message = format!("`{}` is not a box that is included", shape.escape_debug());
        return Err(unreadable(message, "use box(x,y,width,height,0)"));
    }
    let angle = numbers.get(4).unwrap_or(&"0");
    let (width, height) = match angle.parse::<f64>().map(|degrees| degrees.rem_euclid(180.0)) {
        Ok(0.0) => (width, height),
        Ok(90.0) => (height, width),
        _ => {
            let message = format!("the box is turned by {}", angle.escape_debug());
            return Err(unreadable(message, "use a multiple of 90 degrees"));
        }
    };
    let texts = [("x", x), ("y", y), ("width", width), ("height", height)];
    let window = Anchor::Centre(1).window(texts, reading.sensor)?;
    Ok(Region { name: name(properties).unwrap_or("").to_owned(), window, line: 0 })
}
