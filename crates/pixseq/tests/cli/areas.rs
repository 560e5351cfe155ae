//! Area CCDs from the command line: their starts, the manual's pictures, and FITS.

use pixseq_image::Picture;
use serde_json::json;

use crate::{Desk, repository};

fn desk() -> Desk {
    let desk = Desk::new();
    for kind in ["area", "interline"] {
        desk.ok(&format!("init --describe {kind} -o {kind}.toml"));
    }
    desk
}

/// Runs the manual's command that writes `name`. Gives that picture, which the manual must show.
fn from_the_manual(desk: &Desk, name: &str) -> Picture {
    let page = std::fs::read_to_string(repository("docs/area-ccds.md")).unwrap();
    let command = page.lines().find(|line| line.ends_with(&format!("--image {name}"))).unwrap();
    assert!(desk.ok(command.strip_prefix("pixseq ").unwrap()).ends_with("PASS\n"));
    let shown = repository(&format!("docs/images/area-{name}"));
    if std::env::var_os("RENEW").is_some() {
        std::fs::copy(desk.path(name), &shown).unwrap();
    }
    let [fresh, shown] = [desk.path(name), shown].map(|path| pixseq_image::read(&path).unwrap());
    assert!(fresh.values == shown.values, "the manual's {name} is stale; run `make docs`");
    fresh
}

#[test]
fn each_start_is_exact_in_a_window_and_as_a_whole() {
    let desk = desk();
    let window = "--set window.x=30 --set window.y=20 --set window.width=60 --set window.height=40";
    let binned = "--set binning.x=3 --set binning.y=2 --set overscan.x=4 --set overscan.y=2 --scene-exposure 1s";
    for (arguments, pixels) in [
        ("area.toml".to_owned(), 256 * 192),
        (format!("area.toml {window} {binned}"), 24 * 22),
        (format!("area.toml {window} --set mode=pump"), 60 * 40),
        ("interline.toml".to_owned(), 160 * 120),
        (format!("interline.toml {window}"), 60 * 40),
    ] {
        let run = desk.json(&format!("sim {arguments} --frames 2"));
        let found =
            [&run["pixels"], &run["pixels_compared"], &run["differing_pixels"], &run["warnings"]];
        assert_eq!(found, [&json!(2 * pixels), &json!(true), &json!(0), &json!([])], "{arguments}");
        assert_eq!(run["plan"]["warnings"], json!([]), "{arguments}");
    }
    assert!(desk.ok("sensors interline.toml").contains("no real part"));
    desk.refuses("check interline.toml --set binning.x=2", 1, &["outside 1 to 1"]);
}

#[test]
fn each_trap_is_a_dipole_after_pumping() {
    let picture = from_the_manual(&desk(), "pumped.png");
    let mut levels = picture.values.clone();
    levels.sort_by(f32::total_cmp);
    let middle = levels[levels.len() / 2];
    let far = |sign: f32| {
        let far = (0_u32..)
            .zip(&picture.values)
            .filter(|(_, level)| sign * (**level - middle) > 10_000.0);
        Vec::from_iter(far.map(|(at, _)| (at % picture.width, at / picture.width)))
    };
    // Where the start has them.
    assert_eq!(far(1.0), [(60, 50), (200, 90), (130, 140)]);
    assert_eq!(far(-1.0), [(60, 49), (200, 89), (130, 139)]);
}

#[test]
fn a_drifting_scene_is_sharp_only_if_the_rows_keep_up_with_it() {
    let desk = desk();
    // The rows over which the brightest star is above half of its peak.
    let length = |picture: Picture| {
        let brightest =
            (0..picture.values.len()).max_by_key(|&at| picture.values[at] as u32).unwrap();
        let (width, peak) = (picture.width as usize, picture.values[brightest]);
        let is_lit = |level: &&f32| **level > peak / 2.0;
        let above = picture.values[brightest..].iter().step_by(width).take_while(is_lit);
        above.count()
            + picture.values[..=brightest].iter().rev().step_by(width).take_while(is_lit).count()
            - 1
    };
    desk.ok("sim area.toml --scene stars --stretch --image still.png");
    let still = length(pixseq_image::read(&desk.path("still.png")).unwrap());
    let [sharp, trailed] =
        ["sharp.png", "trailed.png"].map(|name| length(from_the_manual(&desk, name)));
    // A scene that is 10 % slower falls 17 rows behind in 192.
    assert!(sharp <= still + 1 && (15..=20).contains(&trailed), "{still}, {sharp}, {trailed}");
}

#[test]
fn with_no_shutter_a_star_leaves_a_streak_and_the_verdict_says_what_it_did_not_check() {
    let desk = desk();
    desk.write(
        "open.toml",
        "format = 1\nname = 'open'\nbase = 'area.toml'\ncharge.shutter = false",
    );
    let outcome = desk.run("sim open.toml --scene stars --image open.fits");
    assert!(
        outcome.out.contains("not compared with the scene")
            && outcome.err.contains("with no shutter")
    );
    desk.ok("sim area.toml --scene stars --image shut.fits");
    let [open, shut] =
        ["open.fits", "shut.fits"].map(|name| pixseq_image::read(&desk.path(name)).unwrap());
    let star = (0..shut.values.len()).max_by_key(|&at| shut.values[at] as u32).unwrap();
    let excess =
        |row: usize| open.values[row * 256 + star % 256] - shut.values[row * 256 + star % 256];
    // A line takes 1.44 % of the exposure, and the rows beyond the star pass it on their way out.
    let streak = excess((star / 256 + 6).min(191)) - excess((star / 256).saturating_sub(6));
    assert!(streak > 0.0144 * shut.values[star], "{streak}");
}

#[cfg(feature = "outside-tools")]
#[test]
fn astropy_finds_the_pixels_and_the_overscan_of_each_output() {
    let desk = Desk::new();
    let keys = "window.x=4084 window.y=10 window.width=12 window.height=12 binning.x=2 binning.y=3 \
        overscan.x=3 overscan.y=1 adc.black_level=100";
    desk.ok("init kaf50100 -o camera.toml");
    desk.ok(&format!("set camera.toml {keys}"));
    desk.ok("sim camera.toml --scene flat --scene-exposure 1s --image a.fits");
    let hdu = &desk.astropy(&["a.fits"])["a.fits"][0];
    let cards = [
        ("DATASEC", "[1:6,1:4]"),
        ("BIASSEC", "[7:12,1:4]"),
        ("CCDSEC", "[4085:4096,11:22]"),
        ("CCDSUM", "2 3"),
        // The registers B have the first row of each pair.
        ("DSEC01", "[1:2,2:4:2]"),
        ("DSEC04", "[3:6,1:3:2]"),
        ("BSEC04", "[10:12,1:3:2]"),
    ];
    cards.iter().for_each(|(key, value)| assert_eq!(hdu["header"][key], *value, "{key}"));
    assert_eq!(
        [&hdu["shape"], &hdu["header"]["XBINNING"], &hdu["header"]["YBINNING"]],
        [&json!([5, 12]), &json!(2), &json!(3)]
    );
    // Six pixels of 135 electrons each.
    for (key, count, level) in
        [("DATASEC", 24, 910.0), ("BIASSEC", 24, 100.0), ("DSEC04", 8, 910.0), ("BSEC01", 6, 100.0)]
    {
        assert_eq!(hdu["sections"][key], json!(vec![level; count]), "{key}");
    }

    desk.ok("sim kaf50100 --set dark_cells=keep --set window.height=2 --image b.fits");
    let header = &desk.astropy(&["b.fits"])["b.fits"][0]["header"];
    let found = ["DATASEC", "BIASSEC", "BSEC02"].map(|key| header[key].as_str().unwrap());
    assert_eq!(found, ["[65:8240,1:2]", "[21:48,1:2]", "[8257:8284,2:2:2]"]);
}
