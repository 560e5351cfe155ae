//! A star camera: the times of its frames and stars, and lists that change while it runs.

use std::time::{Duration, SystemTime};

use pixseq_emulator::{Board, Server};
use pixseq_link::Kind;
use pixseq_plan::Document;
use pixseq_spec::{Seconds, Ticks};
use pixseq_testing::{Recording, options};
use sim::{Design, Options};

use super::bench::{Bench, board};
use super::missing;
use super::process::{Emulator, Running};
use super::proxy::Proxy;
use crate::{Desk, REGISTRY, stars};

/// Three stars, of which the last is read long after the first.
fn photometer(desk: &Desk, keys: &str) -> Design {
    let list = "name,x,y,width,height\nfirst,100,10,5,5\nfiller,10,500,3,300\nlast,1500,4000,5,5\n";
    desk.write("stars.csv", list);
    read(desk, &format!("exposure = '10 ms'\nframe_period = '10 ms'\ntable.spare = 25\n{keys}"))
}

/// A CIS113 that reads `stars.csv`, as `camera.toml`.
fn read(desk: &Desk, keys: &str) -> Design {
    let text = format!("sensor = 'cis113'\nregions = 'stars.csv'\nscrub = 'global'\n{keys}");
    desk.write("camera.toml", &text);
    let document = Document::parse(desk.path("camera.toml").to_str().unwrap(), text.as_bytes());
    Design::new(&REGISTRY, &document.unwrap()).unwrap()
}

/// The lines of a file of fluxes that are for the star `name`, as their cells.
fn lines_of<'a>(file: &'a str, name: &str) -> Vec<Vec<&'a str>> {
    file.lines()
        .map(|line| Vec::from_iter(line.split(',')))
        .filter(|cells| cells[3] == name)
        .collect()
}

#[test]
fn a_star_that_is_dimmed_shows_in_the_fluxes_at_that_time() {
    let desk = Desk::new();
    let design =
        photometer(&desk, "timestamps = 'pps'\nadc.part = 'ltc2324'\nlink.kind = 'ethernet'");
    let (from, until, period) = (0.3033, 0.3258, 0.01);
    let dim = format!("--dim 1502,4002,{from}s,{until}s,0");
    let emulator = Emulator::start(&desk, &format!("camera.toml --board colorlight-i9 {dim}"));
    let line = format!("grab camera.toml --port {} --continuous --flux f.csv", emulator.ports[0]);
    let mut grab = Running::start(&desk, &line);
    let time = |cells: &Vec<&str>| cells[1].parse::<f64>().unwrap();
    let so_far = || std::fs::read_to_string(desk.path("f.csv")).unwrap_or_default();
    let is_over = |file: String| {
        let whole = &file[..file.rfind('\n').unwrap_or(0)];
        lines_of(whole, "last").last().is_some_and(|cells| time(cells) > until + 2.0 * period)
    };
    while !is_over(so_far()) {
        grab.expect_to_run();
        std::thread::sleep(Duration::from_millis(20));
    }
    grab.signal("INT");
    while grab.outcome().is_none() {
        std::thread::sleep(Duration::from_millis(10));
    }
    emulator.finish();

    let file = desk.read("f.csv");
    let [first, last] = ["first", "last"].map(|name| lines_of(&file, name));
    let flux = |cells: &Vec<&str>| cells[8].parse::<f64>().unwrap();
    assert!(time(&last[0]) < from - period, "grab began only at {} s", time(&last[0]));
    assert!(flux(&first[0]) > 1000.0 && first.iter().all(|cells| flux(cells) == flux(&first[0])));
    assert!(time(&last[0]) - time(&first[0]) > 0.002, "{:?}", design.framing.cutouts());
    // Each flux is short by the share of its own exposure that the star was dark for. A time that
    // was wrong by a hundredth of a frame would show.
    for cells in &last {
        let dark = until.min(time(cells) + period / 2.0) - from.max(time(cells) - period / 2.0);
        let due = 1.0 - dark.max(0.0) / period;
        assert!((flux(cells) / flux(&last[0]) - due).abs() < 0.005, "{cells:?} is not {due}");
    }
    // The emulator's pps rises 5 ms after its start, and so on a whole second.
    let pulse = 0.005 - design.plan.clock.duration(Board::RESET).as_f64();
    for cells in &last {
        let date = humantime::parse_rfc3339(cells[10]).unwrap();
        let fraction = date.duration_since(SystemTime::UNIX_EPOCH).unwrap().subsec_nanos();
        assert!((f64::from(fraction) / 1e9 - (time(cells) - pulse)).abs() < 1e-8, "{cells:?}");
    }
}

#[test]
fn the_stamps_in_the_files_are_edges_of_the_pins() {
    let (desk, mut recording) = (Desk::new(), Recording::of_port("pix_tra_l"));
    let design = photometer(&desk, "timestamps = 'on'");
    let traced = Options { trace: Some(&mut recording), ..options(&design) };
    let mut bench = Bench::new(&desk, board(&design, Kind::Ethernet, traced));
    (0..2).for_each(|_| bench.run_until_saved());
    let (board, _, _, saved) = bench.finish();
    drop(board);
    // The fall that reads a row also starts its next exposure. The first row's is after a rest.
    let falls = Vec::from_iter(recording.pulses("pix_tra_l").into_iter().map(|pulse| pulse.1));
    let firsts = falls.windows(2).filter(|pair| pair[1] - pair[0] > design.plan.frame.row * 10);
    let firsts = Vec::from_iter(firsts.map(|pair| (pair[1] - Board::RESET).0 as f64));
    for frame in saved.iter().filter(|frame| frame.number() > 0) {
        let stamps = [frame.cards["TICKBEG"], frame.cards["TICKEND"]];
        assert!(firsts.windows(2).any(|pair| pair == stamps), "{stamps:?} of {firsts:?}");
    }
    assert!(saved.len() >= 2);
}

#[test]
fn a_table_of_a_thousand_regions_is_in_place_within_two_frames() {
    /// What a network and a host add to each round trip.
    const LATENCY: Seconds = Seconds::us(150);
    let desk = Desk::new();
    desk.write("stars.csv", stars(1000, 0));
    desk.write("other.csv", stars(1000, 1));
    let design = read(&desk, "exposure = '50 ms'\nframe_period = '50 ms'\ntable.spare = 25");
    let (clock, period) = (design.plan.clock, design.plan.frame.period.achieved);
    let mut board = board(&design, Kind::Ethernet, options(&design));
    board.run(design.plan.frame.power_up + period).unwrap();
    let mut server = Server::new(board, Kind::Ethernet.clock()).unwrap();
    server.board.run(Ticks(period.0 * 6 / 10)).unwrap();
    let mut proxy = Proxy::to(&server.ports()[0]).unwrap();
    let line = format!("device --port {} apply other.csv --wait 300s", proxy.port());
    let (mut device, began) = (Running::start(&desk, &line), server.board.now());
    // The board's time stands still while the host thinks, so a busy computer changes nothing.
    let mut busy_until = began;
    while device.outcome().is_none() {
        let before = proxy.datagrams;
        proxy.relay();
        if proxy.datagrams > before {
            busy_until = server.board.now() + clock.nearest(LATENCY);
        }
        match server.board.now() < busy_until {
            true => server.turn().unwrap(),
            false => std::thread::sleep(Duration::from_micros(200)),
        }
    }
    let (applied, taken) = (device.outcome().unwrap(), server.board.now() - began);
    assert!(applied.status == Some(0) && applied.out.ends_with("applied\n"), "{}", applied.err);
    println!("the table was in place after {}", clock.duration(taken));
    assert!(taken <= period * 2);

    server.board.run(period * 3).unwrap();
    let new = design.with(&[format!("regions={}", desk.path("other.csv").display())]).unwrap();
    let expected = sim::Expected::new(&new, &options(&new).light(&new)).unwrap();
    assert!(std::iter::from_fn(|| server.board.rig.take_frame()).any(|it| expected.matches(&it)));
}

#[test]
fn a_shift_moves_the_regions_and_grab_follows_it() {
    let desk = Desk::new();
    let design = photometer(&desk, "");
    let board = board(&design, Kind::Ethernet, options(&design));
    let mut bench = Bench::with(&desk, board, "camera.toml --flux f.csv");
    let port = bench.server.ports().remove(0);
    desk.write("other.csv", stars(3, 0));
    for (action, status, words) in [
        ("stars.csv 2 -1", 0, "(2, -1) from their places"),
        ("camera.toml -5 -1", 0, "(-3, -2) from their places"),
        ("stars.csv -8 0", 1, "off the array"),
        ("other.csv 1 0", 1, "is not running that list"),
    ] {
        bench.run_until_saved();
        let mut device = Running::start(&desk, &format!("device --port {port} shift {action}"));
        bench.run_until(|_| device.outcome().is_some());
        let done = device.outcome().unwrap();
        let said = done.out + &done.err;
        assert!(done.status == Some(status) && said.contains(words), "{action}: {said}");
    }
    let (_, _, report, saved) = bench.finish();
    assert_eq!(missing(&report), 0, "{report}");
    let (file, last) = (desk.read("f.csv"), &saved.last().unwrap().cards);
    let mut places = Vec::from_iter(lines_of(&file, "first").into_iter().map(|it| [it[4], it[5]]));
    places.dedup();
    assert_eq!(places, [["100", "10"], ["102", "9"], ["97", "8"]]);
    assert_eq!([last["SHIFTX"], last["SHIFTY"]], [-3.0, -2.0]);
}

#[test]
fn a_follower_without_a_leader_is_diagnosed() {
    let desk = Desk::new();
    let design = photometer(&desk, "sync = 'follower'");
    let mut board = board(&design, Kind::Ethernet, options(&design));
    board.rig.play("sync_in", std::iter::empty()).unwrap();
    let mut server = Server::new(board, Kind::Ethernet.clock()).unwrap();
    let port = server.ports().remove(0);
    for (line, status) in
        [(format!("grab --port {port}"), 1), (format!("device --port {port} status"), 0)]
    {
        let mut command = Running::start(&desk, &line);
        while command.outcome().is_none() {
            server.turn().unwrap();
        }
        let done = command.outcome().unwrap();
        let said = done.out + &done.err;
        assert!(done.status == Some(status) && said.contains("leader"), "{said}");
    }
}
