//! Region lists, through every command.

use crate::Desk;

const LIST: &str = "name,x,y,width,height\n=SUM(A1),10,20,3,2\n\"wide, and slow\",900,30,200,4\n";

fn desk() -> Desk {
    let desk = Desk::new();
    std::fs::create_dir(desk.path("camera")).unwrap();
    desk.write("camera/stars.csv", LIST);
    desk.write("camera/a.toml", "sensor = 'cis113'\nscrub = 'global'\nregions = 'stars.csv'\n");
    desk
}

#[test]
fn check_gives_the_bound_the_table_and_the_costliest_region() {
    let plan = desk().json("check camera/a.toml");
    let regions = &plan["regions"];
    // Two rows at Table 6's 10.5 us, and four of 140 columns after one that pre-charges.
    assert!((regions["lower_bound_s"].as_f64().unwrap() - (21e-6 + 4.0 * 70.5e-6)).abs() < 1e-12);
    assert!(plan["readout_s"].as_f64() > regions["lower_bound_s"].as_f64());
    assert_eq!([&regions["pixels"], &regions["row_words"], &regions["run_words"]], [806, 6, 48]);
    assert_eq!(regions["memory_bits"], 2 * (6 * 26 + 48 * 17));
    assert_eq!(regions["costliest"][0]["line"], 3);
}

#[test]
fn sim_writes_a_cutout_and_a_flux_for_each_region() {
    let desk = desk();
    desk.ok("sim camera/a.toml --frames 2 --scene flat --set adc.black_level=9 --cutouts c.fits --flux f.csv");
    let flux = desk.read("f.csv");
    let lines: Vec<_> = flux.lines().collect();
    assert_eq!((lines.len(), lines[0]), (5, "frame,time_s,region,name,x,y,width,height,flux,peak"));
    assert!(lines[3].starts_with("2,") && lines[3].ends_with(",1,'=SUM(A1),10,20,3,2,81000,13500"));
    assert!(lines[4].ends_with(",2,\"wide, and slow\",900,30,200,4,10800000,13500"));
    assert_eq!(pixseq_image::read(&desk.path("c.fits")).unwrap().values, [13_509.0; 6]);
    let cutouts = String::from_utf8_lossy(&desk.files()["c.fits"]).into_owned();
    assert!(cutouts.matches("XTENSION").count() == 2 && cutouts.contains("'wide, and slow'"));
}

#[test]
fn a_path_is_from_the_file_in_it_and_from_here_on_the_command_line() {
    let desk = desk();
    desk.write("one.csv", "x,y,width,height\n1,1,1,1\n");
    assert_eq!(desk.json("check camera/a.toml --set regions=one.csv")["regions"]["count"], 1);
    desk.ok("set camera/a.toml regions=one.csv");
    assert!(desk.read("camera/a.toml").contains("../one.csv"));
    assert_eq!(desk.json("check camera/a.toml")["regions"]["count"], 1);
}

#[test]
fn generate_writes_the_table_and_keeps_the_lists_name_a_comment() {
    let desk = desk();
    desk.write("a\n`define x synthesis translate_off.csv", LIST);
    desk.write(
        "b.toml",
        "sensor = 'cis113'\nregions = \"a\\n`define x synthesis translate_off.csv\"",
    );
    desk.ok("generate b.toml -o out --name core");
    let verilog = desk.read("out/core.v");
    let line = verilog.lines().find(|line| line.contains("translate_off")).unwrap();
    assert!(line.starts_with("//") && line.contains("a\\u000a`define\\u0020x\\u0020synthesis"));
    let table: serde_json::Value = serde_json::from_str(&desk.read("out/core_table.json")).unwrap();
    // Row 20 on the left and none on the right; then columns 10 to 12 on channel 0.
    assert_eq!([&table["rows"][0], &table["runs"][0]], [20 | 0x1fff << 13, 10 | 12 << 8]);
    assert_eq!(table["settings"]["use_table"], 1);
}

#[test]
fn a_bad_list_is_refused_and_nothing_is_touched() {
    let desk = desk();
    desk.refuses("sim camera/a.toml --flux camera/stars.csv", 2, &["is also the region list"]);
    desk.refuses("generate camera/a.toml --set table.runs=47", 1, &["table.runs = 47", "needs 48"]);
    desk.refuses("generate cis113 --set regions=none.csv", 2, &["cannot read \"none.csv\""]);
    desk.write("camera/stars.csv", format!("{LIST}edge,1918,0,3,1\n"));
    desk.refuses("generate camera/a.toml", 1, &["stars.csv:4:1", "1918 to 1920", "0 to 1919"]);
    desk.write("camera/stars.csv", "x,y,width,height\n");
    desk.refuses("generate camera/a.toml", 1, &["stars.csv:1:1", "the list is empty"]);
}

#[cfg(feature = "outside-tools")]
#[test]
fn yosys_puts_the_region_table_in_block_ram() {
    let desk = Desk::new();
    desk.ok("generate cis113 --set table.rows=512 --set table.runs=4096 -o . --name core");
    // Two banks: 1024 words of 26 bits and 8192 of 17, in blocks of 1024 by 18.
    let script = "read_verilog core.v; synth_ecp5 -top core -run :map_ffram; \
                  select -assert-none t:$mem*; select -assert-min 10 t:DP16KD";
    assert_eq!(desk.tool(&["yosys", "-q", "-p", script]), "");
}
