//! The floating diffusions and their buffers: KLI-2113 data sheet, "Charge Transport".
//!
//! A level is a drop in volts below the nominal reset level, so an empty ideal node is exactly 0.

use std::f64::consts::TAU;

use pixseq_model::analogue::{Noise, Slew};
use pixseq_model::{Realism, Setup, Site};
use pixseq_spec::Ticks;

use super::Step;
use super::figures::{ASSUMED_FEEDTHROUGH, ASSUMED_RESET_NOISE, BANDWIDTH, OUTPUT_SATURATION};
use super::packet::{EMPTY, Packet, pour};
use crate::facts::pin::PHI_R;
use crate::facts::{OUTPUT_SETTLING, OUTPUTS, VOLTS_PER_ELECTRON};

pub(super) struct Output {
    node: Packet,
    /// Where the charge on the nodes is from.
    pub site: Option<Site>,
    /// `None` for an ideal sensor, whose outputs follow the nodes at once.
    buffer: Option<Buffer>,
    /// What φR adds to the voltage at the pins.
    feedthrough: f64,
    slew: Slew<OUTPUTS>,
}

struct Buffer {
    time_constants_per_tick: f64,
    /// Where the outputs were at the instant `at`, in electrons.
    level: Packet,
    at: Ticks,
}

impl Output {
    pub fn new(setup: &Setup) -> Self {
        let buffer = (setup.realism != Realism::Ideal).then(|| Buffer {
            time_constants_per_tick: TAU * BANDWIDTH / setup.clock.as_f64(),
            level: EMPTY,
            at: Ticks(0),
        });
        Self {
            node: EMPTY,
            site: None,
            buffer,
            feedthrough: 0.0,
            slew: Slew::new(OUTPUT_SETTLING, setup.clock),
        }
    }

    pub fn power_up(&mut self, now: Ticks) {
        self.settle(now);
        self.node = EMPTY;
    }

    /// The levels at the pins.
    #[inline]
    pub fn drops(&mut self, now: Ticks) -> [f64; OUTPUTS] {
        self.settle(now).map(|electrons| electrons * VOLTS_PER_ELECTRON)
    }

    /// The voltages at the pins from the nominal reset level, as they are at this instant.
    pub fn voltages(&mut self, now: Ticks) -> [f64; OUTPUTS] {
        let mut volts = self.drops(now).map(|drop| self.feedthrough - drop);
        self.slew.apply(now, &mut volts);
        volts
    }

    /// Follows φR, and takes in the `arriving` charge unless φR drains it.
    #[inline]
    pub fn follow(
        &mut self,
        step: &Step,
        arriving: Option<(Packet, Option<Site>)>,
        noise: Option<&mut Noise>,
    ) {
        if !step.changed(PHI_R) && arriving.is_none() {
            return;
        }
        let before = self.drops(step.now).map(|drop| self.feedthrough - drop);
        self.slew.leave(step.now, before);
        self.feedthrough = if step.is_high(PHI_R) { ASSUMED_FEEDTHROUGH } else { 0.0 };
        if step.is_high(PHI_R) {
            (self.node, self.site) = (EMPTY, None);
            return;
        }
        if let Some((mut packet, site)) = arriving {
            pour(&mut packet, &mut self.node);
            self.site = site;
        }
        let Some(noise) = noise else { return };
        for electrons in &mut self.node {
            if step.fell(PHI_R) {
                *electrons += noise.gaussian(ASSUMED_RESET_NOISE);
            }
            // The summing well is assumed to hold as much, so this limit serves for both.
            *electrons = electrons.min(OUTPUT_SATURATION);
        }
    }

    /// Brings the buffers up to `now`, which must be done before the nodes change.
    #[inline]
    fn settle(&mut self, now: Ticks) -> Packet {
        let Some(buffer) = &mut self.buffer else { return self.node };
        let unsettled = (-((now - buffer.at).0 as f64) * buffer.time_constants_per_tick).exp();
        for (level, node) in buffer.level.iter_mut().zip(self.node) {
            *level = node + (*level - node) * unsettled;
        }
        buffer.at = now;
        buffer.level
    }
}
