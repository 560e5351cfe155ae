//! Power-down and waking, and when the register table is played.

use pixseq_plan::sensors::scmos1080::WAKE_BITS;

use super::registers::Settings;
use crate::blocks::timer_for;
use crate::hdl::*;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Stage {
    Off,
    Waking,
    Playing,
    Set,
}

design_block! {
    /// Wakes the sensor and has the table played, and again between frames after each commit.
    pub(crate) struct SetUp(plan: &Plan, planned: &Settings) as "set_up" {
        pub settings: Signal<In, Settings>,
        pub standby: Signal<In, Bit>,
        /// The settings may be changing.
        pub hold: Signal<In, Bit>,
        /// Lowers PWDN_N for a shutdown, before SPI_CS_N goes low with the other pins.
        pub park: Signal<In, Bit>,
        /// A frame is under way.
        pub busy: Signal<In, Bit>,
        pub play: Signal<Out, Bit>,
        pub player_idle: Signal<In, Bit>,
        pub failed: Signal<In, Bit>,
        /// The sensor holds the active settings.
        pub configured: Signal<Out, Bit>,
        pub playing: Signal<Out, Bit>,
        pub asleep: Signal<Out, Bit>,
        pub pwdn_n: Signal<Out, Bit>,
        timer: Timer<WAKE_BITS> = timer_for(plan, planned.t_wake),
        stage: Reg<Stage>,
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
        self.stale.d.next = self.hold.val() | (self.stale.q.val() & !self.play.val());
        self.configured.next =
            (self.stage.q.val() == Stage::Set) & !self.stale.q.val() & !self.failed.val();
        self.in_standby.d.next = self.off.val() & self.standby.val();
        self.asleep.next = self.in_standby.q.val();
        self.pwdn_pin.d.next = !self.off.val();
        self.pwdn_n.next = self.pwdn_pin.q.val();
    }
}
