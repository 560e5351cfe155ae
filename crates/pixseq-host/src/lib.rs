//! The PC's end of a board's link.
//!
//! A [`Port`] names a way to a board, and a [`Link`] reads and writes words over it. A [`Board`] is
//! a design that has answered: its [`Device`] has the core's registers by name, and a [`Camera`]
//! takes its frames.
//!
//! Internal to pixseq: only what the `pixseq` crate exports is a stable interface.

mod board;
mod camera;
mod device;
mod identity;
mod link;
mod messages;
mod port;
mod wire;

use pixseq_plan::{Diagnostic, Place, Refusal, Severity};

pub use board::{Board, Core, LinkState, check_sensor};
pub use camera::{Camera, Losses, Next, Shot, Subject};
pub use device::{ADC_FAULT, Applied, Device};
pub use identity::Identity;
pub use link::Link;
pub use messages::{Reply, Request, Stamps};
pub use port::Port;

/// Something that the board cannot do. `message` follows the words "the board".
pub fn refusal(message: impl Into<String>, fix: &str) -> Refusal {
    let (place, message) = (Place::Named("the board".to_owned()), message.into());
    Diagnostic { severity: Severity::Limit, place, message, fix: fix.to_owned() }.into()
}
