//! From a description's text to one tree of values, with its bases merged in.

mod node;

use std::path::Path;

use pixseq_plan::{Diagnostic, Place, decode, read_up_to, suggest};

pub use node::is_layout;
pub(crate) use node::{Data, Entry, Node};

pub(crate) type Result<T, E = Diagnostic> = std::result::Result<T, E>;

/// The descriptions that `base` may name: each one's file name, `<name>.toml`, and its text.
pub type Shelf<'a> = &'a [(&'a str, &'a str)];

/// The newest version of the format.
const FORMAT: u64 = 1;
/// The largest file that is read.
pub(crate) const MOST_BYTES: u64 = 1 << 20;
/// The most files that may extend one another.
const MOST_FILES: usize = 8;

/// Parses the file `name`, whose contents are `text`, and merges it over its bases. `base` then
/// lists the paths of those that are not on the `shelf`.
pub(crate) fn read(name: &str, text: &str, shelf: Shelf<'_>) -> Result<Node> {
    read_below(name, text, shelf, &mut Vec::new())
}

/// `above` are the files that extend this one.
fn read_below(name: &str, text: &str, shelf: Shelf<'_>, above: &mut Vec<String>) -> Result<Node> {
    let file = Node::parse(name, text)?;
    if let Some(sensor) = file.get("sensor") {
        let message = "this file is a configuration, and not a sensor's description";
        return Err(sensor.error(message, "name the sensor or the description that it names"));
    }
    check_format(&file)?;
    file.need("name", "name = \"my_sensor\"")?;
    let replaces = file.get("replaces");
    let replaced =
        replaces.map(|part| part.choice(&[("drive", crate::drive::TABLES)])).transpose()?;
    let Some(base) = file.get("base") else {
        let error = |part: &Node| part.error("there is no base to replace that of", "add `base`");
        return replaces.map(error).map_or(Ok(file), Err);
    };

    above.push(name.to_owned());
    let (base_name, base_text) = find_base(name, base, shelf)?;
    if above.len() == MOST_FILES {
        let message = format!(
            "more than {MOST_FILES} files extend one another, or one extends itself: {}",
            above.join(", ")
        );
        return Err(base.error(message, "name a base that does not lead back to this file"));
    }
    let mut merged = read_below(&base_name, &base_text, shelf, above)?;
    let mut paths = merged.get("base").map_or(Ok(&[][..]), Node::items)?.to_vec();
    if !shelf.contains(&(&base_name, &base_text)) {
        paths.insert(0, base.holding(Data::Text(base_name)));
    }
    let paths = base.holding(Data::List(paths));
    ["id", "replaces"]
        .iter()
        .chain(replaced.unwrap_or_default())
        .for_each(|key| merged.remove(key));
    merged.merge(file);
    merged.replace("base", paths);
    Ok(merged)
}

/// A later format may have keys that are unknown here, so this comes first.
fn check_format(file: &Node) -> Result<()> {
    let format = file.need("format", &format!("format = {FORMAT}"))?;
    match format.whole_number(1, u64::MAX)? {
        ..=FORMAT => Ok(()),
        newer => Err(format.error(
            format!("format = {newer} is newer than {FORMAT}, the newest that this pixseq reads"),
            "upgrade pixseq",
        )),
    }
}

/// The name and the text of the file that `base` names in the file `from`.
fn find_base(from: &str, base: &Node, shelf: Shelf<'_>) -> Result<(String, String)> {
    let word = base.text()?;
    let names = || shelf.iter().map(|(file, _)| file.trim_end_matches(".toml"));
    if let Some(index) = names().position(|name| name.eq_ignore_ascii_case(word)) {
        return Ok((shelf[index].0.to_owned(), shelf[index].1.to_owned()));
    }
    let path = Path::new(from).parent().unwrap_or(Path::new("")).join(word);
    let bytes = read_up_to(&path, MOST_BYTES).map_err(|error| {
        let fix = format!("give a path from this file's folder, or {}", suggest(word, names()));
        base.error(format!("cannot read the base {path:?}: {error}"), fix)
    })?;
    let name = path.display().to_string();
    let text = decode(&name, &bytes, MOST_BYTES)?;
    Ok((name, text))
}

/// The error for a limit of the format that is exceeded at `place`.
pub(crate) fn too_many(place: &Place, most: usize, things: &str) -> Diagnostic {
    let message = format!("more than the limit of {most} {things}");
    Diagnostic::unreadable(place.clone(), message, format!("use {most} or fewer"))
}

/// Whether the number `digits` could have a point for thousands, as `50.000` could.
pub(crate) fn is_grouped(digits: &str) -> bool {
    matches!(digits.as_bytes(), [b'1'..=b'9', .., b'.', b'0', b'0', b'0'])
}
