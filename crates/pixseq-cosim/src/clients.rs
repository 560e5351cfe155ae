//! The files that put a sensor's model into a user's own bench.

use askama::Template;
use pixseq_plan::Plan;
use pixseq_spec::Pin;

use crate::MARK;
use crate::ports::{answers, driven};

#[derive(Template)]
#[template(path = "model.v", escape = "none")]
struct Module<'a> {
    name: &'a str,
    pins: Vec<&'a Pin>,
    answers: Vec<&'a Pin>,
    /// The usual width of `tdata`.
    data_bits: usize,
}

/// The name and the text of a Verilog module for the parts of `plan`, and of a Python module for cocotb.
pub fn client_files(plan: &Plan) -> [(String, String); 2] {
    let name = format!("{}_model", plan.sensor.name);
    let (pins, answers) = (driven(plan).collect(), answers(plan).collect());
    let module = Module { name: &name, pins, answers, data_bits: 16 * plan.sensor.outputs };
    [
        (format!("{name}.v"), format!("{module}\n")),
        ("pixseq_model.py".to_owned(), include_str!("../python/pixseq_model.py").to_owned()),
    ]
}
