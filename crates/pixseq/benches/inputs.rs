//! How the commands' time and memory grow with their input. It prints a table of
//! `docs/performance.md`.

use std::fs::File;
use std::io::BufWriter;
use std::path::Path;
use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use peak_alloc::PeakAlloc;
use pixseq_image::Format;
use rand::prelude::*;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

/// With this variable set, the program is the `pixseq` command, and ends by telling its peak heap.
const AS_COMMAND: &str = "PIXSEQ_AS_COMMAND";
const REPEATS: usize = 3;

/// Writes an input of a size into the folder, and gives the command that reads it.
type Input = fn(&Path, u32) -> Result<String>;

const CASES: [(&str, u32, Input); 7] = [
    ("`check`, bytes of configuration", 100_000, |folder, bytes| {
        let comments = "# A remark on a key\n".repeat(bytes as usize / 20);
        std::fs::write(folder.join("a.toml"), comments + "sensor = 'cis115'")?;
        Ok("check a.toml".to_owned())
    }),
    ("`check`, regions", 10_000, |folder, count| with_regions("check", folder, count)),
    ("`generate`, regions", 10_000, |folder, count| with_regions("generate", folder, count)),
    ("`sim`, regions", 1000, |folder, count| with_regions("sim --flux flux.csv", folder, count)),
    ("`sim`, pixels of a PNG scene", 3_000_000, |folder, pixels| {
        let codes: Vec<_> = (0..pixels).map(|index| (index % 30_011) as u16).collect();
        let mut file = BufWriter::new(File::create(folder.join("a.png"))?);
        pixseq_image::write(&mut file, Format::Png, 3000, pixels / 3000, &codes, &[])?;
        Ok("sim cis115 --set window.height=16 --scene a.png".to_owned())
    }),
    ("`sim`, MT9M413 frames", 10, |_, frames| Ok(format!("sim mt9m413 --frames {frames}"))),
    ("`verify`, KLI-2113 lines in a VCD", 50, |folder, lines| {
        let config = format!("kli2113 --set realign=off --set window.height={lines}");
        run(folder, &format!("sim {config} --vcd a.vcd"))?;
        Ok(format!("verify {config} a.vcd"))
    }),
];

fn with_regions(command: &str, folder: &Path, count: u32) -> Result<String> {
    let mut rng = StdRng::seed_from_u64(0);
    let star = |_| format!("{},{},5\n", rng.random_range(2..1918), rng.random_range(2..4606));
    let stars: String = (0..count).map(star).collect();
    std::fs::write(folder.join("a.csv"), format!("xc,yc,size\n{stars}"))?;
    Ok(format!("{command} cis113 --set regions=a.csv"))
}

/// The seconds that `line` takes, and its peak heap in megabytes.
fn run(folder: &Path, line: &str) -> Result<(f64, f64)> {
    let mut command = Command::new(std::env::current_exe()?);
    command.args(line.split(' ')).env(AS_COMMAND, "").current_dir(folder).stdout(Stdio::null());
    let started = Instant::now();
    let output = command.output()?;
    let (time, said) = (started.elapsed(), String::from_utf8(output.stderr)?);
    ensure!(output.status.success(), "{line}: {said}");
    let bytes: f64 = said.lines().last().context("no peak")?.parse()?;
    Ok((time.as_secs_f64(), bytes / 1e6))
}

fn median(input: Input, size: u32) -> Result<(f64, f64)> {
    let folder = tempfile::tempdir()?;
    let line = input(folder.path(), size)?;
    let mut runs = (0..REPEATS).map(|_| run(folder.path(), &line)).collect::<Result<Vec<_>>>()?;
    runs.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok(runs[REPEATS / 2])
}

fn main() -> Result<ExitCode> {
    if std::env::var_os(AS_COMMAND).is_some() {
        let status = pixseq::run_command_line();
        eprintln!("{}", HEAP.peak_usage());
        return Ok(status);
    }
    println!("| Input | Size | Time | Peak heap | Ten times the size: time | Heap |");
    println!("|---|---|---|---|---|---|");
    for (what, size, input) in CASES {
        let ((time, heap), large) = (median(input, size)?, median(input, 10 * size)?);
        let (slower, larger) = (large.0 / time, large.1 / heap);
        println!(
            "| {what} | {size} | {time:.3} s | {heap:.1} MB | {slower:.1} × | {larger:.1} × |"
        );
    }
    Ok(ExitCode::SUCCESS)
}
