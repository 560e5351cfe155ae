//! The boundaries between the folders of the source.

use std::path::{Path, PathBuf};

use crate::bench::{folder_of, registry, repository};

/// Every file under `path`, with its text.
fn texts_under(path: &Path) -> Vec<(PathBuf, String)> {
    if path.is_file() {
        return vec![(
            path.to_owned(),
            String::from_utf8_lossy(&std::fs::read(path).unwrap()).into(),
        )];
    }
    let entries = std::fs::read_dir(path).unwrap_or_else(|error| panic!("{path:?}: {error}"));
    entries.flat_map(|entry| texts_under(&entry.unwrap().path())).collect()
}

/// The names of the sensors that `text` mentions, with or without a hyphen and in any letter case.
fn sensors_in(text: &str) -> Vec<String> {
    let text = text.to_lowercase().replace('-', "");
    registry().names().into_iter().filter(|name| text.contains(name)).map(str::to_owned).collect()
}

#[test]
fn shared_crates_and_generic_tests_name_no_sensor() {
    let crates = std::fs::read_dir(repository("crates")).unwrap().map(|entry| entry.unwrap());
    let shared = crates.filter(|entry| entry.file_name().to_string_lossy().starts_with("pixseq-"));
    let folders =
        shared.map(|entry| entry.path()).chain([repository("crates/pixseq/tests/generic")]);
    let files: Vec<_> = folders.flat_map(|folder| texts_under(&folder)).collect();
    assert!(files.len() > 100);
    for (path, text) in files {
        assert_eq!(sensors_in(&text), [""; 0], "{path:?}");
    }
}

#[test]
fn a_sensors_folder_names_no_other_sensor() {
    for name in registry().names() {
        let files = texts_under(&folder_of(name));
        let text: String = files.into_iter().map(|(_, text)| text).collect();
        assert_eq!(sensors_in(&text), [name]);
    }
}

/// What `source`, a file `depth` modules deep in a sensor's model, uses that a model may not. It may
/// use the sensor's facts and its own modules, and of pixseq's crates only those that know no plan.
fn forbidden_uses(source: &str, depth: usize) -> Vec<String> {
    const ALLOWED: [&str; 5] =
        ["pixseq_spec", "pixseq_model", "pixseq_rules", "crate::facts", "crate::model"];
    let code = source.lines().map(|line| line.split("//").next().unwrap());
    let paths =
        code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && !"_:".contains(c)));
    let leaves_the_model = |path: &&str| {
        let is_outside = path.starts_with("pixseq_") || path.contains("crate::");
        let is_allowed = ALLOWED
            .iter()
            .any(|allowed| path.split("::").zip(allowed.split("::")).all(|(a, b)| a == b));
        (is_outside && !is_allowed) || path.matches("super::").count() > depth
    };
    paths.filter(leaves_the_model).map(str::to_owned).collect()
}

#[test]
fn no_model_or_rule_sees_the_plan() {
    let registry = registry();
    let sensors = registry.names().into_iter().map(folder_of);
    for owner in sensors.chain([repository("crates/pixseq-adc")]) {
        let folder = owner.join("src/model");
        let mut files = texts_under(&folder);
        files.retain(|(path, _)| path.extension().is_some_and(|ending| ending == "rs"));
        assert!(!files.is_empty(), "{folder:?}");
        for (path, text) in files {
            let inner = path.strip_prefix(&folder).unwrap();
            let depth = inner.components().count() - usize::from(inner.ends_with("mod.rs"));
            // A test module inside a file lies one deeper.
            let depth = depth + usize::from(text.contains("mod tests {"));
            assert_eq!(forbidden_uses(&text, depth), [""; 0], "{path:?}");
        }
    }
    // The crates that a model may use know no plan themselves.
    for shared in ["spec", "model", "rules"] {
        let manifest = repository(&format!("crates/pixseq-{shared}/Cargo.toml"));
        assert!(!std::fs::read_to_string(manifest).unwrap().contains("pixseq-plan"), "{shared}");
    }
}

#[test]
fn each_way_from_a_model_to_the_plan_is_noticed() {
    let allowed =
        "use crate::facts::pin::*;\nuse super::Step;\nuse pixseq_spec::Ticks; // pixseq_plan";
    assert_eq!(forbidden_uses(allowed, 1), [""; 0]);
    for source in [
        "use pixseq_plan::Plan;",
        "let bits = crate::plan::BITS;",
        "use crate::{facts, plan};",
        "use super::super::plan::Row;",
        "fn of(design: &pixseq_sim::Design) {}",
    ] {
        assert_eq!(forbidden_uses(source, 1).len(), 1, "{source}");
    }
}
