//! Rounds what was asked for to ticks, and checks limits on the result.

use std::collections::BTreeMap;
use std::sync::Arc;

use pixseq_spec::{Facts, Floor, Hertz, Interval, Seconds, Ticks, Window};

use crate::timekeeping::Timekeeping;
use crate::{Adc, Config, Diagnostic, Frame, Missing, Plan, Refusal, Severity, Timing};

/// At the fastest, an hour still fits the frame timers.
const CLOCKS: std::ops::RangeInclusive<Hertz> = Hertz::mhz(1)..=Hertz::mhz(300);

/// Flip-flops from a plain `trigger` input to a sensor pin: two that synchronise, then the accepted
/// trigger, the request for a frame, the state and the pin. An edge that comes just after a clock
/// edge takes all six ticks, and one just before takes five.
const TRIGGER_TO_PIN: Ticks = Ticks(6);

/// The largest count that a register of `bits` holds.
pub const fn largest(bits: usize) -> Ticks {
    Ticks((1 << bits) - 1)
}

fn register_limit(bits: usize) -> String {
    format!("the {} that its {bits}-bit register holds", largest(bits))
}

/// What turns a pixel into a code.
#[expect(clippy::large_enum_variant, reason = "a plan makes one, and takes it apart at once")]
pub enum Digitiser {
    /// A converter on the board.
    Board(Adc),
    /// Converters in the sensor.
    Sensor {
        /// Bits in a code.
        bits: u32,
        /// The code for no signal.
        black_level: u32,
    },
}

/// The registers of a sequencer that addresses the columns of `window`.
pub fn column_settings(window: Window) -> [(&'static str, u64); 2] {
    [("first_column", window.x.into()), ("last_column", (window.x + window.width - 1).into())]
}

/// Collects the intervals of a plan, and everything that is wrong with them.
pub struct Rounding<'a> {
    /// What was asked for.
    pub config: &'a Config,
    /// The sensor's facts.
    pub sensor: &'a Facts,
    /// The sequencer's clock.
    pub clock: Hertz,
    /// The trigger input, the sync line and the time stamps.
    pub timekeeping: Timekeeping,
    intervals: Vec<Timing>,
    /// What is allowed but has a cost.
    pub warnings: Vec<Diagnostic>,
    errors: Vec<Diagnostic>,
}

impl<'a> Rounding<'a> {
    /// Starts a plan for `sensor`. Fails if the clock is out of the sensor's range.
    pub fn new(config: &'a Config, sensor: &'a Facts) -> Result<Self, Refusal> {
        let clock = config.clock()?;
        let clocks = *CLOCKS.start()..=sensor.fastest_clock.unwrap_or(*CLOCKS.end());
        if !clocks.contains(&clock) {
            let range = format!("{} to {}", clocks.start(), clocks.end());
            let mut message = format!("clock = {clock} is outside {range}");
            if sensor.fastest_clock.is_some_and(|most| clock > most) {
                message += ": it also clocks the sensor, whose datasheet allows no more";
            }
            return Err(config.limit("clock", message, format!("use a clock from {range}")).into());
        }
        let mut rounding = Self {
            config,
            sensor,
            clock,
            timekeeping: Timekeeping::default(),
            intervals: Vec::new(),
            warnings: config.warnings.clone(),
            errors: Vec::new(),
        };
        rounding.timekeeping = Timekeeping::asked(&mut rounding)?;
        rounding.checkpoint()?;
        Ok(rounding)
    }

    /// The most time from an edge of `trigger` to the sensor's pins, if the readout is at rest.
    pub fn trigger_to_pin(&self) -> Ticks {
        TRIGGER_TO_PIN + self.timekeeping.shaping.map_or(Ticks(0), |shaping| shaping.latency())
    }

    /// The least time between triggers whose pulses and gaps both pass the input's filter.
    pub fn least_trigger_spacing(&self) -> Ticks {
        self.timekeeping.shaping.map_or(Ticks(2), |shaping| shaping.width * 2)
    }

    /// Records an error at the value of `key`, for the next checkpoint.
    pub fn refuse(&mut self, key: &str, message: String, fix: String) {
        self.errors.push(self.config.limit(key, message, fix));
    }

    /// Records a warning at the value of `key`.
    pub fn warn(&mut self, key: &str, message: String, fix: String) {
        self.warnings.push(self.config.diagnostic(Severity::Warning, key, message, fix));
    }

    /// The value that a look-up found. A failed one is reported at the next checkpoint.
    pub fn found<T>(&mut self, lookup: Result<T, Missing>) -> Option<T> {
        lookup.map_err(|missing| self.errors.push(missing.into())).ok()
    }

    /// The duration that `key` has, unless it is left to the planner.
    fn asked(&mut self, key: &str) -> Option<Seconds> {
        self.found(self.config.duration(key)).flatten()
    }

    /// Stops here if anything was refused.
    pub fn checkpoint(&mut self) -> Result<(), Refusal> {
        Refusal::unless_empty(std::mem::take(&mut self.errors))
    }

    /// `ticks` as a duration and a count, for messages.
    pub fn show(&self, ticks: Ticks) -> String {
        format!("{} ({ticks} at {})", self.clock.duration(ticks), self.clock)
    }

    /// Rounds `key` up, or takes `default` if it is left out. It must come to between one tick and
    /// `most`, which is limited by `why`.
    pub fn round_up(&mut self, key: &str, default: Ticks, most: Ticks, why: &str) -> Ticks {
        let asked = self.asked(key);
        let achieved = asked.map_or(default, |asked| self.clock.at_least(asked));
        let value = asked.unwrap_or(self.clock.duration(default));
        if achieved == Ticks(0) {
            let message = format!("{key} = {value} is shorter than the limit of one tick");
            self.refuse(key, message, format!("use {} or more", self.show(Ticks(1))));
        } else if achieved > most {
            let message = format!("{key} = {value} ({achieved}) is longer than {why}");
            self.refuse(key, message, format!("use {} or less", self.show(most)));
        }
        self.intervals.push(Timing { key: key.to_owned(), asked, achieved, minimum: None });
        achieved.clamp(Ticks(1), most)
    }

    /// The interval `name` among the sensor's facts.
    pub fn stated(&self, name: &str) -> Result<&'a Interval, Missing> {
        let interval = self.sensor.intervals.iter().find(|interval| interval.key == name);
        interval.ok_or_else(|| Missing::new("interval", name))
    }

    /// Rounds the datasheet's interval `name` up into a register of `bits`, and checks its floor.
    pub fn interval(&mut self, name: &str, bits: usize) -> Ticks {
        let interval = self.found(self.stated(name));
        interval.map_or(Ticks(1), |interval| self.interval_or(interval, Ticks(0), bits))
    }

    /// The same for an `interval` that takes `default` if its key is left out.
    pub fn interval_or(&mut self, interval: &Interval, default: Ticks, bits: usize) -> Ticks {
        let key = format!("timing.{}", interval.key);
        let known_errors = self.errors.len();
        let ticks = self.round_up(&key, default, largest(bits), &register_limit(bits));
        let achieved = self.clock.duration(ticks);
        let value = format!("{key} comes to {}", self.show(ticks));
        let source = &interval.source;
        match &interval.floor {
            _ if self.errors.len() > known_errors => {}
            &Floor::Minimum(least) if achieved < least => {
                let message = format!("{value}, below the minimum of {least} ({source})");
                self.refuse(&key, message, format!("use {least} or more"));
            }
            &Floor::Minimum(least) => self.amend(&key, |timing| timing.minimum = Some(least)),
            Floor::Typical(cost) if achieved < interval.default => {
                let message =
                    format!("{value}, below the typical {} ({source}): {cost}", interval.default);
                self.warn(
                    &key,
                    message,
                    format!("use {} or more, or measure the effect", interval.default),
                );
            }
            Floor::Typical(_) | Floor::Unknown => {}
        }
        ticks
    }

    /// Rounds `key` up into a register of `bits`. Unlike an interval, it may be left out or zero.
    pub fn pause(&mut self, key: &str, bits: usize) -> Ticks {
        let asked = self.asked(key);
        if asked.is_some_and(|asked| asked > Seconds::ns(0)) {
            return self.round_up(key, Ticks(0), largest(bits), &register_limit(bits));
        }
        self.intervals.push(Timing {
            key: key.to_owned(),
            asked,
            achieved: Ticks(0),
            minimum: None,
        });
        Ticks(0)
    }

    /// Rounds the period of the rate `key` up to an even count, and gives half of that, which must
    /// be at least `least` and fit a register of `bits`.
    pub fn half_period(&mut self, key: &str, least: Ticks, bits: usize) -> Ticks {
        let Some(rate) = self.found(self.config.frequency(key)) else { return least };
        let half = Ticks(self.clock.at_least(rate.period()).0.div_ceil(2)).max(least);
        if half > largest(bits) {
            let slowest = self.clock.rate(1, largest(bits) * 2);
            let message = format!(
                "{key} = {rate} is below {slowest}, at which half a period is {}",
                register_limit(bits)
            );
            self.refuse(key, message, "use a higher rate, or a slower clock".to_owned());
        }
        let half = half.min(largest(bits));
        let (asked, achieved) = (Some(rate.period()), half * 2);
        self.intervals.push(Timing { key: key.to_owned(), asked, achieved, minimum: None });
        half
    }

    /// Makes the interval `key`, which has been rounded, as long as `longer`. That must still fit a
    /// register of `bits`. `why` says what it is lengthened for.
    pub fn lengthen(&mut self, key: &str, longer: Ticks, bits: usize, why: &str) -> Ticks {
        if longer > largest(bits) {
            let (time, limit) = (self.show(longer), register_limit(bits));
            let message = format!("{key} has to be {time} {why}, which is longer than {limit}");
            self.refuse(key, message, "use a shorter interval or a shorter pixel".to_owned());
        }
        self.amend(key, |timing| timing.achieved = longer);
        longer
    }

    /// Changes the record of the interval `key`, which has been rounded.
    pub fn amend(&mut self, key: &str, change: impl FnOnce(&mut Timing)) {
        match self.intervals.iter_mut().find(|timing| timing.key == key) {
            Some(timing) => change(timing),
            None => self.errors.push(Missing::new("rounded interval", key).into()),
        }
    }

    /// Rounds `key`, if given, to the nearest tick; it must fit a register of `bits`.
    pub fn nearest(&mut self, key: &str, bits: usize) -> Option<(Seconds, Ticks)> {
        let asked = self.asked(key)?;
        let ticks = self.clock.nearest(asked);
        if ticks > largest(bits) {
            let message =
                format!("{key} = {asked} ({ticks}) is longer than {}", register_limit(bits));
            self.refuse(key, message, format!("use {} or less", self.show(largest(bits))));
        }
        Some((asked, ticks))
    }

    /// The plan, with the registers that every sensor has added to `settings`.
    pub fn finish(
        mut self,
        window: Window,
        digitiser: Digitiser,
        mut frame: Frame,
        interleave: bool,
        mut settings: BTreeMap<&str, u64>,
    ) -> Result<Plan, Refusal> {
        self.checkpoint()?;
        let Self { config, sensor, clock, timekeeping, intervals, warnings, .. } = self;
        let (trigger, (mode_code, mode)) = (config.trigger()?, config.choice("mode")?);
        settings.extend(frame.settings(trigger, interleave));
        let (bits, black_level, adc) = match digitiser {
            Digitiser::Board(adc) => (adc.bits, adc.black_level(), Some(adc)),
            Digitiser::Sensor { bits, black_level } => (bits, black_level, None),
        };
        settings.extend([
            ("mode", mode_code as u64),
            ("first_row", u64::from(window.y)),
            ("last_row", u64::from(window.y + window.height - 1)),
        ]);
        let mut settings: BTreeMap<_, _> =
            settings.into_iter().map(|(name, value)| (name.to_owned(), value)).collect();
        if let Some(adc) = &adc {
            settings.extend(adc.settings.clone());
            frame.power_up = frame.power_up + adc.start_up;
        }
        settings.extend(timekeeping.settings());
        frame.power_up = frame.power_up + timekeeping.sync.map_or(Ticks(0), |it| it.longest_wait());
        Ok(Plan {
            sensor: Arc::new(sensor.clone()),
            config: config.clone(),
            clock,
            mode: mode.to_owned(),
            trigger,
            timekeeping,
            encoder: None,
            control: config.control()?,
            window,
            row_step: 1,
            column_step: 1,
            field_of_view: (sensor.width, sensor.height),
            planes: 1,
            line_period: None,
            plane_exposures: Vec::new(),
            tables: Vec::new(),
            lines: window.height,
            beats: window.width.min(sensor.width / sensor.outputs as u32),
            bits,
            black_level,
            pixel_rate: None,
            sensor_registers: Vec::new(),
            adc,
            intervals,
            frame,
            yields: crate::Yield::Picture,
            waits: None,
            settings,
            warnings,
        })
    }

    /// The window, which must lie on the array.
    pub fn window(&mut self) -> Window {
        let sensor = self.sensor;
        let (x, width) = self.columns();
        let (y, height) = self.extent("window.y", "window.height", sensor.height, "row");
        Window { x, y, width, height }
    }

    /// The window's first column and width.
    pub fn columns(&mut self) -> (u32, u32) {
        self.extent("window.x", "window.width", self.sensor.width, "column")
    }

    /// Refuses a `value` of `key` that is not a multiple of `step`, for the reason `why`.
    pub fn require_multiple(&mut self, key: &str, value: u32, step: u32, why: &str) {
        if !value.is_multiple_of(step) {
            let (below, above) = (value - value % step, value.next_multiple_of(step));
            let fix = if below == 0 && key.ends_with("width") {
                format!("use {above}")
            } else {
                format!("use {below} or {above}")
            };
            self.refuse(key, format!("{key} = {value} is not a multiple of {step}: {why}"), fix);
        }
    }

    fn extent(&mut self, start_key: &str, size_key: &str, array: u32, unit: &str) -> (u32, u32) {
        let start = self.found(self.config.integer(start_key)).unwrap_or(0) as u32;
        let room = array - start;
        let size = self
            .found(self.config.optional_integer(size_key))
            .flatten()
            .map_or(room, |size| size as u32);
        if size > room {
            let message = format!(
                "{start_key} = {start} and {size_key} = {size} end at {unit} {}, off the array, whose last {unit} is {}",
                start + size - 1,
                array - 1
            );
            let fix = format!(
                "use {size_key} = {room} or less, or {start_key} = {} or less",
                array - size
            );
            self.refuse(size_key, message, fix);
        }
        (start, size)
    }
}
