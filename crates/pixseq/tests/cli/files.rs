//! Files as people really save them, their limits, and output that cannot be written.

use crate::{Desk, repository};

/// `text` as each kind of editor might save it.
fn saved(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    let spaced = text.lines().map(|line| format!(" \t{}  \n\n", line.replace('=', "  =\t")));
    vec![
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        // Windows-1252 has these letters at their own numbers.
        text.chars().map(|letter| u8::try_from(letter).unwrap()).collect(),
        marked.into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        text.to_ascii_uppercase().replace("TRUE", "true").into_bytes(),
        spaced.collect::<String>().into_bytes(),
    ]
}

#[test]
fn a_configuration_reads_the_same_however_it_was_saved_and_set_keeps_that() {
    let desk = Desk::new();
    let text = "# Cam\u{e9}ra\nsensor = \"cis115\"\n[timing]\nt_tra = \" 1,5 \u{b5}s\"\n[window]\nheight = 12.0\n";
    for (file, edited) in saved(text).into_iter().zip(saved(&text.replace("12.0", "7"))) {
        desk.write("a.toml", file);
        // Table 4's row of 66.36 us, with 0.5 us more of TRA.
        assert_eq!(desk.json("check a.toml")["frame_period_s"], 802.32e-6);
        desk.ok("set a.toml window.height=7");
        assert_eq!(desk.files()["a.toml"], edited);
    }
}

#[test]
fn a_pin_map_reads_the_same_however_it_was_saved() {
    let desk = Desk::new();
    let text = std::fs::read_to_string(repository("constraints/pin-map.toml")).unwrap();
    let pins = |file| {
        desk.write("mine.toml", file);
        desk.ok("generate kli2113 --board mine.toml -o . --name core");
        desk.read("core_top.pcf").to_lowercase()
    };
    let expected = pins(text.clone().into_bytes());
    assert!(expected.contains("set_io phi1 "));
    saved(&format!("# Cam\u{e9}ra\n{text}"))
        .into_iter()
        .for_each(|file| assert_eq!(pins(file), expected));
}

#[test]
fn a_region_list_reads_the_same_however_it_was_saved() {
    let desk = Desk::new();
    for text in [
        "name,x,y,width,height\n\u{b5},98,198,5,5\n",
        "xc;yc;size\n100;200;5\n",
        "image\nbox(101,201,5,5,0)\n",
    ] {
        for file in saved(text) {
            desk.write("list", file);
            let costliest =
                &desk.json("check cis113 --set regions=list")["regions"]["costliest"][0];
            assert_eq!(
                ["x", "y", "width", "height"].map(|key| costliest[key].as_u64()),
                [98, 198, 5, 5].map(Some)
            );
        }
    }
}

#[test]
fn what_is_ambiguous_is_refused_with_the_cause() {
    let desk = Desk::new();
    desk.refuses(
        "check cis115 --set exposure=1,500ms",
        2,
        &["decimals or thousands", "use a point"],
    );
    desk.refuses("check cis115 --set window.height=1.000", 2, &["ones or thousands"]);
    desk.refuses("check cis115 --set window.height=1,000", 2, &["decimals or thousands"]);
    desk.refuses("check cis115 --set window.height=1.5", 2, &["not a whole number"]);
    for (text, words) in [
        ("format =\u{a0}1", "1:9: U+00A0 only looks like a space"),
        ("format\u{a0}= 1", "U+00A0 only looks like a space"),
        ("base = \u{201c}icebreaker\u{201d}", "1:8: U+201C only looks like a quotation mark"),
    ] {
        desk.write("a.toml", text);
        ["check a.toml", "boards a.toml"].iter().for_each(|line| desk.refuses(line, 2, &[words]));
    }
    desk.write("list", "x,y,width,height\n1,1,5,5\n#N/A,9,5,5\n");
    desk.refuses("check cis113 --set regions=list", 2, &["list:3:1", "#N/A"]);
    desk.write("list", "x,y,size\n100,200,5\n");
    assert!(desk.run("check cis113 --set regions=list").err.contains("taken as centres"));
}

#[cfg(unix)]
#[test]
fn what_is_past_a_limit_is_refused_without_being_read() {
    let desk = Desk::new();
    desk.write("many.csv", format!("x,y,width,height\n{}", "1,1,1,1\n".repeat(100_001)));
    std::os::unix::fs::symlink("/dev/zero", desk.path("endless")).unwrap();
    for (line, status, words) in [
        ("check endless", 2, "limit of 1048576 bytes"),
        ("boards endless", 2, "limit of 1048576 bytes"),
        ("check cis113 --set regions=endless", 2, "limit of 16777216 bytes"),
        ("check cis113 --set regions=many.csv", 1, "limit of 100000 regions"),
        ("sim cis115 --frames 1000001", 2, "1..=1000000"),
        ("sim cis115 --scene endless", 2, "endless"),
        ("verify cis115 endless", 2, "FST"),
    ] {
        let outcome = desk.run(line);
        assert!(
            outcome.status == Some(status) && outcome.err.contains(words),
            "{line}: {}",
            outcome.err
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_and_a_closed_pipe_is_none() {
    use std::process::{Command, Stdio};

    let desk = Desk::new();
    for line in
        ["init cis115 --force", "report mt9m413 --set window.height=2", "photon-transfer mt9m413"]
    {
        std::os::unix::fs::symlink("/dev/full", desk.path("full.svg")).unwrap();
        let outcome = desk.run(&format!("{line} -o full.svg"));
        assert!(
            outcome.status == Some(2) && outcome.err.contains("cannot write \"full.svg\""),
            "{line}: {}",
            outcome.err
        );
        std::fs::remove_file(desk.path("full.svg")).unwrap();
    }
    let run = |line: &str, out: Stdio| {
        let output = Command::new(env!("CARGO_BIN_EXE_pixseq"))
            .args(line.split(' '))
            .stdout(out)
            .output()
            .unwrap();
        (output.status.code(), String::from_utf8(output.stderr).unwrap())
    };
    for line in ["check cis115", "sensors --json", "completions bash", "man"] {
        let (status, said) = run(line, std::fs::File::create("/dev/full").unwrap().into());
        assert!(
            status == Some(2) && said.starts_with("error: cannot write to standard output"),
            "{said}"
        );
        assert_eq!(run(line, std::io::pipe().unwrap().1.into()), (Some(0), String::new()));
    }
}
