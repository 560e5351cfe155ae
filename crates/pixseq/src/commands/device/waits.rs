//! A frame that waits for a trigger.

use std::time::{Duration, Instant};

use anyhow::Result;
use pixseq_host::{Device, refusal};

/// The flag that only a core with such waits has.
const FLAG: &str = "awaits_trigger";
const POLL: Duration = Duration::from_millis(10);

/// What a commit or a shutdown that is held up by such a frame says.
pub const REMEDY: &str = "the frame is waiting for a trigger; end the wait with `pixseq device step`, \
    or the frame with `pixseq device abort`";

/// The flag `name` in `state`, if the core has it.
fn flag(state: &[(String, u64)], name: &str) -> Option<bool> {
    state.iter().find(|field| field.0 == name).map(|field| field.1 == 1)
}

pub fn is_waiting(state: &[(String, u64)]) -> bool {
    flag(state, FLAG) == Some(true)
}

/// Ends the wait in progress, or the one that the frame comes to within `patience`.
pub fn step(device: &mut Device, patience: Duration) -> Result<()> {
    let started = Instant::now();
    let (message, fix) = loop {
        let state = device.state()?;
        match (flag(&state, FLAG), flag(&state, "busy")) {
            (Some(true), _) => return device.set("trigger", 1),
            (None, _) => {
                break (
                    "has no sequence that waits for a trigger",
                    "start a frame with `pixseq device trigger`",
                );
            }
            (_, Some(false)) => {
                break ("is taking no frame, so there is no wait to end", "start one first");
            }
            _ if started.elapsed() >= patience => {
                break ("has not come to a wait for a trigger", "use a longer --wait");
            }
            _ => std::thread::sleep(POLL),
        }
    };
    Err(refusal(message, fix).into())
}
