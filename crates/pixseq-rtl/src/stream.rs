//! The AXI4-Stream output, which is built as wide as the readout's beats.

use anyhow::Result;
use pixseq_netlist::CircuitBuilder;
use pixseq_netlist::ir::{Expr, Unary};

use crate::hdl::*;

record! {
    /// A beat on its way to the pixel stream, with the widths of `tdata`, `tkeep` and `tuser`.
    ///
    /// For more than 128 bits of data, declare a record like this one with the members `data_0`,
    /// `data_1` and so on, lowest bits first, in place of `data`.
    pub struct Beat<const DATA: usize, const KEEP: usize, const USER: usize> {
        /// There is a beat in this cycle.
        valid: Bit,
        /// Its pixels, with the first in the lowest bits.
        data: Bits<DATA>,
        /// One bit for each byte of the data: high if the byte holds part of a pixel.
        keep: Bits<KEEP>,
        /// Bit 0 marks a frame's first beat.
        user: Bits<USER>,
        /// The beat ends a line.
        last: Bit,
    }
}

const ABOUT: &str = "Holds one beat for the receiver. A sensor cannot wait, so a beat that arrives \
    while the previous one is still held is dropped. The rest of that frame is dropped too, so that \
    the receiver never joins parts of two frames.";

const OVERFLOW: &str =
    "The pixel stream has dropped a beat. It stays high until a reset or until the host clears it.";

const READY: &str =
    "The beat is taken. The core holds one beat, and drops any that arrive while it waits.";

/// The comment on the port that carries this member of a beat.
fn about(member: &str) -> &'static str {
    match member {
        "keep" => "One bit for each byte of tdata: high if the byte holds part of a pixel.",
        "user" => "Bit 0 marks a frame's first beat. The sensor's manual describes any other bits.",
        "last" => "Marks a line's last beat.",
        _ => "The beat's pixels, with the first in the lowest bits.",
    }
}

/// The output for the beats of `readout`. `dependent` is [`Hardware::dependent_frames`].
///
/// [`Hardware::dependent_frames`]: crate::Hardware::dependent_frames
pub(crate) fn output(readout: &Part, dependent: u128) -> Result<Part> {
    let mut stream = CircuitBuilder::clocked("stream_output", ABOUT, "");
    let offered = stream.input("beat_valid", 1, "There is a beat in this cycle.");
    let members = readout.ports().filter_map(|port| {
        let member = port.name.strip_prefix("beat_").filter(|&member| member != "valid")?;
        Some((member, stream.input(&port.name, port.width, "")))
    });
    let members: Vec<_> = members.collect();
    let clear = stream.input("commands_clear_overflow", 1, "");

    let valid = stream.register("valid", 1, 0, "A beat is held.");
    let lost = stream.register("lost", 1, 0, "");
    let skipping = stream.register(
        "skipping",
        1,
        0,
        "A beat has been dropped, and no frame has started since.",
    );
    stream.output("overflow", lost.value(), OVERFLOW);
    stream.output(
        "m_axis_tvalid",
        valid.value(),
        "Pixels, as AXI4-Stream video: a beat is on offer.",
    );
    let ready = stream.input("m_axis_tready", 1, READY);

    let stalled = stream.wire("stalled", valid.value() & !ready, "");
    let starts_afresh = starts_afresh(&mut stream, dependent);
    let dropping = stream.wire("dropping", stalled.clone() | skipping.value() & !starts_afresh, "");
    stream.when(offered.clone(), vec![skipping.load(dropping.clone())]);
    stream.add(valid.load(stalled.clone() | offered.clone() & !dropping.clone()));
    stream.add(lost.load(offered.clone() & dropping | lost.value() & !clear));

    let mut loads = Vec::new();
    for (member, value) in members {
        let held = stream.register(member, value.width, 0, "");
        stream.output(&format!("m_axis_t{member}"), held.value(), about(member));
        loads.push(held.load(value));
    }
    stream.when(offered & !stalled, loads);
    Ok(Part::new(stream.finish()?)?)
}

fn starts_afresh(stream: &mut CircuitBuilder, dependent: u128) -> Expr {
    let user = stream.read("beat_user");
    let about =
        "The bits of tuser that mark a frame which is of no use without the frame before it.";
    let dependent = stream.constant("dependent", user.width, dependent, about);
    let starts = stream.slice(&user, 0, 1) & !(user & dependent).unary(Unary::Any);
    stream.wire(
        "starts_afresh",
        starts,
        "The beat starts a frame, and tuser does not mark it as needing the one before.",
    )
}
