//! The command's ports, flags and refusals.

use std::io::{Read, Write};
use std::net::{TcpStream, UdpSocket};
use std::time::Instant;

use pixseq_host::Request;
use pixseq_link::protocol::{ADMISSION_SHIFT, SEND_FRAMES, WATCH};

use super::Saved;
use super::process::{Emulator, Running};
use crate::device::board::writes_of;
use crate::{Desk, design};

const SMALL: &str = "--set window.width=16 --set window.height=4";

/// A camera whose clock is so slow that the emulator could outrun real time.
fn slow(link: &str, more: &str) -> String {
    let camera = "cis115 --board colorlight-i9 --set clock=5MHz --set frame_period=10ms";
    format!("{camera} --set adc.part=ad9826 {SMALL} --set link.kind={link} {more}")
        .trim()
        .to_owned()
}

fn with_ft232h(more: &str) -> String {
    format!("mt9m413 --board ecp5-5g-evn {SMALL} --set link.kind=ft232h {more}").trim().to_owned()
}

#[test]
fn it_prints_a_local_port_for_its_link_and_never_outruns_real_time() {
    let desk = Desk::new();
    for (arguments, starts) in [
        (slow("ethernet", ""), &["udp:127.0.0.1:", "/dev/"][..]),
        (with_ft232h(""), &["emulated-ftdi:127.0.0.1:", "/dev/"]),
        (slow("uart", "--power-off"), &["/dev/"]),
        (slow("none", "--power-off"), &["/dev/"]),
    ] {
        let (started, emulator) = (Instant::now(), Emulator::start(&desk, &arguments));
        assert_eq!(emulator.ports.len(), starts.len(), "{arguments}");
        for (port, start) in emulator.ports.iter().zip(starts) {
            assert!(port.starts_with(start), "{port}");
            let status = desk.json(&format!("device --port {port} status"));
            assert!(arguments.starts_with(status["sensor"].as_str().unwrap()));
        }
        let time = emulator.finish()["time_s"].as_f64().unwrap();
        assert!(time > 0.0 && time < started.elapsed().as_secs_f64(), "{arguments}: {time}");
    }
}

#[test]
fn the_terminal_outlives_its_clients_and_runs_at_their_rate() {
    let desk = Desk::new();
    let emulator = Emulator::start(&desk, &slow("uart", "--scene noise"));
    let port = &emulator.ports[0];
    let mut killed = Running::start(&desk, &format!("grab --port {port} --continuous -o a.fits"));
    while !desk.path("a-00000001.fits").exists() {
        killed.expect_to_run();
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    drop(killed);
    // The board keeps the killed client's rate and lease for a second of its own time.
    let line = format!("grab --port {port} -o b.fits");
    assert!((0..20).any(|_| desk.run(&line).status == Some(0)), "{}", desk.run(&line).err);
    let [first, second] = ["a-00000001.fits", "b.fits"].map(|name| Saved::read(&desk, name));
    assert!(first.is_lively() && first.picture == second.picture);

    let wrong = desk.run(&format!("device --port {port} --baud 230400 status"));
    assert!(wrong.status == Some(2) && wrong.err.contains("no answer"), "{}", wrong.err);
    emulator.finish();
}

#[test]
fn an_ft232h_sends_its_status_to_one_client_at_a_time() {
    let desk = Desk::new();
    let emulator = Emulator::start(&desk, &with_ft232h(""));
    let connect = || TcpStream::connect(emulator.ports[0].split_once(':').unwrap().1).unwrap();
    let (mut first, mut bytes) = (connect(), [0; 12]);
    first.read_exact(&mut bytes).unwrap();
    assert_eq!((&bytes[..4], &bytes[..6]), (&[2, 0, 0, 0][..], &bytes[6..]));
    assert_eq!(connect().read(&mut bytes).unwrap(), 0);
    drop(first);
    desk.ok(&format!("grab --port {} --test-pattern --frames 2", emulator.ports[0]));
    emulator.finish();
}

#[test]
fn a_client_that_does_not_read_stalls_the_ft232h_until_frames_are_dropped() {
    let desk = Desk::new();
    // The link carries every one of these frames to a client that reads.
    let camera = "--set window.width= --set window.height=64 --set frame_period=3ms";
    let emulator = Emulator::start(&desk, &with_ft232h(camera));
    let mut client = TcpStream::connect(emulator.ports[0].split_once(':').unwrap().1).unwrap();
    let word = SEND_FRAMES | 0xff << ADMISSION_SHIFT;
    client.write_all(&Request { address: WATCH, tag: 0, word }.bytes()).unwrap();
    let status = || desk.json(&format!("device --port {} status", emulator.ports[1]));
    assert!((0..100).any(|_| status()["link"]["dropped"] != 0));
    let summary = emulator.finish();
    let [peak, depth] = ["buffer_peak", "buffer_depth"].map(|it| summary[it].as_u64().unwrap());
    assert!(peak > depth * 99 / 100, "{summary}");
}

#[test]
fn grab_names_each_fault_that_the_board_is_given() {
    let desk = Desk::new();
    for (fault, words) in [
        ("--power-off", "power_good low"),
        ("--run-low", "run low"),
        ("--set trigger=edge", "give its input trigger an edge"),
    ] {
        let emulator = Emulator::start(&desk, &slow("ethernet", fault));
        let outcome = desk.run(&format!("grab --port {} --wait 50ms", emulator.ports[0]));
        assert!(
            outcome.status == Some(1) && outcome.err.contains(words),
            "{fault}: {}",
            outcome.err
        );
        emulator.finish();
    }
}

#[test]
fn a_cut_wire_does_not_reach_the_core() {
    let desk = Desk::new();
    for (fault, expected) in [("", 0), ("--cut adc_sdata_in", 1)] {
        let emulator = Emulator::start(&desk, &slow("ethernet", fault));
        let status = desk.json(&format!("device --port {} status", emulator.ports[0]));
        assert_eq!(status["status"]["adc_fault"], expected);
        emulator.finish();
    }
}

#[test]
fn the_serial_port_tells_of_a_link_clock_that_is_missing_or_slow() {
    let desk = Desk::new();
    for (fault, expected) in [("", 125), ("--no-link-clock", 0), ("--link-clock 25MHz", 25)] {
        let emulator = Emulator::start(&desk, &slow("ethernet", fault));
        let link = desk.json(&format!("device --port {} status", emulator.ports[1]))["link"].take();
        assert!(link["clock_mhz"].as_u64().unwrap().abs_diff(expected) <= 1, "{link}");
        assert_eq!(link["up"], fault.is_empty(), "{link}");
        emulator.finish();
    }
}

#[test]
fn pulses_trigger_frames_at_their_own_pace() {
    let desk = Desk::new();
    let emulator = Emulator::start(&desk, &slow("ethernet", "--set trigger=edge --pulses 25ms"));
    let report = desk.json(&format!("grab --port {} --frames 2 -o f.fits", emulator.ports[0]));
    let times: Vec<_> = Saved::all(&desk, &report).iter().map(|it| it.cards["BRDTIME"]).collect();
    assert!((times[1] - times[0] - 25e-3).abs() < 1e-5, "{times:?}");
    emulator.finish();
}

#[test]
fn a_broken_rule_is_reported_once_and_fails_the_run() {
    let desk = Desk::new();
    let changes = ["adc.part=ad9826", "window.height=1", "realign=off", "link.kind=ethernet"];
    let arguments = format!("kli2113 --board colorlight-i9 --set {}", changes.join(" --set "));
    let mut emulator = Emulator::start(&desk, &arguments);
    // A host of the user's own moves the ADC's clamp into the sensor's reset pulse.
    let map = design("kli2113", &changes).registers().unwrap();
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    socket.connect(emulator.ports[0].split_once(':').unwrap().1).unwrap();
    let fields = [("adc_cdsclk1_low", 1), ("adc_cdsclk1_high", 2), ("commit", 1)];
    let writes = fields.into_iter().flat_map(|(name, value)| writes_of(&map, name, value));
    let requests = writes.zip(0..).map(|((address, word), tag)| Request { address, tag, word });
    socket.send(&Vec::from_iter(requests.flat_map(|request| request.bytes()))).unwrap();
    emulator.running.wait_for("violation: adc.clamp at");
    desk.run(&format!("device --port {} status", emulator.ports[0]));
    let (outcome, json) = emulator.interrupt();
    assert!(outcome.status == Some(1) && json["violation_count"].as_u64() > Some(1));
    assert_eq!(outcome.err.matches("violation: adc.clamp at").count(), 1, "{}", outcome.err);
}

#[test]
fn what_cannot_be_emulated_is_refused() {
    let desk = Desk::new();
    for (arguments, words) in [
        (slow("none", "--set control=fixed"), "has no port"),
        (slow("uart", "--stalls"), "--stalls needs link.kind = \"ft232h\""),
        (slow("uart", "--no-link-clock"), "no clock of its own"),
        (slow("ethernet", "--link-clock 1GHz"), "1 MHz to 125 MHz"),
        (slow("uart", "--pulses 1ns"), "2 ticks"),
        (slow("uart", "--cut run"), "none of: adc_data"),
        (slow("uart", "--scene nothing.png"), "nothing.png"),
    ] {
        desk.refuses(&format!("emulate {arguments}"), 2, &[words]);
    }
}
