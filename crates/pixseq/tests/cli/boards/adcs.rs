//! Pin maps that `adc.part` chooses, and the checks of an ADC's pins.

use pixseq_board::{Target, Top};
use pixseq_plan::Document;
use serde_json::json;

use crate::{Desk, REGISTRY, sim};

const HX8K: &str = "base = 'ice40-hx8k-breakout'\n";
const AD9826: &str = "[sensors.kli2113.adcs.ad9826]\n";
/// An AD9826 on the HX8K's J4, which its own AD9826 map leaves free.
const PINS: &str = "pins.adc_cdsclk1 = 'J4.4'\npins.adc_cdsclk2 = 'J4.5'\npins.adc_clk = 'J4.6'\n\
    pins.adc_sload = 'J4.9'\npins.adc_sclk = 'J4.10'\npins.adc_sdata = 'J4.11'\n\
    pins.adc_data = ['J4.12', 'J4.13', 'J4.14', 'J4.17', 'J4.18', 'J4.19', 'J4.20', 'J4.21']\n";

fn generate(part: &str) -> String {
    format!("generate kli2113 --board mine.toml -o out --name core --set adc.part={part}")
}

fn with_board(file: &str) -> Desk {
    let desk = Desk::new();
    desk.write("mine.toml", file);
    desk
}

/// The row of the wiring table for `port`, which is empty if the port has no pin.
fn row(desk: &Desk, port: &str) -> String {
    let (table, ending) = (desk.read("out/core_wiring.md"), format!("| `{port}` |"));
    table.lines().find(|line| line.ends_with(&ending)).unwrap_or_default().to_owned()
}

#[test]
fn every_adc_that_is_listed_passes_its_checks() {
    let (desk, mut fitting) = (Desk::new(), 0);
    for board in desk.json("boards")["boards"].as_array().unwrap() {
        for sensor in board["sensors"].as_array().unwrap() {
            // The ideal ADC is the default, which the test of every pin map uses.
            for part in sensor["adcs"].as_array().unwrap().iter().filter(|part| *part != "parallel")
            {
                let [sensor, board, part] =
                    [&sensor["name"], &board["name"], part].map(|name| name.as_str().unwrap());
                desk.ok(&format!("generate {sensor} --board {board} -o out --set adc.part={part}"));
                fitting += 1;
            }
        }
    }
    assert_eq!(fitting, 46);
    assert!(desk.ok("boards ulx3s-85f").contains("ulx3s-85f  kli2113  ad9826\n"));
}

#[test]
fn a_part_without_pins_is_refused_with_what_the_board_has_and_what_to_write() {
    let words = [
        "the ice40-hx8k-breakout's pin map for the kli2113",
        "parallel, ad9226, ad9240, ad9826",
        "[sensors.kli2113.adcs.ltc2324.pins] with adc_cnv, adc_sck, adc_sdo (3 pins)",
    ];
    with_board(HX8K).refuses(&generate("ltc2324"), 1, &words);
    // This map has the AD9226's clock, but not its data.
    with_board("base = 'ulx3s-85f'").refuses(&generate("ad9226"), 1, &["adc_data_2 (12 pins)"]);
}

#[test]
fn an_adcs_table_is_laid_over_the_sensors_and_over_its_bases() {
    let changes = "invert = ['adc_clk']\nclock = '60 MHz'\n";
    let desk = with_board(&format!(
        "{HX8K}sensors.kli2113.invert = ['phi1', 'adc_convert']\n{AD9826}{changes}"
    ));
    assert_eq!(desk.json(&generate("ad9826"))["clock_hz"], 60e6);
    assert!(row(&desk, "adc_clk").starts_with("| AD9826 `ADCCLK` | 3 | **an inverter** | J3.4 |"));
    assert!(row(&desk, "adc_sload").contains("| high |"));
    assert!(row(&desk, "phi1").contains(", inverting") && row(&desk, "adc_convert").is_empty());
    let page = desk.read("out/core_wiring.md");
    assert!(
        ["Give AVDD", "An iCE40 has no pull-down", "are unverified"]
            .iter()
            .all(|words| page.contains(words))
    );
    assert_eq!(desk.json(&generate("parallel"))["clock_hz"], 120e6);

    // A table with pins keeps only the clock of its base's. It may move a port, or leave one out.
    desk.write("base.toml", desk.read("mine.toml"));
    let others = "pins.frame_start = 'J4.25'\npins.adc_clamp = []\n";
    desk.write("mine.toml", format!("base = 'base.toml'\n{}{PINS}{others}", AD9826.to_uppercase()));
    assert_eq!(desk.json(&generate("ad9826"))["clock_hz"], 60e6);
    assert!(row(&desk, "adc_clk").contains("| a wire | J4.6 |"));
    assert!(row(&desk, "frame_start").contains("J4.25") && row(&desk, "adc_clamp").is_empty());
}

#[test]
fn an_adcs_ports_may_be_in_the_sensors_own_table() {
    let desk = Desk::new();
    let built_in = desk.ok("boards ice40-hx8k-breakout --toml");
    let own = &built_in[built_in.find("[sensors.kli2113.pins]").unwrap()..];
    let (own, drivers) =
        (own.split("adc_clamp").next().unwrap(), own.split("\n\n").nth(1).unwrap());
    let pins = PINS.replace("pins.", "").replace("adc_data", "adc_data_0");
    desk.write("mine.toml", format!("{HX8K}{own}power_good = 'J2.20'\n{pins}{drivers}"));
    desk.ok(&generate("ad9826"));
    assert!(desk.read("out/core_top.v").contains(".pad(adc_data_0), .q(core_adc_data[7:0])"));
    // The base's tables describe other wiring, so they are gone.
    let board = desk.json("boards mine.toml");
    assert_eq!(
        *board["sensors"].as_array().unwrap().iter().find(|it| it["name"] == "kli2113").unwrap(),
        json!({ "name": "kli2113", "capture": true, "adcs": [], "ft232h": false, "ft232h_adcs": [] })
    );
}

#[test]
fn a_wrong_adc_table_is_refused_with_its_place() {
    let driver =
        "drivers = [{ part = 'U2', level = '3.3 V', ports = ['adc_sdata'] }]\npins.adc_clk";
    for (from, to, status, words) in [
        ("ad9826", "ad9862", 2, &["mine.toml:2:23", "did you mean `ad9826`"][..]),
        ("ad9826", "'<b>'", 2, &["mine.toml:2:23", "not a plain name"]),
        ("pins.adc_clk", "pin.adc_clk", 2, &["mine.toml:5:1", "unknown field `pin`"]),
        ("adc_clk", "adc_clock", 2, &["of this sensor or the AD9826", "none for adc_clk"]),
        ("pins.adc_cdsclk1 = 'J4.4'", "", 1, &["mine.toml:2:23", "none for adc_cdsclk1"]),
        ("'J4.6'", "[]", 1, &["adc_clk has too few pins"]),
        ("'J4.6'", "'J2.4'", 1, &["adc_clk is on J2.4", "phi1 is on too"]),
        ("'J4.21'", "'J4.21', 'J4.25'", 1, &["adc_data has too many pins: 9, for 8 bits"]),
        ("pins.adc_clk", driver, 1, &["cannot pass a driver", "adc.read_back = \"off\""]),
        (
            "pins.adc_clk",
            "invert = ['adc_sdata']\npins.adc_clk",
            1,
            &["mine.toml:5:11", "cannot be inverted"],
        ),
    ] {
        let desk = with_board(&format!("{HX8K}{AD9826}{PINS}").replacen(from, to, 1));
        desk.refuses(&generate("ad9826"), status, words);
    }
    let desk = with_board(&format!("{HX8K}[sensors.mt9m413.adcs.ad9826]"));
    desk.refuses("generate mt9m413 --board mine.toml", 2, &["the mt9m413 needs none"]);
}

#[test]
fn sdata_is_an_output_without_read_back_and_sha_mode_needs_no_cdsclk1() {
    let pins = PINS.replace("pins.adc_cdsclk1 = 'J4.4'", "invert = ['adc_sdata']");
    let desk = with_board(&format!("{HX8K}{AD9826}{pins}"));
    desk.ok(&format!("{} --set adc.read_back=off --set adc.sampling=sha", generate("ad9826")));
    let top = desk.read("out/core_top.v");
    assert!(top.contains("output wire adc_sdata") && top.contains("core_adc_sdata_in = 1'b0"));
    assert!(desk.read("out/core_wiring.md").contains("CDSCLK1 has no header pin: tie it low"));
}

#[test]
fn a_level_that_the_adc_or_the_fpga_cannot_take_is_refused() {
    let desk = with_board("base = 'colorlight-i9'\nsensors.cis113.adcs.ltc2324.drivers = []");
    let words =
        ["over-drive the LTC2324-16's CNV", "2.63 V", "[[sensors.cis113.adcs.ltc2324.drivers]]"];
    desk.refuses(&generate("ltc2324").replace("kli2113", "cis113"), 1, &words);
    let desk = with_board(&format!("{HX8K}sensors.kli2113.adcs.ad9240.drivers = []"));
    desk.refuses(&generate("ad9240"), 1, &["under-drive the AD9240's CLK", "3.5 V"]);
    let at_5_volts = format!("{} --set adc.full_scale=5V", generate("ad7476a"));
    with_board("base = 'icebreaker'").refuses(&at_5_volts, 1, &["the AD7476A's adc_sdo[0] is 5 V"]);
    // 2.5 V is enough for the chip, but the chip's answer is too much for that bank.
    let desk = with_board(&format!(
        "{HX8K}banks.x = {{ voltage = '2.5 V', pins = ['M2'] }}\n{AD9826}{PINS}"
    ));
    desk.refuses(
        &generate("ad9826"),
        1,
        &["the AD9826's adc_sdata is 3.3 V", "use a bank at 3.3 V"],
    );
}

#[test]
fn an_adcs_routes_have_the_cores_names_and_its_answers_are_delayed() {
    let board = pixseq::built_in::boards().unwrap().find("ecp5-5g-evn").unwrap();
    for (sensor, part, port, bit, header) in [
        ("kli2113", "ad9826", "adc_sdata", 0, "J40.28"),
        ("kli2113", "ad9826", "adc_sdata_in", 0, "J40.28"),
        ("kli2113", "ad9226", "adc_data", 17, "J33.17"),
        ("cis113", "ltc2324", "adc_sdo", 0, "J33.25"),
    ] {
        let mut document = Document::of_sensor(sensor);
        document.set(&format!("adc.part={part}")).unwrap();
        let schema = REGISTRY.find(sensor).unwrap().schema();
        let target = Target::new(&board, &schema, &mut document).unwrap();
        let design = sim::Design::new(&REGISTRY, &document).unwrap();
        assert_eq!(design.plan.config.integer("capture_delay").unwrap(), 2);
        let netlist = design.netlist().unwrap();
        let routes = Top::new(&target, "core", &design, netlist.ports()).unwrap().routes();
        let route = routes.iter().find(|route| route.port == port && route.bit == bit);
        assert_eq!(route.unwrap().header, header, "{port}");
    }
}

/// At 100 MHz a bit of DDR lasts 10 ns, and the LTC2324's datasheet lets it take 6 ns to appear.
#[test]
fn a_level_shifter_that_makes_the_data_late_is_refused() {
    let camera = "cis113 --set adc.part=ltc2324 --set window.height=4 --board mine.toml";
    let behind = |delay: &str| {
        with_board(&format!(
            "base = 'colorlight-i9'\n[[sensors.cis113.adcs.ltc2324.drivers]]\npart = 'shifter'\n\
             level = '2.5 V'\nports = ['adc_cnv', 'adc_sck']\ndelay = '{delay}'\n"
        ))
    };
    let checked = behind("3 ns").json(&format!("check {camera}"));
    assert_eq!(checked["adc_capture"]["setup"]["margin_s"], 1e-9);
    behind("7 ns").refuses(
        &format!("generate {camera} -o out"),
        1,
        &["3 ns before they are valid"],
    );
}

#[test]
fn the_reports_wiring_tells_the_adcs_pins_from_the_sensors() {
    let desk = with_board(HX8K);
    desk.ok(
        "report kli2113 --board mine.toml --set adc.part=ad9826 --set window.height=1 -o page.html",
    );
    assert!(desk.read("page.html").contains(">AD9826 CDSCLK1<"));

    // Each of four chips has D0 to D7.
    desk.ok("report cis115 --board colorlight-i9 --set adc.part=ad9826 --set window.height=2 -o four.html");
    assert_eq!(desk.read("four.html").matches(">AD9826 D[7]<").count(), 4);
}
