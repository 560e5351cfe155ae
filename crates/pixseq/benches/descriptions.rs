//! How long `sim` takes from a changed description to its verdict, against a sensor that is written
//! in Rust. It prints a table of `docs/performance.md`.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use pixseq_described_sensors::DESCRIPTIONS;

const REPEATS: usize = 5;
/// The lines of the built-in sensor's run, which is about 107,000 ticks for each.
const LINES: [u32; 2] = [20, 200];

/// Runs `sim` with `arguments` in `folder`. Gives the seconds that it took, and its ticks.
fn sim(folder: &Path, arguments: &str) -> Result<(f64, f64)> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_pixseq"));
    command.args(["sim", "--json"]).args(arguments.split(' ')).current_dir(folder);
    let started = Instant::now();
    let output = command.output()?;
    let seconds = started.elapsed().as_secs_f64();
    ensure!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
    let verdict: serde_json::Value = serde_json::from_slice(&output.stdout)?;
    Ok((seconds, verdict["ticks"].as_f64().context("the verdict has no ticks")?))
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn main() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    println!("| Description | Million ticks | Time | Against the KLI-2113, for each tick |");
    println!("|---|---|---|---|");
    // One frame of an area CCD is far longer than these runs, and has a benchmark of its own.
    for (file, _) in DESCRIPTIONS.into_iter().filter(|(_, text)| !text.contains("\nrows =")) {
        let base = file.trim_end_matches(".toml");
        let write = |edit: usize| {
            let text = format!("format = 1\nname = \"edit_{edit}\"\nbase = \"{base}\"\n");
            std::fs::write(folder.join("changed.toml"), text)
        };
        write(0)?;
        let (one, two) =
            (sim(folder, "changed.toml")?.1, sim(folder, "changed.toml --frames 2")?.1);
        for lines in LINES {
            let built_in = format!("kli2113 --set realign=off --set window.height={lines}");
            let frames = 1.0 + ((sim(folder, &built_in)?.1 - one) / (two - one)).round().max(0.0);
            let (mut times, mut ratios, mut ticks) = (Vec::new(), Vec::new(), 0.0);
            for edit in 1..=REPEATS {
                write(edit)?;
                let described = sim(folder, &format!("changed.toml --frames {frames}"))?;
                let other = sim(folder, &built_in)?;
                ratios.push((described.0 / described.1) / (other.0 / other.1));
                times.push(described.0);
                ticks = described.1;
            }
            let (time, ratio) = (median(times), median(ratios));
            println!("| `{base}` | {:.1} | {time:.3} s | {ratio:.2} × |", ticks / 1e6);
        }
    }
    Ok(())
}
