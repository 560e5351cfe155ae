//! The reports as Chromium lays them out.

use std::os::unix::fs::MetadataExt;

use serde_json::{Value, json};

use super::{MARKUP, report_with_markup};
use crate::{Desk, files_under, repository};

fn between<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
    text.split_once(start).and_then(|(_, rest)| rest.split_once(end)).expect(start).0
}

/// What `collisions.js` finds in each of `bodies`. They share a page, since starting Chromium is
/// most of the cost.
fn examine(desk: &Desk, style: &str, bodies: &[(String, String)]) -> Value {
    let articles =
        bodies.iter().map(|(name, body)| format!("<article id='{name}'>{body}</article>"));
    let (articles, script) = (articles.collect::<String>(), include_str!("collisions.js"));
    let head = format!("<meta charset='utf-8'><style>{style}</style><script>{script}</script>");
    desk.write("all.html", format!("<!DOCTYPE html>{head}<body>{articles}"));
    let profile = format!("--user-data-dir={}", desk.path("profile").display());
    let page = format!("file://{}", desk.path("all.html").display());
    let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync \
        --disable-background-networking --disable-component-update --window-size=1200,900";
    let is_root = desk.path("all.html").metadata().unwrap().uid() == 0;
    let mut command = vec!["chromium", &profile, "--dump-dom", &page];
    command.extend(flags.split_whitespace().chain(is_root.then_some("--no-sandbox")));
    serde_json::from_str(between(&desk.tool(&command), "<body><output>", "</output>")).unwrap()
}

#[test]
fn no_text_collides_in_any_mode_and_markup_shows_as_text() {
    let desk = Desk::new();
    let examples = files_under(&repository("sim"));
    examples.iter().for_each(|(name, bytes)| desk.write(name, bytes));
    let examples = examples.keys().filter(|name| name.ends_with(".toml")).map(|name| {
        let has_regions = desk.read(name).contains("regions =");
        let height = crate::height(name.split('-').next().unwrap(), 4);
        if has_regions { name.clone() } else { format!("{name} --set window.height={height}") }
    });
    // Long values, on intervals of very different lengths.
    let crowded = [
        "cis115 --set window.height=2 --set clock=66.7MHz --set timing.t_tra=600us --set timing.t3=1ns",
        "cis113 --set window.height=2 --set clock=7MHz --set scrub=global --set timing.t4=3ms",
    ];
    let mut bodies = Vec::new();
    let body = |name| between(&desk.read(name), "<body>", "</body>").to_owned();
    for arguments in examples.chain(crowded.map(str::to_owned)) {
        desk.ok(&format!("report {arguments} -o a.html"));
        bodies.push((arguments, body("a.html")));
    }
    report_with_markup(&desk);
    bodies.push(("markup".to_owned(), body("markup.html")));
    let plot = std::fs::read_to_string(repository("docs/images/cis115-transfer.svg")).unwrap();
    bodies.push(("plot".to_owned(), plot));
    // The check must be able to fail: the same diagram, in letters that the layout does not expect.
    let row = std::fs::read_to_string(repository("docs/images/cis115-row.svg")).unwrap();
    let spoilt = ("spoilt".to_owned(), row.replace("<text ", "<text style='letter-spacing: 3px' "));

    let style = desk.read("a.html");
    let found =
        examine(&desk, between(&style, "<style>", "</style>"), &[&bodies[..], &[spoilt]].concat());
    for (name, _) in &bodies {
        let page = &found[name];
        assert!(page["labels"].as_u64().unwrap() > 30, "{name}: {page}");
        assert_eq!(
            (&page["problems"], &page["broken_pictures"]),
            (&json!([]), &json!(0)),
            "{name}"
        );
    }
    assert_eq!(found["markup"]["heading"], format!("camera{MARKUP}.toml PASS"));
    let problems = found["spoilt"]["problems"].to_string();
    assert!(
        problems.contains("collides with") && problems.contains("leaves its picture"),
        "{problems}"
    );
}
