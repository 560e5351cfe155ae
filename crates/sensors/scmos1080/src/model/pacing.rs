//! How soon one edge of EXT_TRIGGER may follow the others.

use pixseq_spec::Ticks;

use super::settings::Settings;

/// The time since an earlier edge, and the least time that the settings at that edge allow.
#[derive(Clone, Copy)]
pub(super) struct Gap {
    pub length: Ticks,
    pub least: Ticks,
}

/// The gaps before an edge. The first edge of its kind since power-up has none.
#[derive(Clone, Copy)]
pub(super) struct Gaps {
    pub width: Option<Gap>,
    pub sweep: Option<Gap>,
}

impl Gaps {
    pub fn are_kept(self) -> bool {
        [self.width, self.sweep].into_iter().flatten().all(|gap| gap.length >= gap.least)
    }
}

/// When a resource, such as the output port, was last claimed, and for how long.
#[derive(Default)]
struct Claim(Option<(Ticks, Ticks)>);

impl Claim {
    fn renew(&mut self, now: Ticks, least: Ticks) -> Option<Gap> {
        self.0.replace((now, least)).map(|(since, least)| Gap { length: now - since, least })
    }
}

#[derive(Default)]
pub(super) struct Pacing {
    level: Claim,
    /// The rolling shutter's clear needs no port, so it can run beside a read.
    clear: Claim,
    port: Claim,
}

impl Pacing {
    /// An edge of a frame that began with `settings`.
    pub fn edge(&mut self, now: Ticks, rising: bool, settings: &Settings) -> Gaps {
        let sweep = if rising && !settings.global { &mut self.clear } else { &mut self.port };
        Gaps {
            width: self.level.renew(now, settings.line),
            sweep: sweep.renew(now, settings.sweep()),
        }
    }
}
