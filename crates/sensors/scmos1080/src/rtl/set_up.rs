//! Powers the sensor down and wakes it, and decides when its registers are written.

use pixseq_rtl::blocks::timer_for;
use pixseq_rtl::hdl::*;

use super::registers::Settings;
use crate::plan::WAKE_BITS;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Stage {
    Off,
    Waking,
    Playing,
    Set,
}

design_block! {
    /// Wakes the sensor and has the player write its registers. After each commit it has them
    /// written again, between frames.
    pub(crate) struct SetUp(plan: &Plan, planned: &Settings) as "set_up" {
        pub settings: Signal<In, Settings>,
        /// The sensor is to be powered down.
        pub standby: Signal<In, Bit>,
        /// The settings may be changing.
        pub hold: Signal<In, Bit>,
        /// Has the player run again, as after a commit.
        pub refresh: Signal<In, Bit>,
        /// The first step of a shutdown: lowers PWDN_N, before SPI_CS_N goes low with the other
        /// pins.
        pub park: Signal<In, Bit>,
        /// A frame is in progress.
        pub busy: Signal<In, Bit>,
        /// Starts the player.
        pub play: Signal<Out, Bit>,
        /// The player is sending nothing after this cycle.
        pub player_idle: Signal<In, Bit>,
        /// A register has read back wrong.
        pub failed: Signal<In, Bit>,
        /// The sensor holds the active settings.
        pub configured: Signal<Out, Bit>,
        /// The registers are being written or read back.
        pub playing: Signal<Out, Bit>,
        /// The sensor is powered down for standby.
        pub asleep: Signal<Out, Bit>,
        pub pwdn_n: Signal<Out, Bit>,
        timer: Timer<WAKE_BITS> = timer_for(plan, planned.t_wake),
        stage: Reg<Stage>,
        /// The settings may have changed since the registers were last written.
        stale: Reg<Bit>,
        in_standby: Reg<Bit>,
        pwdn_pin: Reg<Bit>,
        off: Signal<Local, Bit>,
        wake: Signal<Local, Bit>,
        resting: Signal<Local, Bit>,
    }
}

impl Logic for SetUp {
    #[hdl_gen]
    fn update(&mut self) {
        self.off.next = self.stage.q.val() == Stage::Off;
        self.playing.next = self.stage.q.val() == Stage::Playing;
        self.resting.next = (self.stage.q.val() == Stage::Set) & !self.busy.val();
        self.wake.next = self.off.val() & !self.standby.val() & !self.hold.val();
        self.play.next = !self.hold.val()
            & (((self.stage.q.val() == Stage::Waking) & self.timer.done.val())
                | (self.resting.val() & self.stale.q.val()));
        self.timer.start.next = self.wake.val();
        self.timer.ticks.next = self.settings.val().t_wake;
        self.timer.pause.next = false;

        if self.wake.val() {
            self.stage.d.next = Stage::Waking;
        } else if self.play.val() {
            self.stage.d.next = Stage::Playing;
        } else if self.playing.val() & self.player_idle.val() {
            self.stage.d.next = Stage::Set;
        } else if (self.resting.val() & self.standby.val()) | self.park.val() {
            self.stage.d.next = Stage::Off;
        }
        self.stale.d.next =
            self.hold.val() | self.refresh.val() | (self.stale.q.val() & !self.play.val());
        self.configured.next =
            (self.stage.q.val() == Stage::Set) & !self.stale.q.val() & !self.failed.val();
        self.in_standby.d.next = self.off.val() & self.standby.val();
        self.asleep.next = self.in_standby.q.val();
        self.pwdn_pin.d.next = !self.off.val();
        self.pwdn_n.next = self.pwdn_pin.q.val();
    }
}
