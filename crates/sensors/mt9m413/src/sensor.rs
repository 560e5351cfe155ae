//! The MT9M413 as shared code sees it. Only this module joins the plan, the hardware and the model.

use std::sync::Arc;

use anyhow::Result;
use pixseq_model::Setup;
use pixseq_plan::{Config, Key, Plan, Refusal};
use pixseq_rtl::Hardware;
use pixseq_rules::{Monitor, RuleBook};
use pixseq_sim::diagram::{Diagram, Recorded};
use pixseq_sim::{
    Channel, Device, Framing, Layout, OneWindow, PinMapFile, Promise, ProofFile, Response, Sensor,
};
use pixseq_spec::{Facts, Hertz, Ticks};

use crate::facts::{BITS, FACTS};
use crate::model::{self as model, ASSUMED_FILTERS, Variant, bayer_transmission, ideal_code};
use crate::plan::{own_keys, plan};
use crate::{diagrams, promises};

/// The Micron MT9M413.
pub struct Mt9m413;

impl Sensor for Mt9m413 {
    fn facts(&self) -> &Facts {
        &FACTS
    }

    fn own_keys(&self) -> Vec<Key> {
        own_keys()
    }

    fn plan(&self, config: Config) -> Result<(Plan, Arc<dyn Framing>), Refusal> {
        Ok((plan(config)?, Arc::new(OneWindow)))
    }

    fn hardware(&self) -> &dyn Hardware {
        &crate::rtl::Mt9m413
    }

    fn layout(&self) -> Layout {
        Layout::Packed(BITS)
    }

    fn pin_maps(&self) -> Vec<PinMapFile> {
        pixseq_sim::pin_maps![
            "arty-a7-35",
            "colorlight-i9",
            "ecp5-5g-evn",
            "ice40-hx8k-breakout",
            "ulx3s-85f"
        ]
    }

    fn model(&self, config: &Config, setup: Setup) -> Result<Device> {
        let model = Box::new(model::Mt9m413::new(setup, variant(config)?));
        Ok(Device::Digital { model, delay: Ticks(config.integer("capture_delay")? as u64) })
    }

    fn rules(&self) -> Result<RuleBook> {
        Ok(model::rules()?)
    }

    fn monitor(&self, _: &Config, timebase: Hertz) -> Result<Monitor> {
        Ok(model::monitor(timebase)?)
    }

    fn proof_files(&self) -> Vec<ProofFile> {
        pixseq_sim::proof_files!["cuts.ys", "rules.vh", "support.vh"]
    }

    fn response(&self, plan: &Plan) -> Result<Response> {
        response(plan)
    }

    fn promises(&self, plan: &Plan) -> Result<Vec<Promise>> {
        promises::of(plan)
    }

    fn diagrams(&self, run: &Recorded<'_>) -> Result<Vec<Diagram>> {
        diagrams::diagrams(run)
    }

    fn mosaic(&self, plan: &Plan) -> Option<[u8; 4]> {
        // Every other row has only two of the colours, which is no Bayer pattern.
        let is_bayer = variant(&plan.config).ok()?.bayer && plan.row_step % 2 == 1;
        let (x, y) = (plan.window.x as usize, plan.window.y as usize);
        let filter = |at: usize| ASSUMED_FILTERS[(y + at / 2) % 2][(x + at) % 2];
        is_bayer.then(|| std::array::from_fn(filter))
    }

    fn fault_flags(&self) -> Vec<&str> {
        vec!["cal_timeout", "row_timeout"]
    }

    fn slowing_key(&self) -> Option<&str> {
        Some("timing.line_blanking")
    }

    fn channels(&self, plan: &Plan) -> Vec<Channel> {
        diagrams::channels(plan)
    }
}

fn variant(config: &Config) -> Result<Variant> {
    Ok(Variant {
        row_done_latency: config.integer("model.row_done")? as u64,
        bayer: config.is("model.filter", "bayer")?,
        answers: config.is("model.answers", "yes")?,
        memory_dark: config.number("model.memory_dark")?,
        ..Variant::default()
    })
}

fn response(plan: &Plan) -> Result<Response> {
    let Variant { bayer, dark_offset, .. } = variant(&plan.config)?;
    let offset = f64::from(dark_offset) * plan.setting("dark_offset")? as f64;
    Ok(Box::new(move |x, y, electrons| {
        ideal_code(electrons * if bayer { bayer_transmission(x, y) } else { 1.0 }) - offset
    }))
}
