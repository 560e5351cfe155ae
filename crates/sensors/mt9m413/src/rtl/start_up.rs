//! Standby, waking and calibration (Figure 8).

use pixseq_rtl::hdl::*;

use super::clocks;
use super::registers::Settings;
use crate::facts::{CALIBRATION_MAX, CALIBRATION_PULSE};
use crate::plan::{CALIBRATION_TIMEOUT, INTERVAL_BITS};

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Stage {
    Off,
    Standby,
    Waking,
    Reset,
    Recalibrate,
    Calibrating,
    Listening,
    Ready,
}

design_block! {
    /// Wakes the sensor and calibrates it, calibrates it again when the host asks, and puts it in
    /// standby.
    ///
    /// A calibration lasts until the datasheet's longest time has passed and CAL_DONE_N has fallen.
    /// If CAL_DONE_N never falls, timed_out is set and frames go ahead.
    pub(crate) struct StartUp() as "start_up" {
        pub settings: Signal<In, Settings>,
        /// The sensor is to be in standby.
        pub standby: Signal<In, Bit>,
        /// High for one cycle to ask for a calibration.
        pub calibrate: Signal<In, Bit>,
        /// Clears `timed_out`.
        pub clear_timeout: Signal<In, Bit>,
        /// No frame or row is in progress.
        pub resting: Signal<In, Bit>,
        pub cal_done_n: Signal<In, Bit>,
        /// The sensor can convert rows.
        pub awake: Signal<Out, Bit>,
        /// The sensor is awake, and neither a standby nor a calibration is waiting for frames to
        /// stop.
        pub available: Signal<Out, Bit>,
        /// The sensor is in standby.
        pub asleep: Signal<Out, Bit>,
        /// The sensor has answered the calibration that was last asked for.
        pub calibrated: Signal<Out, Bit>,
        /// A calibration has had no answer.
        pub timed_out: Signal<Out, Bit>,
        pub standby_n: Signal<Out, Bit>,
        pub lrst_n: Signal<Out, Bit>,
        pub cal_strt_n: Signal<Out, Bit>,
        pulse_ticks: Constant<Bits<INTERVAL_BITS>> = clocks(CALIBRATION_PULSE),
        calibration_ticks: Constant<Bits<INTERVAL_BITS>> = clocks(CALIBRATION_MAX - CALIBRATION_PULSE),
        patience_ticks: Constant<Bits<INTERVAL_BITS>> = clocks(CALIBRATION_TIMEOUT - CALIBRATION_MAX),
        timer: Timer<INTERVAL_BITS>,
        stage: Reg<Stage>,
        asked: Reg<Bit>,
        interrupting: Reg<Bit>,
        done_n: Reg<Bit>,
        done_n_before: Reg<Bit>,
        answered: Reg<Bit>,
        unanswered: Reg<Bit>,
        standby_pin: Reg<Bit>,
        lrst_pin: Reg<Bit>,
        cal_strt_pin: Reg<Bit>,
        leave: Signal<Local, Bit>,
        following: Signal<Local, Stage>,
        pulsing: Signal<Local, Bit>,
    }
}

impl Logic for StartUp {
    #[hdl_gen]
    fn update(&mut self) {
        self.leave.next = self.timer.done.val();
        self.timer.ticks.next = self.pulse_ticks.val();
        self.following.next = Stage::Standby;
        match self.stage.q.val() {
            Stage::Standby => {
                self.leave.next = self.timer.done.val() & !self.standby.val();
                self.following.next = Stage::Waking;
                self.timer.ticks.next = self.settings.val().t_standby;
            }
            Stage::Waking => self.following.next = Stage::Reset,
            Stage::Reset => {
                self.following.next = Stage::Calibrating;
                self.timer.ticks.next = self.calibration_ticks.val();
            }
            Stage::Recalibrate => {
                self.following.next = Stage::Calibrating;
                self.timer.ticks.next = self.calibration_ticks.val();
            }
            Stage::Calibrating => {
                self.following.next = Stage::Listening;
                self.timer.ticks.next = self.patience_ticks.val();
            }
            Stage::Listening => {
                self.leave.next = self.timer.done.val() | self.answered.q.val();
                self.following.next = Stage::Ready;
            }
            Stage::Ready => {
                self.leave.next = self.interrupting.q.val() & self.resting.val();
                if !self.standby.val() {
                    self.following.next = Stage::Recalibrate;
                }
            }
            _ => {}
        }
        self.timer.start.next = self.leave.val();
        self.timer.pause.next = false;
        if self.leave.val() {
            self.stage.d.next = self.following.val();
        }

        self.pulsing.next =
            (self.stage.q.val() == Stage::Reset) | (self.stage.q.val() == Stage::Recalibrate);
        self.asked.d.next = self.calibrate.val() | (self.asked.q.val() & !self.pulsing.val());
        self.interrupting.d.next = self.asked.q.val() | self.standby.val();

        comment!("Only a falling edge counts as an answer, so that a wire which is stuck low");
        comment!("does not pass.");
        self.done_n.d.next = self.cal_done_n.val();
        self.done_n_before.d.next = self.done_n.q.val();
        if self.pulsing.val() | (self.stage.q.val() == Stage::Standby) {
            self.answered.d.next = false;
        } else if self.done_n_before.q.val() & !self.done_n.q.val() {
            self.answered.d.next = self.answered.q.val()
                | (self.stage.q.val() == Stage::Calibrating)
                | (self.stage.q.val() == Stage::Listening);
        }
        self.unanswered.d.next = (self.unanswered.q.val() & !self.clear_timeout.val())
            | ((self.stage.q.val() == Stage::Listening)
                & self.timer.done.val()
                & !self.answered.q.val());

        self.standby_pin.d.next =
            (self.stage.q.val() != Stage::Off) & (self.stage.q.val() != Stage::Standby);
        self.lrst_pin.d.next = self.stage.q.val() != Stage::Reset;
        self.cal_strt_pin.d.next = self.stage.q.val() != Stage::Recalibrate;
        self.standby_n.next = self.standby_pin.q.val();
        self.lrst_n.next = self.lrst_pin.q.val();
        self.cal_strt_n.next = self.cal_strt_pin.q.val();

        self.awake.next = self.stage.q.val() == Stage::Ready;
        self.available.next = self.awake.val() & !self.interrupting.q.val();
        self.asleep.next = self.stage.q.val() == Stage::Standby;
        self.calibrated.next = self.answered.q.val() & !self.asked.q.val();
        self.timed_out.next = self.unanswered.q.val();
    }
}
