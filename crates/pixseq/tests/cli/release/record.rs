//! What a release offered, kept as words under subjects, and the comparison with today's.
//!
//! Each release has a folder beside this file, named after its commit. `.ci/record-release` makes
//! it; after that it is never edited. In its text files each line is `subject: word word ...`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use crate::{Desk, files_under, repository};

/// Set to a commit's name, it has the tests write that release's folder.
const RECORDING: &str = "PIXSEQ_RECORD_RELEASE";
const LINE_LENGTH: usize = 110;

#[derive(Debug, Default)]
pub struct Record(BTreeMap<String, BTreeSet<String>>);

impl Record {
    pub fn add(&mut self, subject: &str, words: impl IntoIterator<Item = String>) {
        self.0.entry(subject.to_owned()).or_default().extend(words);
    }

    fn parse(text: &str) -> Self {
        let mut record = Self::default();
        for (subject, words) in text.lines().map(|line| line.split_once(": ").expect(line)) {
            record.add(subject, words.split(' ').map(str::to_owned));
        }
        record
    }

    fn text(&self) -> String {
        let mut lines: Vec<String> = Vec::new();
        for (subject, words) in &self.0 {
            let first = lines.len();
            for word in words {
                match lines[first..].last_mut().filter(|line| line.len() + word.len() < LINE_LENGTH)
                {
                    Some(line) => *line += &format!(" {word}"),
                    None => lines.push(format!("{subject}: {word}")),
                }
            }
        }
        lines.join("\n") + "\n"
    }

    /// The words of this record that `today` lacks. A bare `name` is kept by any `name=value`.
    fn missing_from(&self, today: &Self) -> Vec<String> {
        let mut missing = Vec::new();
        for (subject, words) in &self.0 {
            let todays = today.0.get(subject).into_iter().flatten();
            let kept: BTreeSet<_> =
                todays.flat_map(|word| word.split('=').take(1).chain([word.as_str()])).collect();
            let lost = words.iter().filter(|word| !kept.contains(word.as_str()));
            missing.extend(lost.map(|word| format!("{subject}: {word}")));
        }
        missing
    }
}

pub struct Release(PathBuf);

impl Release {
    const FOLDER: &str = "crates/pixseq/tests/cli/release";

    pub fn named(commit: &str) -> Self {
        Self(repository(Self::FOLDER).join(commit))
    }

    pub fn all() -> Vec<Self> {
        if let Ok(commit) = std::env::var(RECORDING) {
            return vec![Self::named(&commit)];
        }
        let entries = std::fs::read_dir(repository(Self::FOLDER)).unwrap();
        let paths = entries.map(|entry| entry.unwrap().path());
        let all: Vec<_> = paths.filter(|path| path.is_dir()).map(Self).collect();
        assert!(!all.is_empty());
        all
    }

    /// A desk with the files that a user of this release could have stored.
    pub fn desk(&self) -> Desk {
        let desk = Desk::new();
        files_under(&self.0.join("files")).iter().for_each(|(name, bytes)| desk.write(name, bytes));
        desk
    }

    fn compare(&self, topic: &str, today: &Record) {
        let path = self.0.join(Path::new(topic).with_extension("txt"));
        if std::env::var_os(RECORDING).is_some() {
            std::fs::write(&path, today.text()).unwrap();
        }
        let released = Record::parse(&std::fs::read_to_string(&path).unwrap());
        assert!(!released.0.is_empty());
        let missing = released.missing_from(today);
        assert!(missing.is_empty(), "{path:?} is released, and these are gone: {missing:#?}");
    }
}

/// Whatever `observe` found with a release, it must still find. It may find more.
pub fn is_kept(topic: &str, observe: impl Fn(&Desk, &mut Record)) {
    for release in Release::all() {
        let mut today = Record::default();
        observe(&release.desk(), &mut today);
        release.compare(topic, &today);
    }
}

#[test]
fn a_lost_word_or_subject_is_noticed_and_a_new_one_is_not() {
    let released = Record::parse("check: --json --set=value\nsim: --image\n");
    let today = Record::parse("check: --board --json=switch --set=switch\nemulate: --image\n");
    assert_eq!(released.missing_from(&today), ["check: --set=value", "sim: --image"]);
    assert_eq!(released.missing_from(&Record::parse(&released.text())), [""; 0]);
}
