//! `import`, and the other commands on what it writes.

use serde_json::{Value, json};

use crate::Desk;

const JOIN: &str = "--sensor ccd290 --map P1=i1,P1=tgd,P2=i2,P3=i3,P4=i4,P4=tga \
                    --map S1=r1,S2=r2,S3=r3,S3=sw,SHU=shutter,0=substrate";
// The lengths of the file's functions, in ticks.
const TRANSFER: u64 = 3000 + 4 * 3 + 3 * 6000 + 9000;
const LINE: u64 = TRANSFER + 40 * 200 + 1139 * 30;
const READ: u64 = 2500 * 200 + 8 * 200 + 20 + 3 * LINE + 20;

/// A desk with `lab.seq`, and as `lab.toml` what `import` makes of that with `flags`.
fn desk(flags: &str) -> Desk {
    let desk = Desk::new();
    desk.write("lab.seq", include_str!("lab.seq"));
    assert_eq!(desk.ok(format!("import lab.seq -o lab.toml {flags}").trim()), "wrote lab.toml\n");
    desk
}

#[test]
fn it_writes_a_description_and_replaces_no_file_unasked() {
    let desk = desk("");
    assert_eq!(desk.ok("import lab.seq"), desk.read("lab.toml"));
    desk.refuses("import lab.seq -o lab.toml", 2, &["exists", "--force"]);
    desk.refuses("import lab.seq -o lab.seq --force", 2, &["is also the sequence file"]);
    desk.refuses("import gone.seq", 2, &["cannot read \"gone.seq\""]);
    desk.refuses("import lab.toml", 2, &["lab.toml:2:1", "where [constants] belongs"]);
    desk.refuses("import lab.seq --map S1=r1", 2, &["--sensor"]);
    desk.refuses("import lab.seq --sensor cis115", 2, &["written in Rust", "tcd1304"]);

    let text = desk.read("lab.seq");
    desk.write("bad.seq", text.replace("CALL  EndOfImage", "WHILE Rows"));
    desk.refuses(
        "import bad.seq -o lab.toml --force",
        2,
        &["bad.seq:109:9: `WHILE` is not imported"],
    );
    desk.write(
        "many.seq",
        text.clone() + &String::from_iter((0..62).map(|it| format!("M{it}:\nEND\n"))),
    );
    desk.refuses("import many.seq", 2, &["many.seq: ", "limit of 64 modes"]);
    desk.write("long.seq", text.replace("90 us", "800 us"));
    let imported = desk.json("import long.seq -o lab.toml --force");
    assert_eq!(
        (&imported["warnings"][0]["place"], &imported["files"]),
        (&json!("long.seq:48:13"), &json!(["lab.toml"]))
    );
    assert_eq!(imported["description"], desk.read("lab.toml"));
}

#[test]
fn check_gives_the_time_of_each_call() {
    let desk = desk("");
    let checked = desk.json("check lab.toml");
    let whole = 4616 * TRANSFER + 1179 * 30 + 20 * 50_000 + READ + 200;
    assert_eq!(checked["frame_period_s"], whole as f64 / 1e8);
    let figures = |it: &Value| (it["plays"].clone(), it["passes"].clone(), it["ticks"].clone());
    let frame = &checked["time_spent"][0];
    let line = &frame["calls"][3]["calls"][3];
    assert_eq!(figures(frame), (json!("Acquire"), json!(1), json!(whole)));
    assert_eq!(figures(line), (json!("ReadLine"), json!(3), json!(3 * LINE)));
    assert_eq!(figures(&line["calls"][1]), (json!("ReadPixel"), json!(120), json!(120 * 200)));

    let text = desk.ok("check lab.toml --set mode=Integrate --set step_after=2ms");
    let row = text.lines().find(|line| line.contains("Expose, until a trigger")).expect(&text);
    assert_eq!(
        Vec::from_iter(row.split("  ").map(str::trim).filter(|it| !it.is_empty()))[1..4],
        ["5", "500 us", "2.5 ms"]
    );
    assert_eq!(desk.json("check cis115")["time_spent"], Value::Null);
}

#[test]
fn a_shipped_sensor_checks_the_sequence_and_gives_its_picture() {
    let desk = desk(JOIN);
    desk.refuses(
        "check lab.toml --set timing.Step=20us",
        1,
        &["breaks the rule `t_oi`", "timing.step = \"24.97 us\""],
    );
    let taken = desk.json("sim lab.toml --scene noise --image a.fits");
    assert_eq!(
        (&taken["pixels"], &taken["plan"]["exposure_s"]),
        (&json!(16 * 3 * 40), &json!(0.01))
    );
    let picture = pixseq_image::read_with_numbers(&desk.path("a.fits")).unwrap().0;
    assert_eq!((picture.width, picture.height), (8 * 40, 2 * 3));
    assert!(taken["highest_code"].as_u64() > taken["lowest_code"].as_u64());

    let cleared = desk.json("sim lab.toml --set mode=Clear --image none.fits");
    assert!(
        cleared["warnings"].to_string().contains("no pixels") && !desk.path("none.fits").exists()
    );
}

#[test]
fn a_user_s_sensor_is_named_from_the_description_s_folder() {
    let desk = desk("");
    desk.ok("init --describe rules -o parts/rules.toml");
    desk.refuses(
        "import lab.seq --sensor parts/rules.toml -o parts/rules.toml --force",
        2,
        &["is also a file of"],
    );
    let imported = desk.json("import lab.seq --sensor parts/rules.toml -o out/lab.toml");
    assert!(desk.read("out/lab.toml").contains("base = \"../parts/rules.toml\""));
    assert!(imported["warnings"].to_string().contains("stay idle"));
    desk.ok("sensors out/lab.toml");
}

#[cfg(unix)]
#[test]
fn a_host_starts_a_main_once_and_steps_or_stops_it() {
    use crate::emulate::process::Emulator;

    let desk = desk(JOIN);
    let settings = "lab.toml --set trigger=edge --set timing.Rows=1";
    let emulator =
        Emulator::start(&desk, &format!("{settings} --board colorlight-i9 --set link.kind=none"));
    let device = format!("device --port {} --sensor lab.toml", emulator.ports[0]);
    let order = |action: &str| desk.run(&format!("{device} {action}"));
    let until = |name: &str, value: u64| {
        let mut states = (0..1000).map(|_| desk.json(&format!("{device} status"))["status"].take());
        states.find(|status| status[name] == value).expect(name)
    };
    let refused = order("step");
    assert!(refused.status == Some(1) && refused.err.contains("no wait to end"), "{}", refused.err);

    assert!(order(&format!("apply {settings} --set mode=Integrate")).out.ends_with("applied\n"));
    assert_eq!(order("trigger").out, "triggered\n");
    assert_eq!(until("awaits_trigger", 1)["frames"], 0);
    for held_up in
        [format!("apply {settings} --set mode=Clear --wait 1ms"), "power off --wait 1ms".to_owned()]
    {
        assert!(order(&held_up).err.contains("the frame is waiting for a trigger"), "{held_up}");
    }
    assert_eq!(order("abort").out, "aborted\n");
    assert_eq!(until("off", 1)["frames"], 0);

    assert_eq!(order("power on").out, "on\n");
    assert_eq!(order("trigger").out, "triggered\n");
    until("frames", 1);
    for (frames, action) in [(2, "step"), (3, "trigger")] {
        order(&format!("apply {settings} --set mode=Integrate"));
        assert_eq!(order("trigger").out, "triggered\n");
        until("awaits_trigger", 1);
        assert_eq!(order(action).out, "stepped\n");
        until("frames", frames);
    }
    let status = until("busy", 0);
    assert_eq!((&status["frames"], &status["missed_triggers"]), (&json!(3), &json!(0)));
    emulator.finish();
}
