//! The KLI-2113 as shared code sees it. Only this module joins the plan, the hardware and the model.

use std::sync::Arc;

use anyhow::Result;
use pixseq_model::Setup;
use pixseq_plan::{Config, Key, Plan, Refusal};
use pixseq_rtl::Hardware;
use pixseq_rules::{Monitor, RuleBook};
use pixseq_sim::diagram::{Diagram, Recorded};
use pixseq_sim::{
    Channel, Device, Frame, Framing, Layout, Margins, PinMapFile, Promise, ProofFile, Remarks,
    Response, Sensor, mismatch,
};
use pixseq_spec::{Cells, Facts, Hertz};

use crate::facts::{CELLS, COLUMNS, DARK_CELLS, FACTS, LEADING_CELLS, VOLTS_PER_ELECTRON};
use crate::model::{self as model, Variant};
use crate::plan::{Scan, own_keys, plan};
use crate::scan::Lines;
use crate::{diagrams, promises};

/// The onsemi KLI-2113.
pub struct Kli2113;

impl Sensor for Kli2113 {
    fn facts(&self) -> &Facts {
        &FACTS
    }

    fn own_keys(&self) -> Vec<Key> {
        own_keys()
    }

    fn plan(&self, config: Config) -> Result<(Plan, Arc<dyn Framing>), Refusal> {
        let (scan, plan) = (Scan::of(&config)?, plan(config)?);
        let lines = Lines { scan, count: plan.lines };
        Ok((plan, Arc::new(lines)))
    }

    fn hardware(&self) -> &dyn Hardware {
        &crate::rtl::Kli2113
    }

    fn layout(&self) -> Layout {
        Layout::Colours
    }

    fn cells(&self) -> Vec<Cells> {
        let [leading, dark] = [LEADING_CELLS, DARK_CELLS].map(|cells| cells as u8);
        let trailing = (CELLS - COLUMNS) as u8 - leading - dark;
        Margins { leading, dark, trailing }.around(COLUMNS)
    }

    fn pin_maps(&self) -> Vec<PinMapFile> {
        pixseq_sim::pin_maps![
            "arty-a7-35",
            "colorlight-i9",
            "ecp5-5g-evn",
            "ice40-hx8k-breakout",
            "icebreaker",
            "ulx3s-85f"
        ]
    }

    fn model(&self, config: &Config, setup: Setup) -> Result<Device> {
        Ok(Device::Analogue(Box::new(model::Kli2113::new(setup, variant(config)?))))
    }

    fn rules(&self) -> Result<RuleBook> {
        Ok(model::rules()?)
    }

    fn monitor(&self, config: &Config, timebase: Hertz) -> Result<Monitor> {
        Ok(model::monitor(timebase, variant(config)?.leading_cells)?)
    }

    fn clocks(&self) -> Vec<&str> {
        vec!["phi1", "phi2"]
    }

    fn proof_files(&self) -> Vec<ProofFile> {
        pixseq_sim::proof_files!["cuts.ys", "rules.vh", "support.vh"]
    }

    fn response(&self, _: &Plan) -> Result<Response> {
        Ok(Box::new(|_, _, electrons| electrons * VOLTS_PER_ELECTRON))
    }

    fn promises(&self, plan: &Plan) -> Result<Vec<Promise>> {
        promises::of(plan)
    }

    fn remarks(&self, plan: &Plan, _: Option<&Frame>) -> Result<Remarks> {
        remarks(plan)
    }

    fn diagrams(&self, run: &Recorded<'_>) -> Result<Vec<Diagram>> {
        diagrams::diagrams(run)
    }

    fn slowing_key(&self) -> Option<&str> {
        Some("frame_period")
    }

    fn channels(&self, plan: &Plan) -> Vec<Channel> {
        diagrams::channels(plan)
    }

    fn brief_bench(&self) -> Vec<&str> {
        vec!["window.height=2", "realign=off", "exposure_r=", "exposure_g=", "exposure_b="]
    }
}

fn variant(config: &Config) -> Result<Variant> {
    let leading_cells = config.integer("model.leading_cells")? as u32;
    Ok(Variant { leading_cells, mono: config.is("model.filter", "mono")? })
}

fn remarks(plan: &Plan) -> Result<Remarks> {
    let (assumed, actual) =
        (plan.config.integer("leading_cells")?, plan.config.integer("model.leading_cells")?);
    let differs =
        (assumed != actual).then(|| mismatch("leading_cells", assumed as f64, actual as f64));
    Ok(Remarks { mismatches: differs.into_iter().collect(), ..Remarks::default() })
}
