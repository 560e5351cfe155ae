//! `boards`, and `generate --board` with its checks.

mod adcs;
mod budget;
mod drivers;
mod hazards;
mod links;
mod receiver;

use serde_json::json;

use crate::{Desk, repository};

const GENERATE: &str = "generate kli2113 --board mine.toml -o out --name core";

/// A desk with the example pin map, in which `from` is replaced.
fn with_example(from: &str, to: &str) -> Desk {
    let (desk, example) =
        (Desk::new(), std::fs::read_to_string(repository("constraints/pin-map.toml")).unwrap());
    assert!(example.contains(from));
    desk.write("mine.toml", example.replacen(from, to, 1));
    desk
}

/// A desk with a built-in board's file, in which every `from` is replaced.
fn with_copy(board: &str, from: &str, to: &str) -> Desk {
    let desk = Desk::new();
    let file = desk.ok(&format!("boards {board} --toml"));
    assert!(file.contains(from));
    desk.write("mine.toml", file.replace(from, to));
    desk
}

#[test]
fn every_pin_map_that_is_listed_passes_its_checks() {
    let (desk, mut fitting) = (Desk::new(), 0);
    let boards = desk.json("boards");
    for board in boards["boards"].as_array().unwrap() {
        for sensor in board["sensors"].as_array().unwrap() {
            let [sensor, board] = [sensor, board].map(|entry| entry["name"].as_str().unwrap());
            desk.ok(&format!("generate {sensor} --board {board} -o out"));
            fitting += 1;
        }
    }
    assert_eq!(fitting, 37);
    let free: Vec<_> =
        boards["boards"].as_array().unwrap().iter().map(|board| &board["free_pins"]).collect();
    assert_eq!(free, [16, 96, 42, 155, 73, 73, 91]);
    desk.refuses("generate cis115 --board icebreaker", 1, &["no pin map", "16 free pins"]);
    desk.refuses("boards icebraker", 2, &["did you mean `icebreaker`"]);
}

#[test]
fn the_plan_is_for_the_clock_that_the_pll_gives() {
    let desk = Desk::new();
    let generate = "generate cis115 --board ice40-hx8k-breakout -o out --name core";
    // 12 MHz x 66 / 8. At that, 200 us are 19 800 ticks.
    assert!(desk.run(generate).err.contains("cannot make 100 MHz, so the plan is for 99 MHz"));
    assert!(desk.read("out/core_top.v").contains(".DIVF(7'd65),\n        .DIVQ(3'd3)"));
    assert!(
        desk.read("out/core_registers.md").contains("`t_enable` | shadowed | 19:0 | | 19800 |")
    );
    assert_eq!(desk.json(&format!("{generate} --set clock=12MHz"))["clock_hz"], 12e6);
    assert!(!desk.read("out/core_top.v").contains("PLL40"));
    desk.refuses(&format!("{generate} --set clock=10MHz"), 1, &["no clock of 10 MHz or less"]);

    // A pin map's clock holds unless the configuration has one, and `init` leaves that open.
    desk.ok("init kli2113 -o camera.toml");
    assert_eq!(desk.json("generate camera.toml --board icebreaker")["clock_hz"], 48e6);
    assert_eq!(
        desk.json("generate camera.toml --board icebreaker --set clock=24MHz")["clock_hz"],
        24e6
    );
    desk.refuses("generate mt9m413 --board ulx3s-85f --set clock=67MHz", 1, &["66 MHz"]);
}

#[test]
fn the_wiring_table_goes_from_package_pin_to_header_pin_and_shows_drivers() {
    let desk = with_example("MOSFET driver", "<b>U1</b> | [x](y)");
    desk.ok(GENERATE);
    let table = desk.read("out/core_wiring.md");
    let phi1 = r"| `PHI1` | 15 | **\<b\>U1\</b\> \| \[x\](y)** to 5 V, inverting | PMOD1B.1 | 3.3 V | high | 43 | `phi1` |";
    assert!(
        table.contains(phi1) && table.contains("PMOD2.1, shared with snap-off LED2"),
        "{table}"
    );
    assert!(desk.read("out/core_top.pcf").contains("\nset_io phi1 43\n"));

    desk.ok("generate cis113 --board ulx3s-85f -o out --name core");
    let table = desk.read("out/core_wiring.md");
    assert!(
        table.contains(
            "| `ROW_CLK_L` | A9 | **level shifter** to 1.8 V, not inverting | J1.5 (GN0) |"
        )
    );
    assert!(table.contains("| `PIX_SHR` | A4 | a wire |"));
}

#[test]
fn wrong_pins_are_refused_with_their_place_before_anything_is_written() {
    for (from, to, status, words) in [
        ("\"PMOD1B.2\"", "\"PMOD1B.5\"", 2, &["mine.toml:16:8", "not a pin", "1, 2, 3, 4, 7"][..]),
        ("\"PMOD1B.2\"", "\"J9.1\"", 2, &["PMOD1A, PMOD1B, PMOD2"]),
        ("\"PMOD1B.2\"", "\"pmod1b.1\"", 1, &["phi2 is on pmod1b.1", "phi1 is on too"]),
        ("\"PMOD1B.2\"", "\"PMOD2.2\"", 1, &["shared with: snap-off LED3", "allow_shared"]),
        ("\"PMOD1B.2\"", "[]", 1, &["phi2 has too few pins: 0, for 1"]),
        ("\"PMOD1B.2\"", "4", 2, &["mine.toml:16:8", "a header pin"]),
        ("tg2 = ", "tg3 = ", 2, &["\"tg3\" is not a port", "none for tg2"]),
        ("power_good = ", "run = ", 1, &["too few pins: none for power_good", "1 more", "6 free"]),
        ("invert = [\"phi1\"", "invert = [\"phi1[1]\"", 2, &["\"phi1[1]\" is not a port"]),
        ("invert =", "inverts =", 2, &["mine.toml:11:1", "unknown field `inverts`"]),
        ("format = 1", "format = 2\nnew = 1", 2, &["upgrade pixseq"]),
        ("\"icebreaker\"", "\"mine.toml\"", 2, &["its own base"]),
        ("\"scanner\"", "\"a\\n`define\"", 2, &["not a plain name"]),
        ("name =", "leds = { pins = [\"43\"], active = \"low\" }\nname =", 1, &["led_0 is on too"]),
        ("name =", "uart.rx = \"6]; exec\"\nname =", 2, &["not a plain name"]),
        (
            "[sensors.kli2113]",
            "[uart]\nbaud = 12000000\n[sensors.kli2113]\nclock = '24 MHz'",
            1,
            &["2.00 ticks", "limit of 4"],
        ),
    ] {
        with_example(from, to).refuses(GENERATE, status, words);
    }
}

#[test]
fn a_level_that_the_sensor_or_the_fpga_cannot_take_is_refused() {
    let generate = |sensor| format!("generate {sensor} --board mine.toml");
    // A map with pins of its own does not inherit the base board's drivers.
    let desk = with_example("", "");
    desk.write("mine.toml", desk.read("mine.toml").split("[[sensors").next().unwrap());
    desk.refuses(
        GENERATE,
        1,
        &["is 3.3 V, and would under-drive the sensor's PHI1", "4.75 V", "level = \"5 V\""],
    );
    with_example("\"5 V\"", "\"12 V\"").refuses(
        GENERATE,
        1,
        &["driver of phi1 is 12 V", "5.25 V at most"],
    );

    let desk = with_copy("ulx3s-85f", "\"col_load\", ", "");
    desk.refuses(
        &generate("cis113"),
        1,
        &["col_load on J1.12 is 3.3 V", "over-drive", "2.1 V at most"],
    );
    // At 1.8 V it is the control pins that need a shifter.
    let desk = with_copy("ulx3s-85f", "voltage = \"3.3 V\"", "voltage = \"1.8 V\"");
    desk.refuses(&generate("cis113"), 1, &["under-drive the sensor's CHIP_ENABLE", "2.415 V"]);

    let desk = Desk::new();
    let bank = |volts| format!("base = 'ecp5-5g-evn'\nbanks.7.voltage = '{volts}'\n");
    desk.write("mine.toml", bank("2.5 V"));
    desk.refuses(
        &generate("mt9m413"),
        1,
        &["the sensor's data[2] is 3.3 V", "bank at 2.5 V", "2.8 V at most"],
    );
    desk.ok(&generate("cis115"));
    desk.write("mine.toml", bank("1.8 V"));
    desk.refuses(
        &generate("cis115"),
        1,
        &["bank 7 cannot be set to 1.8 V", "1.2 V, 1.5 V, 2.5 V, 3.3 V"],
    );
    desk.write("mine.toml", "base = 'ecp5-5g-evn'\nsensors.mt9m413.invert = ['sysclk']\n");
    desk.refuses(&generate("mt9m413"), 1, &["sysclk cannot be inverted"]);
}

#[test]
fn capture_pins_follow_the_adc_and_delay_its_data() {
    let desk = Desk::new();
    let data_delay = |board| {
        desk.ok(&format!("generate cis115 --board {board} -o out --name core --set adc.bits=12 --set clock=100MHz"));
        let map: serde_json::Value =
            serde_json::from_str(&desk.read("out/core_registers.json")).unwrap();
        let registers = map["registers"].as_array().unwrap();
        registers.iter().find(|register| register["name"] == "adc_data_delay").unwrap()["fields"][0]
            ["reset"]
            .clone()
    };
    // Half of 160 ns, and with capture pins a register each way.
    assert_eq!([data_delay("ulx3s-85f"), data_delay("ecp5-5g-evn")], [json!(8), json!(10)]);
    let pins = desk.read("out/core_top.lpf");
    assert!(pins.contains("adc_data_3[11]") && !pins.contains("adc_data_3[12]"));
}

#[test]
fn a_boards_words_reach_only_the_wiring_table_and_stay_text() {
    let (desk, words) = (Desk::new(), r#""mine [exec ls] `define |\n<b>""#);
    for board in ["icebreaker", "ulx3s-85f", "arty-a7-35"] {
        desk.write("a.toml", format!("base = '{board}'\ntitle = {words}\nnotes = [{words}]\n"));
        desk.ok("generate kli2113 --board a.toml -o out --name core");
        for (name, bytes) in crate::files_under(&desk.path("out")) {
            let text = String::from_utf8(bytes).unwrap();
            let shown = text.matches(r"mine \[exec ls\] \`define \| \<b\>").count();
            assert_eq!(
                [shown, text.matches("exec ls").count()],
                [2 * usize::from(name == "core_wiring.md"); 2]
            );
        }
        for key in ["name", "part", "package", "loader", "clock.pin"] {
            desk.write(
                "a.toml",
                format!("base = '{board}'\nclock.frequency = '12 MHz'\n{key} = {words}\n"),
            );
            desk.refuses("generate kli2113 --board a.toml", 2, &["a.toml:"]);
        }
    }
}
