//! `pixseq report`.

#[cfg(all(unix, feature = "outside-tools"))]
mod browser;

use crate::manual::assert_drawn;
use crate::{Desk, repository};

/// The manual's diagrams, by the arguments that draw them. A short window leaves a row as it is.
const MANUAL: [(&str, &[&str]); 6] = [
    ("cis113 --set window.height=4 --set scrub=global", &["cis113-row", "cis113-column"]),
    ("cis115 --set window.height=4", &["cis115-row"]),
    (
        "cis115 --set window.height=200 --set exposure=5ms --set frame_period=20ms",
        &["cis115-frame"],
    ),
    (
        "kli2113 --set window.height=2 --set realign=off --set exposure_r=600us",
        &["kli2113-row", "kli2113-pixel"],
    ),
    ("mt9m413 --set window.height=4", &["mt9m413-row"]),
    ("scmos1080 --set window.height=4", &["scmos1080-row"]),
];

#[test]
fn the_manuals_diagrams_are_up_to_date() {
    let desk = Desk::new();
    for (arguments, names) in MANUAL {
        desk.ok(&format!("report {arguments} --svg ."));
        names.iter().for_each(|name| assert_drawn(&desk, &format!("{name}.svg")));
    }
}

#[test]
fn a_diagram_shows_what_the_pins_did() {
    let desk = Desk::new();
    let line = "report cis115 --set window.height=3 --set clock=66MHz --set timing.t_tra=1.7us";
    let result = desk.json(&format!("{line} -o a.html --svg svg"));
    // 112.2 periods, rounded up.
    assert_eq!(result["diagrams"]["row"]["t_tra"]["ticks"], 113);
    let (page, row) = (desk.read("a.html"), desk.read("svg/cis115-row.svg"));
    assert!(row.contains(">t_tra<") && row.contains(">1.7121 µs<") && page.contains(&row));
    assert_eq!(
        result["files"],
        serde_json::json!([
            "a.html",
            "svg/cis115-row.svg",
            "svg/cis115-frame.svg",
            "svg/cis115-power-up.svg"
        ])
    );
}

#[test]
fn the_page_needs_no_other_file_and_has_the_boards_wiring() {
    let desk = Desk::new();
    desk.ok("report kli2113 --set window.height=1 --set realign=off --board icebreaker -o a.html");
    let page = desk.read("a.html");
    let targets = |start| page.split(start).skip(1).collect::<Vec<_>>();
    let (pictures, links) = (targets(" src=\""), targets(" href=\""));
    assert!(pictures.len() == 2 && pictures.iter().all(|rest| rest.starts_with("data:image/png;")));
    for link in links {
        let section = link.strip_prefix('#').and_then(|rest| rest.split('"').next()).unwrap();
        assert!(page.contains(&format!("<section id=\"{section}\">")), "{section}");
    }
    for absent in ["<script", "<link", "url(", "@import"] {
        assert!(!page.contains(absent), "{absent}");
    }
    for cell in ["PMOD1A.1", "CCD clock driver to 5 V, not inverting", "t_pd", "shadowed"] {
        assert!(page.contains(&format!(">{cell}</td>")), "{cell}");
    }
}

#[cfg(unix)]
const MARKUP: &str = "<u>&amp;";

/// Writes `markup.html`, of a configuration, a list, a region and a scene that have [`MARKUP`] in
/// their names.
#[cfg(unix)]
fn report_with_markup(desk: &Desk) {
    desk.write(
        &format!("list{MARKUP}.csv"),
        format!("x,y,width,height,name\n9,9,5,5,star{MARKUP}\n"),
    );
    let config = format!(
        "sensor = 'cis113'\nscrub = 'global'\nregions = 'list{MARKUP}.csv'\ntiming.t4 = '200ns'"
    );
    desk.write(&format!("camera{MARKUP}.toml"), config);
    let scene = std::fs::read(repository("docs/images/wheel-ers.png")).unwrap();
    desk.write(&format!("scene{MARKUP}.png"), scene);
    desk.ok(&format!("report camera{MARKUP}.toml --scene scene{MARKUP}.png -o markup.html"));
}

#[cfg(unix)]
#[test]
fn markup_in_a_name_is_escaped() {
    let desk = Desk::new();
    report_with_markup(&desk);
    let page = desk.read("markup.html");
    assert!(!page.contains("<u>"));
    for name in ["list", "star", "camera", "scene"] {
        assert!(page.contains(&format!("{name}&#60;u&#62;&#38;amp;")), "{name}");
    }
}

#[test]
fn a_run_that_fails_is_reported_with_status_1() {
    let desk = Desk::new();
    for sensor in ["mt9m413", "scmos1080"] {
        let line =
            format!("report {sensor} --set window.height=2 --set model.answers=no -o a.html");
        assert_eq!(desk.run(&line).status, Some(1), "{sensor}");
        let page = desk.read("a.html");
        assert!(page.contains(">FAIL<") && page.contains("the core set sensor_fault"), "{sensor}");
        assert!(page.contains("<figure id=\"power-up\""), "{sensor}");
    }
}

#[test]
fn the_page_has_the_verdicts_warnings_and_a_temperature() {
    let desk = Desk::new();
    for (settings, words) in [
        (
            "window.height=1 --set adc.full_scale=1mV --scene flat",
            "alert\">3008 of 3008 pixels are clipped",
        ),
        ("window.height=1 --scene dark", "alert\">the picture is too flat"),
        ("mode=temperature --set model.temperature=-7", "<li>temperature: -7.0 C</li>"),
    ] {
        desk.ok(&format!("report cis115 --set {settings} -o a.html"));
        assert!(desk.read("a.html").contains(words), "{settings}");
    }
}

#[test]
fn a_bad_call_leaves_the_earlier_report() {
    let desk = Desk::new();
    desk.write("a.html", "earlier");
    desk.write("camera.toml", "sensor = 'cis115'\nwindow.height = 1");
    desk.refuses("report camera.toml", 2, &["--output"]);
    desk.refuses("report camera.toml -o camera.toml", 2, &["also the configuration"]);
    desk.refuses("report camera.toml -o a.html --scene moon.png", 2, &["moon.png", "chart"]);
    desk.refuses("report camera.toml -o a.html --board none", 2, &["none", "icebreaker"]);
    desk.refuses("report camera.toml -o a.html --set timing.t1=1ns", 1, &["t1", "500 ns"]);
    desk.refuses("report camera.toml -o a.html --svg camera.toml", 2, &["also the configuration"]);
    desk.refuses("report camera.toml -o cis115-row.svg --svg .", 2, &["choose another name"]);
}

#[test]
fn the_period_is_shared_out_whole() {
    let shares = |arguments: &str| {
        let desk = Desk::new();
        desk.ok(&format!("report {arguments} --set window.width=16 -o a.html"));
        let page = desk.read("a.html");
        let first_bar = page.lines().find(|line| line.starts_with("<ul class=\"key\">")).unwrap();
        let items = first_bar.split("<li>").skip(1);
        items.map(|item| item.split(" <").next().unwrap().to_owned()).collect::<Vec<_>>()
    };
    // 100 rows of 8.76 us: Table 4's 6.2 us, and 16 columns of 160 ns.
    assert_eq!(
        shares("cis115 --set window.height=100 --set exposure=10ms --set frame_period=50ms"),
        ["readout 876 µs", "exposure alone 10 ms", "waiting 39.124 ms"]
    );
    // 1144 and 1080 lines of 617 ticks at 70.5 MHz, and the 64 between.
    assert_eq!(
        shares("scmos1080 --set mode=global"),
        ["readout 10.012 ms", "reset frame 9.4519 ms", "exposure alone 560.11 µs"]
    );
}
