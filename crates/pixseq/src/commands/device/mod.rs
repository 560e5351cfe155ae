//! `pixseq device`.

mod shift;
mod waits;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::{Subcommand, ValueEnum};
use pixseq_host::{ADC_FAULT, Applied, Board, Core, Link, LinkState, Port, check_sensor};
use pixseq_link::DEFAULT_BAUD;
use pixseq_plan::{Document, Kind, Place, Refusal};
use pixseq_spec::{Seconds, Ticks};
use serde_json::{Map, Value, json};

use super::{Report, check};
use crate::input::{self, Source};
use crate::table::table;
use crate::{built_in, output, progress};

/// The arguments of every command that talks to a board.
#[derive(clap::Args)]
pub struct Connection {
    /// A serial port such as /dev/ttyUSB1 or COM3, udp:HOST[:PORT], ftdi:[SERIAL], or what `pixseq
    /// emulate` printed
    #[arg(long)]
    port: String,
    /// For a serial port: as under [uart] in the board's file
    #[arg(long, default_value_t = DEFAULT_BAUD, value_parser = clap::value_parser!(u32).range(1200..))]
    baud: u32,
}

impl Connection {
    pub fn port(&self) -> Result<Port> {
        Port::new(&self.port, self.baud)
    }
}

/// Control a running board
#[derive(clap::Args)]
#[command(
    after_help = "Example: pixseq device --port /dev/ttyUSB1 apply camera.toml --set exposure=5ms"
)]
pub struct Arguments {
    #[command(flatten)]
    connection: Connection,
    /// For a sensor that is not built in: its description, or a configuration that names that
    #[arg(long, value_name = "FILE", global = true)]
    sensor: Option<PathBuf>,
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
    /// Move every region of the running list, from where it is now. CONFIG is that list, or a
    /// configuration that names it
    #[command(after_help = "Example: pixseq device --port udp:192.168.77.2 shift stars.csv 2 -1")]
    Shift {
        #[command(flatten)]
        source: Source,
        /// Columns to move by
        #[arg(allow_negative_numbers = true)]
        x: i32,
        /// Rows to move by
        #[arg(allow_negative_numbers = true)]
        y: i32,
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
    /// Take one frame, with trigger = "edge". If a frame is waiting for a trigger, this is `step`
    #[command(after_help = "Example: pixseq device --port /dev/ttyUSB1 trigger")]
    Trigger,
    /// End the frame's wait for a trigger: the pass in progress is finished, and the frame goes on
    #[command(after_help = "Example: pixseq device --port /dev/ttyUSB1 step")]
    Step {
        /// How long the frame may take to come to that wait
        #[arg(long, default_value = "10 s", value_name = "TIME")]
        wait: Seconds,
    },
    /// End the frame in progress at the next safe point. Further frames may follow
    #[command(after_help = "Example: pixseq device --port /dev/ttyUSB1 abort")]
    Abort,
    /// Read the sCMOS's temperature sensor between two frames
    #[command(after_help = "Example: pixseq device --port udp:192.168.77.2 temperature")]
    Temperature {
        /// How long to wait for the frame in progress to end
        #[arg(long, default_value = "10 s", value_name = "TIME")]
        wait: Seconds,
    },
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

fn is_list(source: &Source) -> bool {
    let ending = source.config.extension().unwrap_or_default();
    LIST_ENDINGS.iter().any(|known| ending.eq_ignore_ascii_case(known))
}

/// A core that has answered.
struct Running<'a> {
    core: &'a mut Core,
}

/// The link's rows of the table, and its JSON.
fn link_status(link: Option<LinkState>) -> (Vec<[String; 2]>, Value) {
    let Some(link) = link else { return (Vec::new(), json!({ "kind": "none" })) };
    let json = json!({
        "kind": link.kind.name(),
        "up": link.is_up,
        "clock_mhz": link.clock_mhz,
        "watched": link.is_watched,
        "power_good": link.power_good,
        "run": link.run,
        "dropped": link.dropped,
    });
    let row = |(name, value): (&String, &Value)| {
        let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        [format!("link.{name}"), text]
    };
    (json.as_object().into_iter().flatten().map(row).collect(), json)
}

/// A line of warning if the link's clock is missing.
fn link_warning(link: Option<LinkState>) -> String {
    let fault = link.and_then(|link| link.fault());
    fault.map_or(String::new(), |(message, fix)| format!("warning: the board {message}; {fix}\n"))
}

/// The status of a design with `control = "fixed"`.
fn fixed_status(link: Option<LinkState>) -> Report {
    let (rows, json) = link_status(link);
    let text = format!("a design with fixed settings\n{}", table(["field", "value"], rows));
    Report::new(text + &link_warning(link), json!({ "link": json }))
}

fn patience(wait: Seconds) -> Duration {
    Duration::try_from_secs_f64(wait.as_f64()).unwrap_or(Duration::MAX)
}

impl Running<'_> {
    fn status(&mut self, link: Option<LinkState>) -> Result<Report> {
        let (sensor, clock) = (&self.core.sensor.facts().name, self.core.identity.clock);
        let (state, (link_rows, link_json)) = (self.core.device.state()?, link_status(link));
        let (settings, stream) = (self.core.device.settings()?, self.core.device.stream()?);
        let time = |name| {
            settings
                .get(name)
                .filter(|&&ticks| ticks > 0)
                .map(|&ticks| clock.duration(Ticks(ticks)))
        };
        let (exposure, period) = (time("exposure"), time("frame_period"));

        // A described core has the lengths of its steps in place of an exposure.
        let own = settings.iter().filter(|_| self.core.sensor.facts().origin.is_some());
        let times = [("exposure", exposure), ("frame_period", period)];
        let rows = (times
            .into_iter()
            .filter_map(|(name, time)| Some([name.into(), time?.to_string()])))
        .chain(own.map(|(name, value)| [format!("settings.{name}"), value.to_string()]))
        .chain(state.iter().map(|(name, value)| [name.clone(), value.to_string()]))
        .chain(stream.iter().map(|(name, value)| [format!("stream.{name}"), value.to_string()]))
        .chain(link_rows);
        let mut text = format!("{sensor}, clock {clock}\n") + &table(["field", "value"], rows);
        let limits = self.core.device.limits_met(&state);
        if !limits.is_empty() {
            text += &format!(
                "warning: the core is holding settings at their limits ({}); `device apply` writes checked ones\n",
                limits.join(", ")
            );
        }
        if state.contains(&("adc_fault".to_owned(), 1)) {
            text += &format!("warning: the board {ADC_FAULT}\n");
        }
        if state.contains(&("in_sync".to_owned(), 0)) {
            text += "warning: the board follows no leader, and takes no frames until sync_in has pulses one period apart\n";
        }
        if waits::is_waiting(&state) {
            text += &format!("note: {}\n", waits::REMEDY);
        }
        text += &link_warning(link);
        let json = json!({
            "sensor": sensor,
            "clock_hz": clock.as_f64(),
            "exposure_s": exposure.map(Seconds::as_f64),
            "frame_period_s": period.map(Seconds::as_f64),
            "status": state.iter().map(|(name, value)| (name.clone(), (*value).into())).collect::<Map<_, _>>(),
            "stream": stream.iter().map(|&(name, value)| (name.to_owned(), value.into())).collect::<Map<_, _>>(),
            "settings": settings,
            "limits": limits,
            "link": link_json,
        });
        Ok(Report::new(text, json))
    }

    /// The running timing, with the list that `source` names.
    fn with_regions(&mut self, source: &Source) -> Result<Document> {
        let sensor = &self.core.sensor.facts().name;
        let keys = self.core.sensor.own_keys();
        let file_key = keys.iter().find(|key| matches!(key.kind, Kind::File { .. }));
        let running = self
            .core
            .sensor
            .running_keys(&self.core.device.settings()?, self.core.identity.capture_delay.into());
        let (file_key, running) = file_key
            .zip(running)
            .with_context(|| format!("the {sensor} takes no list of regions"))?;
        let mut document = Document::of_sensor(sensor);
        for change in self.core.built.iter().chain(&running) {
            let (key, value) = change.split_once('=').unwrap_or_default();
            document.replace(key, value, Place::Named(format!("the board ({key})")));
        }
        let list = source.config.display().to_string();
        document.replace(&file_key.name, &list, Place::Named(list.clone()));
        source.set.iter().try_for_each(|change| document.set(change))?;
        Ok(document)
    }

    /// Applies `source`, with its list moved from where it is running if there is a `shift`.
    fn apply(&mut self, source: &Source, shift: Option<[i32; 2]>, wait: Seconds) -> Result<Report> {
        let is_list = is_list(source);
        let mut document = if is_list { self.with_regions(source)? } else { source.document()? };
        let registry = built_in::sensors();
        let sensor = registry.sensor_of(&document)?;
        let [given, running] = [&sensor, &self.core.sensor].map(|sensor| &sensor.facts().name);
        ensure!(
            given == running,
            "the configuration is for the {given}, and the board runs the {running}"
        );
        check_sensor(&*sensor, &*self.core.sensor)?;
        self.core.identity.adapt(&mut document);
        let design = match shift {
            Some(by) => shift::moved(self.core, &document, by)?,
            None => input::plan(&mut document, &[])?,
        };
        if !is_list {
            self.core.identity.check(&design.plan)?;
        }

        progress::catch_interrupts();
        let mut bar = progress::bar("writing");
        let applied = self
            .core
            .device
            .apply(&design, patience(wait), &mut |done, all| bar(done as u64, all as u64))?;
        let outcome = match applied {
            Applied::Active => "applied",
            Applied::Pending => "committed; it applies when the frame in progress ends",
        };
        if applied == Applied::Pending {
            self.explain_wait()?;
        }
        let [x, y] = design.framing.shift();
        let json = json!({
            "applied": applied == Applied::Active,
            "shift": { "x": x, "y": y },
            "plan": check::to_json(&design),
        });
        let moved =
            shift.map(|_| format!("the regions are ({x}, {y}) from their places in the list\n"));
        let text = check::headline(&design) + &moved.unwrap_or_default() + outcome + "\n";
        Ok(Report::new(text, json))
    }

    /// Says so if it is a wait for a trigger that keeps the frame from ending.
    fn explain_wait(&mut self) -> Result<()> {
        if waits::is_waiting(&self.core.device.state()?) {
            output::tell(&format_args!("note: {}", waits::REMEDY));
        }
        Ok(())
    }

    fn enable(&mut self, on: bool) -> Result<()> {
        self.core.device.set("enable", on.into())?;
        ensure!(
            self.core.device.get("enable")? == u64::from(on),
            "control.enable reads back wrong"
        );
        Ok(())
    }
}

pub fn run(arguments: &Arguments) -> Result<Report> {
    let sensors = match (&arguments.sensor, &arguments.action) {
        (Some(path), _) => Source::new(path.clone(), Vec::new()).sensors()?,
        (_, Action::Apply { source, .. }) if !is_list(source) => source.sensors()?,
        _ => built_in::sensors(),
    };
    let link = Arc::new(Link::open(&arguments.connection.port()?)?);
    let mut board = Board::connect(link, &sensors)?;
    let is_status = matches!(arguments.action, Action::Status);
    let link = if is_status { board.link_state()? } else { None };
    if is_status && board.core.is_none() {
        return Ok(fixed_status(link));
    }
    let mut running = Running { core: board.registers()? };
    let done = match &arguments.action {
        Action::Status => return running.status(link),
        Action::Apply { source, wait } => return running.apply(source, None, *wait),
        Action::Shift { source, x, y, wait } => {
            return running.apply(source, Some([*x, *y]), *wait);
        }
        Action::Temperature { wait } => {
            let code = running.core.device.temperature(patience(*wait))?;
            let text = format!("the temperature sensor's code is {code}\n");
            return Ok(Report::new(text, json!({ "temperature_code": code })));
        }
        Action::Start => running.enable(true).map(|()| "started")?,
        Action::Stop { abort } => {
            running.enable(false)?;
            if *abort {
                running.core.device.set("abort", 1)?;
            } else {
                running.explain_wait()?;
            }
            "stopped"
        }
        Action::Step { wait } => {
            waits::step(&mut running.core.device, patience(*wait)).map(|()| "stepped")?
        }
        Action::Abort => running.core.device.set("abort", 1).map(|()| "aborted")?,
        Action::Trigger if waits::is_waiting(&running.core.device.state()?) => {
            waits::step(&mut running.core.device, Duration::ZERO).map(|()| "stepped")?
        }
        Action::Trigger => running.core.device.trigger().map(|()| "triggered")?,
        Action::Power { state: Switch::On, abort, wait } => {
            ensure!(!abort, "--abort goes with `power off`");
            running.core.device.power_on(patience(*wait)).map(|()| "on")?
        }
        Action::Power { state: Switch::Off, abort, wait } => {
            let outcome = running.core.device.power_off(*abort, patience(*wait));
            if outcome.as_ref().is_err_and(|error| error.is::<Refusal>()) {
                running.explain_wait()?;
            }
            outcome?;
            output::tell(
                &"note: the core's pins are idle; lower power_good, which stops any clock that still runs, before the supplies",
            );
            "off"
        }
    };
    Ok(Report::new(format!("{done}\n"), json!({ "done": done })))
}
