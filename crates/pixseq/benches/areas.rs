//! The time and the memory that `sim` takes for an area CCD, against the pixels that it reads. It
//! prints a table of `docs/performance.md`.

use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

/// Each sensor, and the rows of one of its sections.
const SENSORS: [(&str, u32); 2] = [("kaf50100", 6132), ("ccd290", 4616)];
/// The parts of those rows that the array is cut down to.
const SHARES: [u32; 3] = [4, 2, 1];

/// Runs `sim` on the description `text`. Gives its pixels, its seconds and its peak memory in bytes.
fn sim(text: &str, arguments: &[&str]) -> Result<[f64; 3]> {
    let folder = tempfile::tempdir()?;
    std::fs::write(folder.path().join("cut.toml"), text)?;
    // GNU time reports the peak of a process that has ended.
    let mut command = Command::new("time");
    command.args([
        "-f",
        "%M",
        "-o",
        "peak",
        env!("CARGO_BIN_EXE_pixseq"),
        "sim",
        "cut.toml",
        "--json",
    ]);
    let started = Instant::now();
    let output =
        command.args(["--image", "frame.fits"]).args(arguments).current_dir(&folder).output();
    let (output, seconds) =
        (output.context("cannot run GNU `time`")?, started.elapsed().as_secs_f64());
    ensure!(output.status.success(), "{text}: {}", String::from_utf8_lossy(&output.stderr));
    let verdict: serde_json::Value = serde_json::from_slice(&output.stdout)?;
    let kibibytes: f64 = std::fs::read_to_string(folder.path().join("peak"))?.trim().parse()?;
    Ok([
        verdict["pixels"].as_f64().context("the verdict has no pixels")?,
        seconds,
        kibibytes * 1024.0,
    ])
}

fn main() -> Result<()> {
    println!(
        "| Sensor | Million pixels | Time | For each pixel, against the first | Bytes a pixel |"
    );
    println!("|---|---|---|---|---|");
    for (name, rows) in SENSORS {
        let cut = |share| {
            format!(
                "format = 1\nname = 'cut'\nbase = '{name}'\narray.rows = [{{ dark = 2 }}, {{ active = {} }}]\n",
                rows / share - 2
            )
        };
        let whole = format!("format = 1\nname = 'cut'\nbase = '{name}'\n");
        let mut cases = Vec::from_iter(
            SHARES.map(|share| ("", if share == 1 { whole.clone() } else { cut(share) }, vec![])),
        );
        cases.push((", realistic", whole.clone(), vec!["--realistic"]));
        cases.push((
            ", no shutter",
            whole + "charge.shutter = false",
            vec!["--scene-exposure", "10s"],
        ));
        let mut first = None;
        for (words, text, arguments) in cases {
            let [pixels, seconds, bytes] = sim(&text, &arguments)?;
            let ratio = seconds / pixels / *first.get_or_insert(seconds / pixels);
            let (millions, each) = (pixels / 1e6, bytes / pixels);
            println!(
                "| `{name}`{words} | {millions:.1} | {seconds:.1} s | {ratio:.2} × | {each:.1} |"
            );
        }
    }
    Ok(())
}
