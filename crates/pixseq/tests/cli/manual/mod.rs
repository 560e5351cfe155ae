//! The README, the pages of `docs/`, the man pages and the completions.

mod keys;
#[cfg(all(unix, feature = "outside-tools"))]
mod recipes;
mod wiring;

use std::collections::BTreeSet;

use crate::{Desk, files_under, repository};

fn page(path: &str) -> String {
    std::fs::read_to_string(repository(path)).unwrap()
}

/// The repository's file at `path` must hold `text`. With `RENEW` set, it is made to.
#[track_caller]
fn assert_generated(path: &str, text: &str) {
    if std::env::var_os("RENEW").is_some() {
        std::fs::write(repository(path), text).unwrap();
    }
    assert!(page(path) == text, "{path} is stale; run `make docs`");
}

/// The picture `name` of `desk` must be that of `docs/images`.
#[track_caller]
pub fn assert_drawn(desk: &Desk, name: &str) {
    assert_generated(&format!("docs/images/{name}"), &desk.read(name));
}

fn links(text: &str) -> impl Iterator<Item = &str> {
    text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap())
}

/// The anchors that GitHub gives the headings of `text`.
fn anchors(text: &str) -> impl Iterator<Item = String> {
    text.lines().filter(|line| line.starts_with('#')).map(|line| {
        let words = line.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
        words.replace(|letter: char| !letter.is_alphanumeric() && !"-_".contains(letter), "")
    })
}

#[test]
fn every_link_leads_somewhere_and_every_file_is_linked() {
    let files = files_under(&repository("docs"));
    let pages = files.keys().filter(|name| name.ends_with(".md")).map(|name| ("docs/", &name[..]));
    let mut linked = BTreeSet::new();
    for (folder, name) in pages.chain([("", "README.md")]) {
        for link in links(&page(&format!("{folder}{name}"))).filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let path = format!("{folder}{}", if file.is_empty() { name } else { file });
            assert!(repository(&path).exists(), "{name}: {link}");
            assert!(
                anchor.is_empty() || anchors(&page(&path)).any(|found| found == anchor),
                "{name}: {link}"
            );
            // A picture may be shown anywhere, but the README lists every page.
            if folder.is_empty() || !file.ends_with(".md") {
                linked.insert(path);
            }
        }
    }
    files.keys().for_each(|name| assert!(linked.contains(&format!("docs/{name}")), "{name}"));
}

#[test]
fn the_readme_has_every_mode_and_its_rate() {
    let (desk, readme, mut sensor) = (Desk::new(), page("README.md"), "");
    let mut listed = BTreeSet::new();
    let table = readme.lines().skip_while(|line| !line.starts_with("| Sensor |")).skip(2);
    for row in table.take_while(|line| !line.is_empty()) {
        let cells: Vec<_> = row.split('|').map(str::trim).collect();
        sensor = links(cells[1]).next().map_or(sensor, |link| &link[5..link.len() - 3]);
        let shown = cells[5].split(' ').next().unwrap();
        for mode in cells[3].split('`').skip(1).step_by(2) {
            listed.insert((sensor, mode));
            let plan = desk.json(&format!("check {sensor} --set mode={mode}"));
            let rate = 1.0 / plan["frame_period_s"].as_f64().unwrap();
            let is_right = |shown: f64| (rate / shown - 1.0).abs() < 5e-4;
            assert!(shown.is_empty() || is_right(shown.parse().unwrap()), "{row}: {rate}");
        }
    }
    let sensors = crate::REGISTRY.iter().map(|sensor| sensor.facts());
    let modes =
        sensors.flat_map(|sensor| sensor.modes.iter().map(|mode| (&*sensor.name, &*mode.name)));
    assert_eq!(listed, modes.collect());
}

#[test]
fn every_command_has_a_man_page_completions_and_a_line_in_the_manual() {
    let (desk, manual) = (Desk::new(), page("docs/commands.md"));
    let help = desk.ok("--help");
    let rows = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let rows = rows.take_while(|line| !line.is_empty()).filter(|line| !line.starts_with("   "));
    let commands: Vec<_> = rows.filter_map(|line| line.split_whitespace().next()).collect();
    assert!(commands.contains(&"photon-transfer"));

    desk.ok("man -o man");
    assert_eq!(desk.ok("man"), desk.read("man/pixseq.1"));
    assert!(desk.read("man/pixseq-device-apply.1").contains("wait"));
    let scripts =
        ["bash", "zsh", "fish", "powershell"].map(|shell| desk.ok(&format!("completions {shell}")));
    for command in commands.into_iter().filter(|&command| command != "help") {
        assert!(desk.read(&format!("man/pixseq-{command}.1")).contains("Example: pixseq "));
        assert!(scripts.iter().all(|script| script.contains(command)), "{command}");
        assert!(manual.contains(&format!("| `pixseq {command} ")), "{command}");
    }
}

#[cfg(feature = "outside-tools")]
#[test]
fn bash_completes_a_flag() {
    let desk = Desk::new();
    desk.write("script", desk.ok("completions bash"));
    let typed = "COMP_WORDS=(pixseq sim --rea); COMP_CWORD=2; _pixseq pixseq --rea sim";
    let offered = desk.tool(&["bash", "-c", &format!(". ./script; {typed}; echo $COMPREPLY")]);
    assert_eq!(offered, "--realistic\n");
}
