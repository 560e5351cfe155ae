//! When each row is emptied, exposed and read: section II, with the timing that pixseq assumes.

use pixseq_spec::{Hertz, Ticks, Window};

use super::settings::Settings;

/// A rise of EXT_TRIGGER that the sensor acts on.
#[derive(Clone, Copy)]
pub(super) struct Start {
    pub at: Ticks,
    pub settings: Settings,
    pub window: Window,
}

impl Start {
    /// `None` if no frame can be taken with `settings`.
    pub fn new(at: Ticks, settings: Settings, clock: Hertz) -> Option<Self> {
        let works = settings.external_trigger && settings.line >= settings.shortest_line(clock);
        settings.window().filter(|_| works).map(|window| Self { at, settings, window })
    }

    /// When the photodiodes of the window's row `k` begin to collect.
    pub fn emptied(&self, k: u32) -> Ticks {
        let lines = if self.settings.global { self.window.height } else { k };
        self.at + self.settings.line * lines.into()
    }

    /// Which of the window's rows the array's row `y` is.
    pub fn row_of(&self, y: u32) -> Option<u32> {
        y.checked_sub(self.window.y).filter(|&k| k < self.window.height)
    }
}

/// Everything that decides the codes of one pass over the window. Codes are worked out as they are
/// output.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub start: Start,
    /// The start before it, if there has been one since power-up.
    pub previous: Option<Start>,
    /// The fall of EXT_TRIGGER. The global shutter's reset frame has none.
    pub fall: Option<Ticks>,
}

impl Frame {
    pub fn read_at(&self, k: u32) -> Ticks {
        self.fall.unwrap_or(self.start.at) + self.start.settings.line * k.into()
    }

    /// From when to when the charge of row `k` was collected. A reset frame holds none.
    pub fn exposure(&self, k: u32) -> Option<(Ticks, Ticks)> {
        let fall = self.fall?;
        let moved = if self.start.settings.global { fall } else { self.read_at(k) };
        Some((self.start.emptied(k), moved))
    }
}
