//! Files in the shapes that other tools write, with made-up values. They are in `files`.

mod lists;
mod scenes;
mod traces;

use std::io::Write;

use crate::{Desk, files_under, repository};

/// A desk that has all the files.
fn desk() -> Desk {
    let desk = Desk::new();
    for (name, bytes) in files_under(&repository("crates/pixseq/tests/cli/inputs/files")) {
        desk.write(&name, bytes);
    }
    desk
}

/// Writes the file `name` again as `name.gz`.
fn gzip(desk: &Desk, name: &str) {
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(&std::fs::read(desk.path(name)).unwrap()).unwrap();
    desk.write(&format!("{name}.gz"), packed.finish().unwrap());
}
