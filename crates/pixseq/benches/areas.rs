//! The time and the memory that `sim` takes for an area CCD, against the pixels that it reads. It
//! prints a table of `docs/performance.md`.

use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

/// Each sensor, and the rows of one of its sections.
const SENSORS: [(&str, u32); 2] = [("kaf50100", 6132), ("ccd290", 4616)];

/// Runs `sim` on the description `text`. Gives its pixels, its seconds on a processor and its
/// peak memory in bytes.
fn sim(text: &str, arguments: &[&str]) -> Result<[f64; 3]> {
    let folder = tempfile::tempdir()?;
    std::fs::write(folder.path().join("cut.toml"), text)?;
    // GNU time reports the peak of a process that has ended.
    let mut command = Command::new("time");
    command.args(["-f", "%U %S %M", "-o", "used", env!("CARGO_BIN_EXE_pixseq")]);
    command.args(["sim", "cut.toml", "--json", "--image", "frame.fits"]).args(arguments);
    let output = command.current_dir(&folder).output().context("cannot run GNU `time`")?;
    ensure!(output.status.success(), "{text}: {}", String::from_utf8_lossy(&output.stderr));
    let verdict: serde_json::Value = serde_json::from_slice(&output.stdout)?;
    let pixels = verdict["pixels"].as_f64().context("the verdict has no pixels")?;
    let used = std::fs::read_to_string(folder.path().join("used"))?;
    let used: Vec<f64> = used.split_whitespace().map(str::parse).collect::<Result<_, _>>()?;
    let [user, system, kibibytes] = used[..] else { bail!("`time` wrote {used:?}") };
    Ok([pixels, user + system, kibibytes * 1024.0])
}

fn main() -> Result<()> {
    println!(
        "| Sensor | Million pixels | Time | For each pixel, against the first | Bytes a pixel |"
    );
    println!("|---|---|---|---|---|");
    for (name, rows) in SENSORS {
        let cut = |share: u32| {
            format!(
                "format = 1\nname = 'cut'\nbase = '{name}'\narray.rows = [{{ dark = 2 }}, {{ active = {} }}]\n",
                rows / share - 2
            )
        };
        let whole = format!("format = 1\nname = 'cut'\nbase = '{name}'\n");
        let fixed = |more: &[&'static str]| [&["--set", "control=fixed"], more].concat();
        let cases = [
            ("", cut(4), fixed(&[])),
            ("", cut(2), fixed(&[])),
            ("", whole.clone(), fixed(&[])),
            (", realistic", whole.clone(), fixed(&["--realistic"])),
            (", no shutter", whole + "charge.shutter = false", fixed(&["--scene-exposure", "10s"])),
            (", with registers", cut(4), vec![]),
        ];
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
