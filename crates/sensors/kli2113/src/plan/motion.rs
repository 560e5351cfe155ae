//! What moves the object past the sensor: an encoder that calls for lines, or a motor that steps
//! with them.

use pixseq_plan::{Config, Encoder, Key, Kind, Missing, Refusal, Rounding, Trigger};
use pixseq_spec::Ticks;

use super::INTERVAL_BITS;

/// Width of the register for the encoder's counts to a line.
pub const DIVIDER_BITS: usize = 16;
/// Width of the register for the motor's steps to a line.
pub const STEP_BITS: usize = 12;
/// Flip-flops from an edge of the encoder to a LOG: two that synchronise, then the count, the line
/// that it completes, the request for that, the state and the pin.
pub const ENCODER_TO_PIN: Ticks = Ticks(7);
/// The least time between two of the encoder's edges.
const COUNT: Ticks = Ticks(2);

pub(super) fn keys() -> [Key; 7] {
    let count = |name, bits: usize, usual, about| {
        Key::new(name, Kind::Integer(1, (1 << bits) - 1), usual, about)
    };
    let direction = |name, about| Key::choice(name, &["forward", "reverse"], about);
    let input = "With trigger = line: whether lines follow the inputs encoder_a and encoder_b";
    [
        Key::choice("encoder.input", &["none", "quadrature"], input).option(16),
        count(
            "encoder.divider",
            DIVIDER_BITS,
            4,
            "Counts from one line to the next; each edge of either input is a count",
        ),
        direction("encoder.direction", "The direction that scans; going forward, encoder_a leads"),
        Key::choice(
            "motor.output",
            &["none", "step"],
            "Whether the outputs motor_step and motor_dir move a motor with the lines",
        )
        .option(18),
        count("motor.steps", STEP_BITS, 1, "Steps for each line"),
        direction("motor.direction", "Going forward, motor_dir is high"),
        Key::new(
            "motor.t_step",
            Kind::Duration,
            "2.5 us",
            "The length of a pulse on motor_step, and the least between two",
        ),
    ]
}

/// `config` with the trigger that its encoder needs, unless it gives another.
pub(super) fn with_trigger(mut config: Config) -> Result<Config, Refusal> {
    if encoder(&config)?.is_some() {
        config.default_to("trigger", "line")?;
    }
    Ok(config)
}

/// The encoder that the core has.
pub(super) fn encoder(config: &Config) -> Result<Option<Encoder>, Missing> {
    let divider = config.integer("encoder.divider")? as u32;
    let is_reversed = config.is("encoder.direction", "reverse")?;
    Ok(config.is("encoder.input", "quadrature")?.then_some(Encoder { divider, is_reversed }))
}

/// The settings of the encoder and the motor, for lines that are `pace` apart as planned and
/// `closest` apart at the least.
pub(super) fn settings(
    rounding: &mut Rounding<'_>,
    pace: Ticks,
    closest: Ticks,
) -> Result<Vec<(&'static str, u64)>, Refusal> {
    let (config, mut settings) = (rounding.config, Vec::new());
    if let Some(Encoder { divider, is_reversed }) = encoder(config)? {
        if config.trigger()? != Trigger::Line {
            let message = "the encoder calls for no lines with this trigger".to_owned();
            rounding.warn("trigger", message, "use \"line\" to scan by the encoder".to_owned());
        } else if rounding.timekeeping.shaping.is_some() {
            let message = "the encoder takes the place of the input trigger, which is not shaped";
            let fix = "remove the keys that start with trigger_".to_owned();
            rounding.refuse("encoder.input", message.to_owned(), fix);
        } else if COUNT * divider.into() > pace {
            let message = format!(
                "encoder.divider = {divider} gives counts less than {COUNT} apart in a line of {}",
                rounding.show(pace)
            );
            let fix = format!("use {} or less, or a longer frame_period", pace.0 / COUNT.0);
            rounding.refuse("encoder.divider", message, fix);
        }
        settings
            .extend([("encoder_divider", divider.into()), ("encoder_reverse", is_reversed.into())]);
    }
    if config.is("motor.output", "step")? {
        let most = pixseq_plan::largest(INTERVAL_BITS);
        let t_step = rounding.round_up("motor.t_step", Ticks(1), most, "its register holds");
        let steps = config.integer("motor.steps")? as u64;
        if t_step * (2 * steps) > closest {
            let message = format!(
                "motor.steps = {steps} pulses and gaps of {} do not fit a line of {}",
                rounding.show(t_step),
                rounding.show(closest)
            );
            let fix = format!(
                "use {} or fewer, a shorter motor.t_step or a slower line",
                closest.0 / (2 * t_step.0)
            );
            rounding.refuse("motor.steps", message, fix);
        }
        settings.extend([
            ("motor_steps", steps),
            ("motor_forward", config.is("motor.direction", "forward")?.into()),
            ("motor_t_step", t_step.0),
            ("motor_t_gap", (closest.0 / steps).saturating_sub(t_step.0)),
        ]);
    }
    rounding.checkpoint()?;
    Ok(settings)
}
