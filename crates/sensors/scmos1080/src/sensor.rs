//! The sCMOS as shared code sees it. Only this module joins the plan, the hardware and the model.

use std::sync::Arc;

use anyhow::Result;
use pixseq_model::Setup;
use pixseq_plan::{Config, Document, Key, Plan, Refusal};
use pixseq_rtl::Hardware;
use pixseq_rules::{Monitor, RuleBook};
use pixseq_sim::diagram::{Diagram, Recorded};
use pixseq_sim::{
    Calibrator, Channel, Device, Frame, Framing, Layout, OneWindow, PinMapFile, Promise, ProofFile,
    Remarks, Response, Sensor, WordReader, mismatch,
};
use pixseq_spec::{Facts, Hertz, Ticks};

use crate::calibration::Columns;
use crate::facts::{FACTS, Interface};
use crate::model::{self as model, Calibration, Variant};
use crate::plan::{Gains, Table, has_extras, own_keys, plan};
use crate::response::{self, BothGains, suitable_ratio};
use crate::{diagrams, promises};

/// The 1080p sCMOS.
pub struct Scmos1080;

impl Sensor for Scmos1080 {
    fn facts(&self) -> &Facts {
        &FACTS
    }

    fn own_keys(&self) -> Vec<Key> {
        own_keys()
    }

    fn plan(&self, config: Config) -> Result<(Plan, Arc<dyn Framing>), Refusal> {
        let is_raw = Gains::of(&config)? == Gains::Raw;
        Ok((plan(config)?, if is_raw { Arc::new(BothGains) } else { Arc::new(OneWindow) }))
    }

    fn hardware(&self) -> &dyn Hardware {
        &crate::rtl::Scmos1080
    }

    fn layout(&self) -> Layout {
        Layout::Packed(16)
    }

    fn pin_maps(&self) -> Vec<PinMapFile> {
        pixseq_sim::pin_maps!["arty-a7-35", "colorlight-i9", "ecp5-5g-evn"]
    }

    fn model(&self, config: &Config, setup: Setup) -> Result<Device> {
        let (interface, calibration) = (interface(config)?, calibration(config)?);
        let (reference, answers) = (reference(config)?, config.is("model.answers", "yes")?);
        let variant = Variant { interface, calibration, reference, answers };
        let model = Box::new(model::Scmos1080::new(setup, variant));
        Ok(Device::Digital { model, delay: Ticks(config.integer("capture_delay")? as u64) })
    }

    fn rules(&self) -> Result<RuleBook> {
        Ok(model::rules()?)
    }

    fn monitor(&self, config: &Config, timebase: Hertz) -> Result<Monitor> {
        Ok(model::monitor(timebase, interface(config)?)?)
    }

    fn proof_files(&self) -> Vec<ProofFile> {
        pixseq_sim::proof_files!["cuts.ys", "rules.vh", "support.vh"]
    }

    fn response(&self, plan: &Plan) -> Result<Response> {
        response::of(plan, calibration(&plan.config)?, reference(&plan.config)?)
    }

    fn word_reader(&self, plan: &Plan) -> Result<Option<WordReader>> {
        response::word_reader(plan, calibration(&plan.config)?).map(Some)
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

    fn calibrator(&self) -> Option<&dyn Calibrator> {
        Some(&Columns)
    }

    fn fault_flags(&self) -> Vec<&str> {
        vec!["read_back_failed", "frame_timeout"]
    }

    fn slowing_key(&self) -> Option<&str> {
        Some("timing.t_line")
    }

    fn channels(&self, plan: &Plan) -> Vec<Channel> {
        diagrams::channels(plan)
    }

    fn reset_frame(&self, plan: &Plan) -> Ticks {
        plan.frame.row * if plan.mode == "global" { plan.lines.into() } else { 0 }
    }
}

fn interface(config: &Config) -> Result<Interface> {
    Ok(Table::of(config)?.interface)
}

fn reference(config: &Config) -> Result<f64> {
    Ok(config.integer("model.reference_level")? as f64)
}

fn calibration(config: &Config) -> Result<Calibration> {
    let [high, low] = Calibration::TYPICAL.gains;
    let low =
        if config.is_given("model.ratio")? { high / config.number("model.ratio")? } else { low };
    let offsets = [config.integer("model.high_offset")?, config.integer("model.low_offset")?];
    Ok(Calibration { offsets: offsets.map(|offset| offset as u32), gains: [high, low] })
}

fn remarks(plan: &Plan) -> Result<Remarks> {
    let (config, mut remarks) = (&plan.config, Remarks::default());
    let calibration = calibration(config)?;
    for (key, actual) in
        ["merge.high_offset", "merge.low_offset"].into_iter().zip(calibration.offsets)
    {
        let assumed = config.integer(key)?;
        if assumed != i64::from(actual) {
            remarks.mismatches.push(mismatch(key, assumed as f64, actual.into()));
        }
    }
    if let Err(actual) = suitable_ratio(plan.setting("ratio")?, &calibration) {
        let actual = (actual * 1e3).round() / 1e3;
        remarks.mismatches.push(mismatch("merge.ratio", config.number("merge.ratio")?, actual));
    }
    let mut built_in = Document::of_sensor(&plan.sensor.name);
    built_in.set(if has_extras(config)? { "extras=on" } else { "extras=off" })?;
    let built_in = self::plan(Scmos1080.schema().read(&built_in)?)?.config;
    if interface(&built_in)? != interface(config)? {
        let warning = "the model's SPI format and register map are those of spi.* and map.*, so no run can show a mistake in them; check them against the vendor's";
        remarks.warnings.push(warning.to_owned());
    }
    Ok(remarks)
}
