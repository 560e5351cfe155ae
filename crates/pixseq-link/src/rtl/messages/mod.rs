//! Replies and frame headers, which are made on the core's clock.

mod chooser;
mod header;
mod labels;
mod reply;
mod sealer;
mod stamps;

use pixseq_rtl::hdl::*;

pub(crate) use chooser::Chooser;
pub(crate) use header::Header;
pub(crate) use labels::Labels;
pub(crate) use reply::Replier;
pub(crate) use sealer::{SEALING_TICKS, Sealer};
pub(crate) use stamps::Stamps;

/// The members of [`Sealed`] that go through the FIFO, lowest first, with their widths.
pub(crate) const MESSAGE_FIELDS: [(&str, u32); 5] =
    [("value", 8), ("last", 1), ("for_viewer", 1), ("grants", 1), ("is_receipt", 1)];

record! {
    /// What a reply says.
    pub(crate) struct Answer {
        /// High for one cycle.
        valid: Bit,
        unmapped: Bit,
        refused: Bit,
        written: Bit,
        tag: Bits<16>,
        word: Bits<32>,
    }
}

record! {
    /// The next byte of a message that has no CRC yet. When it is taken, the source has five cycles
    /// to show the next.
    pub(crate) struct Piece {
        offered: Bit,
        value: Bits<8>,
        /// The CRC covers it. A message starts with bytes that it does not cover.
        checked: Bit,
        last: Bit,
        /// The message is for the host that watches, and not the one that sent the last request.
        for_viewer: Bit,
        /// The message is a reply that makes its receiver the host that watches.
        grants: Bit,
        /// The message is not to be sent. It says that a datagram's requests have been answered.
        is_receipt: Bit,
    }
}

record! {
    /// A byte of a finished message.
    pub(crate) struct Sealed {
        /// High for one cycle.
        valid: Bit,
        value: Bits<8>,
        last: Bit,
        /// This flag and the next two are those of the message's pieces.
        for_viewer: Bit,
        grants: Bit,
        is_receipt: Bit,
    }
}
