//! The names that a description may give, which go into Verilog, C and constraints as they are.

use pixseq_netlist::is_identifier;

use crate::file::{Node, Result};

/// The most characters in a name.
pub const LONGEST: usize = 40;
/// The waveforms and sequences that have a meaning by their names.
pub const RESERVED_LISTS: [&str; 2] = crate::drive::BETWEEN_FRAMES;
/// The same for parameters and values.
pub const RESERVED_QUANTITIES: [&str; 4] = ["clock", "frame_period", "exposure", "pixel_rate"];

/// The core's own ports, and the nets around a sensor's pins in its top level, in its bench and in
/// a board's top level.
const NETS: &str = "clk rst power_good run abort trigger ready frame_start exposing overflow \
    committed powered has_supply safe missed_trigger apply touched limited preparing resting \
    on_hold all_quiet host control common settings readout stream adc adc_rst adc_convert adc_data \
    adc_clk adc_cdsclk1 adc_cdsclk2 adc_sload adc_sclk adc_sdata adc_sdata_oe adc_sdata_in adc_cnv \
    adc_sck adc_sdo adc_cs_n sync_in sync_out pps core now beat line frames checks errors finish \
    check follows pattern video raw_video last_edge frame_started check_beat check_word \
    check_pins_idle write_word adc_input adc_answer adc_answered adc_channel adc_registers adc_fault \
    age answer chip coded converter data_due each held pipeline selected serial_bits serial_word \
    stage unsent in_sync stamped pps_interval needs_commit retimed trigger_level trigger_shaped \
    trigger_waits shaper sync stamps encoder_a encoder_b motor_step motor_dir";
const NET_PREFIXES: &str = "m_axis_ s_axi_ bus_ host_ orders_ report_ settings_ commands_ status_ \
    beat_ marks_ conversions_ codes common_ sensor_word sensor_mapped readout_ link_ uart_ was_ \
    cues_ stamp_";

/// The registers and fields of every core and of any ADC, and the figures of the generated bench.
const REGISTERS: &str = "id sensor map_version clock_hz control enable command commit trigger abort \
    clear_overflow status powered flushed busy ready commit_pending overflow off limited frames \
    missed_triggers shutdown power_off mode edge_trigger frame_period first_cell last_cell cell_time limits \
    sequence awaits_trigger x y width lines pixels places row_time period power_up lanes full \
    lost_frames options trigger_falling trigger_level trigger_width trigger_delay trigger_end_delay \
    sync_joined sync_earliest sync_window sync_status in_sync sync_losses pps_interval trigger_pulse";

/// What a board's top level declares, and the arguments and variables of the bench's tasks.
const OUTER_NETS: &str = "blinker blinking bridge button_down down_for fault ioff_dir is_taken locked \
    messages meter oscillator pll port_resetting port_rst pressed receiver requests reset_button \
    rgmii settled syn_useioff address began keep lane measured pixels place planned ticks unused \
    weight what word x y";
const OUTER_PREFIXES: &str = "core_ u_ adc_data_ ft_ held_ led_ meter_ phy_ receiver_ rgmii_";

/// The text of `node`, which must be a plain name in lower case.
pub(crate) fn plain(node: &Node) -> Result<&str> {
    spelt(node, char::is_ascii_lowercase, "lower-case letters")
}

/// The same, but it may have capitals. It goes into generated files in lower case.
pub(crate) fn label(node: &Node) -> Result<&str> {
    spelt(node, char::is_ascii_alphabetic, "letters")
}

fn spelt<'a>(node: &'a Node, is_letter: fn(&char) -> bool, letters: &str) -> Result<&'a str> {
    let name = node.text()?;
    let is_plain = name.starts_with(|first| is_letter(&first))
        && name.chars().all(|it| is_letter(&it) || it.is_ascii_digit() || it == '_');
    if is_plain && name.len() <= LONGEST {
        return Ok(name);
    }
    Err(node.unwanted(&format!(
        "a name of up to {LONGEST} {letters}, digits and `_`, with a letter first"
    )))
}

/// The text of `node`, which must be free for a port of the core.
pub(crate) fn port(node: &Node) -> Result<&str> {
    let name = plain(node)?;
    if let Some(problem) = why_taken(name) {
        let fix = format!("call the pin `ccd_{name}`, and keep the datasheet's word in its `name`");
        return Err(node.error(format!("`{name}` {problem}"), fix));
    }
    if name.contains("__") {
        let fix = format!("call the pin `{}`", name.replace("__", "_"));
        return Err(
            node.error(format!("`{name}` has `__`, which only pixseq's own signals have"), fix)
        );
    }
    Ok(name)
}

/// Whether a pin may have the plain `name`.
pub fn is_free_port(name: &str) -> bool {
    why_taken(name).is_none() && !name.contains("__")
}

fn why_taken(port: &str) -> Option<&'static str> {
    if !is_identifier(port) {
        Some("is a word of Verilog")
    } else if is_among(port, OUTER_NETS, OUTER_PREFIXES) {
        Some("is the name of a signal in a board's top level or in the bench, or starts as they do")
    } else if crate::drive::KEYS.contains(&port) {
        Some("is a key of a step")
    } else {
        is_among(port, NETS, NET_PREFIXES)
            .then_some("is the name of one of the core's own signals, or starts as they do")
    }
}

/// Whether `name` is one of the words in `names`, or starts with one of those in `prefixes`.
fn is_among(name: &str, names: &str, prefixes: &str) -> bool {
    names.split_whitespace().any(|word| word == name)
        || prefixes.split_whitespace().any(|prefix| name.starts_with(prefix))
}

/// Whether a core has a register or field of this name already.
pub(crate) fn is_register(name: &str) -> bool {
    // The C header joins a field's name to its register's.
    ["adc_", "control_", "command_", "status_", "shutdown_", "limits_"]
        .iter()
        .any(|start| name.starts_with(start))
        || name.ends_with("_limited")
        || REGISTERS.split_whitespace().any(|register| register == name)
}

/// `wanted`, with a number after it if `is_taken`.
pub(crate) fn unique(wanted: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let (mut name, mut number) = (wanted.to_owned(), 1);
    while is_taken(&name) {
        number += 1;
        name = format!("{wanted}_{number}");
    }
    name
}
