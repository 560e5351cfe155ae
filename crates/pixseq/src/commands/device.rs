//! `pixseq device`.

use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::{Subcommand, ValueEnum};
use pixseq_board::serial::{Applied, DEFAULT_BAUD, Device, Identity, Link};
use pixseq_plan::{Document, Place};
use pixseq_rtl::{Access, RegisterMap};
use pixseq_sim::{Design, SENSORS, Support};
use pixseq_spec::{Seconds, Ticks};
use serde_json::{Map, json};
use serialport::SerialPort;

use super::{Report, check};
use crate::input::{self, Source};
use crate::table::table;
use crate::{output, progress};

/// Control a running board through its serial port
#[derive(clap::Args)]
#[command(
    after_help = "Example: pixseq device --port /dev/ttyUSB1 apply camera.toml --set exposure=5ms"
)]
pub struct Arguments {
    /// The serial port, such as /dev/ttyUSB1 or COM3
    #[arg(long)]
    port: String,
    /// As under [uart] in the board's file
    #[arg(long, default_value_t = DEFAULT_BAUD, value_parser = clap::value_parser!(u32).range(1200..))]
    baud: u32,
    #[command(subcommand)]
    action: Action,
}

#[derive(Subcommand)]
enum Action {
    /// Show what the design is, and what it is doing
    #[command(after_help = "Example: pixseq device --port /dev/ttyUSB1 status --json")]
    Status,
    /// Change the timing between two frames. CONFIG may also be a list of regions (.csv, .tsv, .txt
    /// or .reg), which leaves the rest as it is
    #[command(
        after_help = "Example: pixseq device --port /dev/ttyUSB1 apply camera.toml --set exposure=5ms"
    )]
    Apply {
        #[command(flatten)]
        source: Source,
        /// How long to wait for the frame in progress to end
        #[arg(long, default_value = "10 s", value_name = "TIME")]
        wait: Seconds,
    },
    /// Take frames
    #[command(after_help = "Example: pixseq device --port /dev/ttyUSB1 start")]
    Start,
    /// Finish the frame in progress, and take no more
    #[command(after_help = "Example: pixseq device --port /dev/ttyUSB1 stop --abort")]
    Stop {
        /// End it at once
        #[arg(long)]
        abort: bool,
    },
    /// Take one frame, with trigger = "edge"
    #[command(after_help = "Example: pixseq device --port /dev/ttyUSB1 trigger")]
    Trigger,
    /// Start the sensor up or shut it down, in its datasheet's order
    #[command(after_help = "Example: pixseq device --port /dev/ttyUSB1 power off")]
    Power {
        /// After `off` has succeeded, lower power_good and then the supplies
        state: Switch,
        /// With `off`: end the frame in progress at once
        #[arg(long)]
        abort: bool,
        /// How long to wait for the start-up, or for the frame in progress to end
        #[arg(long, default_value = "10 s", value_name = "TIME")]
        wait: Seconds,
    },
}

#[derive(Clone, Copy, ValueEnum)]
enum Switch {
    On,
    Off,
}

const LIST_ENDINGS: [&str; 4] = ["csv", "tsv", "txt", "reg"];

/// A board that has answered.
struct Running {
    device: Device<Box<dyn SerialPort>>,
    identity: Identity,
    support: &'static Support,
}

fn registers(support: &Support) -> Result<RegisterMap> {
    let design = Design::new(&Document::of_sensor(support.planner.sensor.name))?;
    design.registers().context("a sensor's defaults have registers")
}

fn patience(wait: Seconds) -> Duration {
    Duration::try_from_secs_f64(wait.as_f64()).unwrap_or(Duration::MAX)
}

impl Running {
    fn connect(Arguments { port, baud, .. }: &Arguments) -> Result<Self> {
        // On an Arty, DTR reaches the reset pin.
        let opened = serialport::new(port, *baud).dtr_on_open(false);
        let opened = opened.timeout(Duration::from_millis(100)).open();
        let opened = opened.with_context(|| format!("cannot open {port:?}"))?;
        let mut link = Link::new(opened, *baud);
        let identity = Identity::read(&mut link).with_context(|| format!("on {port:?}"))?;
        for &support in SENSORS {
            let map = registers(support)?;
            if map
                .field("sensor")
                .is_some_and(|(_, field)| field.reset == u64::from(identity.sensor))
            {
                return Ok(Self { device: Device::new(link, &identity, map)?, identity, support });
            }
        }
        let name = identity.sensor.to_be_bytes();
        anyhow::bail!(
            "the design is for the sensor \"{}\", which this pixseq does not know",
            name.escape_ascii()
        )
    }

    fn status(&mut self) -> Result<Report> {
        let (sensor, clock) = (self.support.planner.sensor.name, self.identity.clock);
        // The first four words are the identity.
        let state = self.device.fields(|register| {
            register.address >= 0x010 && matches!(register.access, Access::Read | Access::Live)
        })?;
        let (settings, stream) = (self.device.settings()?, self.device.stream()?);
        let time = |name| (settings[name] > 0).then(|| clock.duration(Ticks(settings[name])));
        let (exposure, period) = (time("exposure"), time("frame_period"));

        let times = [("exposure", exposure), ("frame_period", period)];
        let rows = (times
            .into_iter()
            .filter_map(|(name, time)| Some([name.into(), time?.to_string()])))
        .chain(state.iter().map(|(name, value)| [(*name).into(), value.to_string()]))
        .chain(stream.iter().map(|(name, value)| [format!("stream.{name}"), value.to_string()]));
        let mut text = format!("{sensor}, clock {clock}\n") + &table(["field", "value"], rows);
        let limits = self.device.limits_met(&state);
        if !limits.is_empty() {
            text += &format!(
                "warning: the core is holding settings at their limits ({}); `device apply` writes checked ones\n",
                limits.join(", ")
            );
        }
        let json = json!({
            "sensor": sensor,
            "clock_hz": clock.as_f64(),
            "exposure_s": exposure.map(Seconds::as_f64),
            "frame_period_s": period.map(Seconds::as_f64),
            "status": state.iter().map(|&(name, value)| (name.to_owned(), value.into())).collect::<Map<_, _>>(),
            "stream": stream.iter().map(|&(name, value)| (name.to_owned(), value.into())).collect::<Map<_, _>>(),
            "settings": settings,
            "limits": limits,
        });
        Ok(Report::new(text, json))
    }

    /// The running timing, with the list that `source` names.
    fn with_regions(&mut self, source: &Source) -> Result<Document> {
        let sensor = self.support.planner.sensor.name;
        let keys_of = self
            .support
            .keys_of
            .with_context(|| format!("the {sensor} takes no list of regions"))?;
        let mut document = Document::of_sensor(sensor);
        for change in keys_of(&self.device.settings()?, self.identity.capture_delay.into()) {
            let (key, value) = change.split_once('=').unwrap_or_default();
            document.replace(key, value, Place::Named(format!("the board ({key})")));
        }
        let list = source.config.display().to_string();
        document.replace("regions", &list, Place::Named(list.clone()));
        source.set.iter().try_for_each(|change| document.set(change))?;
        Ok(document)
    }

    fn apply(&mut self, source: &Source, wait: Seconds) -> Result<Report> {
        let ending = source.config.extension().unwrap_or_default();
        let is_list = LIST_ENDINGS.iter().any(|known| ending.eq_ignore_ascii_case(known));
        let mut document = if is_list { self.with_regions(source)? } else { source.document()? };
        let [given, running] =
            [Support::of(&document)?, self.support].map(|support| support.planner.sensor.name);
        ensure!(
            given == running,
            "the configuration is for the {given}, and the board runs the {running}"
        );
        self.identity.adapt(&mut document);
        let plan = input::plan(&mut document, &[])?.plan;
        if !is_list {
            self.identity.check(&plan)?;
        }

        progress::catch_interrupts();
        let mut bar = progress::bar("writing");
        let applied = self
            .device
            .apply(&plan, patience(wait), &mut |done, all| bar(done as u64, all as u64))?;
        let outcome = match applied {
            Applied::Active => "applied",
            Applied::Pending => "committed; it applies when the frame in progress ends",
        };
        let json = json!({ "applied": applied == Applied::Active, "plan": check::to_json(&plan) });
        Ok(Report::new(format!("{}{outcome}\n", check::headline(&plan)), json))
    }

    fn enable(&mut self, on: bool) -> Result<()> {
        self.device.set("enable", on.into())?;
        ensure!(self.device.get("enable")? == u64::from(on), "control.enable reads back wrong");
        Ok(())
    }
}

pub fn run(arguments: &Arguments) -> Result<Report> {
    let mut running = Running::connect(arguments)?;
    let done = match &arguments.action {
        Action::Status => return running.status(),
        Action::Apply { source, wait } => return running.apply(source, *wait),
        Action::Start => running.enable(true).map(|()| "started")?,
        Action::Stop { abort } => {
            running.enable(false)?;
            if *abort {
                running.device.set("abort", 1)?;
            }
            "stopped"
        }
        Action::Trigger => running.device.trigger().map(|()| "triggered")?,
        Action::Power { state: Switch::On, abort, wait } => {
            ensure!(!abort, "--abort goes with `power off`");
            running.device.power_on(patience(*wait)).map(|()| "on")?
        }
        Action::Power { state: Switch::Off, abort, wait } => {
            running.device.power_off(*abort, patience(*wait))?;
            output::tell(
                &"note: the core's pins are low; lower power_good, which stops any forwarded clock, before the supplies",
            );
            "off"
        }
    };
    Ok(Report::new(format!("{done}\n"), json!({ "done": done })))
}
