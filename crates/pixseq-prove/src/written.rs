//! The proofs that a sensor brings as Verilog.

use std::collections::BTreeSet;

use anyhow::{Context, Result, ensure};
use pixseq_sim::ProofFile;

use crate::model::{Method, Model, Sign, Sources};
use crate::outline::Outline;
use crate::tools::{OUT_OF_TIME, Tools, in_parallel};
use crate::{Finding, Verdict};

/// No minimum rests on a wider timer.
const WIDEST_SPECIMEN: u32 = 26;

pub(crate) fn prove(
    sensor: &str,
    files: &[ProofFile],
    core: &Outline<'_>,
    tools: &Tools,
) -> Result<Vec<Finding>> {
    let is_its_core = core.header.lines().any(|line| line.starts_with(&format!("// {sensor}, ")));
    ensure!(is_its_core, "this is not a core for the {sensor}");
    match Model::build(tools, &sources(sensor, files, core)?)? {
        Some(model) => judge(&model),
        None => Ok(vec![Finding::new("all", Verdict::Undecided, OUT_OF_TIME)]),
    }
}

fn sources(sensor: &str, files: &[ProofFile], core: &Outline<'_>) -> Result<Sources> {
    let (settings, bits) = core.settings().with_context(|| {
        format!("the {sensor}'s proofs need a core with control = \"axi\"; add --set control=axi")
    })?;
    // The rules in with-BLOCK.vh are for a block that only some of the sensor's cores have.
    let applies = |file: &&ProofFile| {
        let name = file.name.strip_suffix(".vh");
        name.is_some_and(|name| name.strip_prefix("with-").is_none_or(|it| core.has_block(it)))
    };
    let own_rules: String = files.iter().filter(applies).map(|file| file.text).collect();
    let own_cuts = files.iter().filter(|file| file.name == "cuts.ys").map(|file| file.text);

    let clock = core.lines_of("common_registers").filter(|line| line.contains(" CLOCK_HZ = "));
    let mut rules: Vec<_> = clock.map(str::to_owned).collect();
    rules.extend(core.header.lines().filter_map(key_as_parameter));
    rules.push(format!(
        "localparam SETTING_BITS = {bits};
wire [SETTING_BITS-1:0] settings = {settings};
`include \"prelude.vh\"
{own_rules}
`include \"common.vh\"
specimens u_specimens (clk, rst);"
    ));
    let shared_cuts = [formal!("inputs.ys"), formal!("bus.ys"), formal!("shadows.ys")];
    Ok(Sources {
        verilog: core.with(&rules.join("\n"), None) + &core.specimens(WIDEST_SPECIMEN),
        probes: own_rules.lines().filter_map(probe).collect(),
        cuts: shared_cuts.into_iter().chain(own_cuts).collect(),
    })
}

/// For a line of the header such as `//  a.b = 3`, the parameter `KEY_A_B`. Only a key with a small
/// whole number gives one.
fn key_as_parameter(line: &str) -> Option<String> {
    let (key, value) = line.strip_prefix("// ")?.trim_start().split_once(" = ")?;
    let value = value.parse::<u16>().ok()?;
    let is_plain = key.chars().all(|letter| letter.is_ascii_lowercase() || "_.".contains(letter));
    is_plain.then(|| format!("localparam KEY_{} = {value};", key.to_uppercase().replace('.', "_")))
}

/// The wire and the nets that a line with one of `prelude.vh`'s macros asks to be connected.
fn probe(line: &str) -> Option<(String, String)> {
    let (kind, arguments) = line.strip_suffix(')')?.split_once('(')?;
    let (wire, path) = (arguments.split_once(", ")?.0, arguments.rsplit_once(", ")?.1);
    let nets = match kind {
        "`PROBE" => path.to_owned(),
        "`TIMER" => format!("{path}.rst,{path}.start,{path}.done,{path}.ticks"),
        _ => return None,
    };
    Some((wire.to_owned(), nets))
}

/// The rules are proved together, and may rest on one another. So none is proved unless all are.
fn judge(model: &Model<'_>) -> Result<Vec<Finding>> {
    let all =
        |verdict, note| model.rules().iter().map(|it| Finding::new(it, verdict, note)).collect();
    let broken = |rules: &BTreeSet<String>| {
        let finding = |rule: &String| match rules.contains(rule) {
            true => Finding::new(rule, Verdict::Broken, ""),
            false => Finding::new(rule, Verdict::Undecided, "another rule is broken"),
        };
        (rules | &model.rules()).iter().map(finding).collect()
    };

    // A short random search finds most faults, and names every rule that they break.
    let search = model.ask(Method::Search { rounds: 8 }, |output| output.sign != Sign::Met)?;
    if !search.high.is_empty() {
        return Ok(broken(&search.high));
    }
    let questions = [
        (Method::Pdr, Sign::Broken),
        (Method::Induction, Sign::Refuted),
        (Method::Search { rounds: 100 }, Sign::Met),
    ];
    let answers =
        in_parallel(&questions, |&(method, sign)| model.ask(method, |it| it.sign == sign))?;
    let (proofs, cases) = (&answers[..2], &answers[2]);
    if let Some(refuted) = proofs.iter().find(|answer| !answer.high.is_empty()) {
        Ok(broken(&refuted.high))
    } else if !answers.iter().all(|answer| answer.has_ended) {
        Ok(all(Verdict::Undecided, OUT_OF_TIME))
    } else if !proofs.iter().all(|answer| answer.is_proved) {
        // A failed induction hints at a fault that needs a rare setting.
        let search = model.ask(Method::Search { rounds: 200 }, |it| it.sign != Sign::Met)?;
        Ok(match search.high.is_empty() {
            true => all(Verdict::Undecided, "ABC found neither a proof nor a fault"),
            false => broken(&search.high),
        })
    } else {
        let finding = |rule: &String| match cases.low.contains(rule) {
            true => Finding::new(rule, Verdict::Empty, "one of its cases never came up"),
            false => Finding::new(rule, Verdict::Proved, ""),
        };
        Ok(model.rules().iter().map(finding).collect())
    }
}
