//! `device` on a board that has a link.

use std::time::Duration;

use pixseq_link::Label;
use serde_json::json;

use super::mock::{Mock, Way};
use super::{SMALL, WAYS, eventually, parsed, small};
use crate::{Desk, design, stars};

#[test]
fn apply_writes_the_table_in_bursts_and_the_label_last_over_a_lossy_line() {
    let desk = Desk::new();
    desk.write("stars.csv", stars(40, 1));
    let old = design("cis113", &["table.rows=256", "table.runs=2048"]);
    let new = old.with(&[format!("regions={}", desk.path("stars.csv").display())]).unwrap();
    let words: usize = new.plan.tables.iter().map(|table| table.words.len()).sum();
    for way in WAYS {
        let mock = Mock::new(&old, way, |board| board.lose_every = 61);
        desk.ok(&format!("device --port {} apply cis113 --set regions=stars.csv", mock.port));
        let board = mock.board();
        assert!(board.is_labelled, "{way:?}");
        assert_eq!(Label::parse(&board.label).unwrap(), Label::of(&new));
        let first_of_label = board.writes.iter().position(|write| write.0 == 0x1038).unwrap();
        let (settings, [label @ .., commit]) = board.writes.split_at(first_of_label) else {
            panic!()
        };
        assert!(label.len() <= 2 && label.iter().all(|write| write.0 == 0x1038), "{label:?}");
        assert_eq!((label.iter().map(|write| write.1).sum::<usize>(), *commit), (128, (0x014, 1)));
        let bursts = settings.iter().map(|write| write.1).filter(|&count| count > 1);
        assert!(words > 1000 && bursts.sum::<usize>() == words, "{way:?}: {words} {settings:?}");
    }
}

#[test]
fn status_shows_the_link() {
    let (desk, mock) = small(Way::Ftdi, |board| board.state = 0b0100);
    let status = format!("device --port {} status", mock.port);
    let link = json!({ "kind": "ft232h", "up": false, "clock_mhz": 0, "watched": false,
                       "power_good": true, "run": false, "dropped": 7 });
    assert_eq!(desk.json(&status)["link"], link);
    let text = desk.ok(&status);
    assert!(
        text.contains("link.dropped") && text.contains("CLKOUT") && text.contains("EEPROM"),
        "{text}"
    );
}

#[test]
fn device_changes_the_window_while_grab_runs_and_the_admission_follows() {
    let (desk, mock) =
        small(Way::Udp, |board| (board.depth, board.pace.0) = (12, Duration::from_millis(20)));
    let grab = desk.start_grab(&mock, "--continuous -o a.fits");
    eventually(|| desk.path("a-00000002.fits").exists());
    let admission = || mock.board().watch.unwrap().0 >> 8 & 0xff;
    let before = admission();
    desk.ok(&format!("device --port {} apply camera.toml --set window.height=48", mock.port));
    eventually(|| admission() < before);
    grab.signal("INT");
    let (status, report) = grab.finish();
    let last = desk.exact_frames(&report).len();
    let [first, last] = [1, last].map(|index| desk.image(&format!("a-{index:08}.fits")).1);
    assert_eq!(
        [first["NAXIS2"], first["COMMIT"], last["NAXIS2"], last["COMMIT"]],
        [24.0, 0.0, 48.0, 1.0]
    );
    assert_eq!(status, 0);
}

#[test]
fn a_change_of_settings_ends_a_run_that_depends_on_them() {
    for (arguments, words) in
        [("camera.toml", "another window"), ("--average -o a.fits", "changed its window")]
    {
        let (desk, mock) = small(Way::Udp, |board| board.pace.0 = Duration::from_millis(20));
        let grab = desk.start_grab(&mock, &format!("{arguments} --continuous --flux f.csv"));
        eventually(|| desk.path("f.csv").exists());
        mock.board().label = Label::of(&parsed(SMALL).with(&["window.x=0"]).unwrap()).bytes();
        let (status, report) = grab.finish();
        assert!(status == 1 && report.to_string().contains(words), "{report}");
    }
}
