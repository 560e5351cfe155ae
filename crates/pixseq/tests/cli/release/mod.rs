//! What was released keeps working: these tests hold today's pixseq to each release's record.

mod commands;
mod hardware;
mod library;
mod record;
#[cfg(unix)]
mod serial;
mod stored;

use crate::Desk;

/// The names of the stored files that start with `prefix` and end with `ending`.
fn stored(desk: &Desk, prefix: &str, ending: &str) -> Vec<String> {
    let names = desk.files().into_keys();
    let names: Vec<_> =
        names.filter(|name| name.starts_with(prefix) && name.ends_with(ending)).collect();
    assert!(!names.is_empty(), "there is no {prefix}*{ending}");
    names
}

/// The configurations that `init` wrote: one for each sensor, with its defaults.
fn defaults(desk: &Desk) -> Vec<String> {
    stored(desk, "init-", ".toml")
}

/// Those and the examples.
fn configurations(desk: &Desk) -> Vec<String> {
    let names = stored(desk, "", ".toml").into_iter();
    names.filter(|name| !name.starts_with("board-")).collect()
}
