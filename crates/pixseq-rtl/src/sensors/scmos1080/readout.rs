//! Everything that is held in reset while the sensor has no power.

use pixseq_plan::Plan;
use pixseq_plan::sensors::scmos1080::Table;

use super::bounds::Bounds;
use super::capture::Capture;
use super::ledger::Ledger;
use super::player::Player;
use super::registers::Fields;
use super::set_up::SetUp;
use super::shutter::Shutter;
use super::{BUS_BITS, Beat};
use crate::blocks::FrameOrders;
use crate::hdl::*;

design_block! {
    /// Joins the set-up over SPI, the shutter and the capture.
    pub(crate) struct Readout(plan: &Plan) as "readout" {
        pub clock: Signal<In, Domain>,
        pub frame: FrameOrders,
        pub field: Fields,
        pub beat: Beat,
        pub frame_start: Signal<Out, Bit>,
        pub exposing: Signal<Out, Bit>,
        pub pwdn_n: Signal<Out, Bit>,
        pub spi_cs_n: Signal<Out, Bit>,
        pub spi_sclk: Signal<Out, Bit>,
        pub spi_mosi: Signal<Out, Bit>,
        pub ext_trigger: Signal<Out, Bit>,
        pub sensor_fault: Signal<Out, Bit>,
        pub spi_miso: Signal<In, Bit>,
        pub frame_valid: Signal<In, Bit>,
        pub line_valid: Signal<In, Bit>,
        pub data: Signal<In, Bits<BUS_BITS>>,
        bounds: Bounds = Bounds::new(plan, &Table::of(&plan.config).expect("planned")),
        set_up: SetUp = SetUp::new(plan),
        player: Player = Player::new(plan, &Table::of(&plan.config).expect("planned")),
        shutter: Shutter = Shutter::new(plan),
        ledger: Ledger = Ledger::new(plan),
        capture: Capture = Capture::new(),
        available: Signal<Local, Bit>,
        busy: Signal<Local, Bit>,
    }
}

impl Logic for Readout {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, bounds, set_up, player, shutter, ledger, capture);
        self.available.next = self.set_up.configured.val() & !self.field.standby.val();
        self.busy.next = self.shutter.busy.val() | self.ledger.owed.val() | self.capture.busy.val();
        self.frame.edge_trigger.next = self.field.edge_trigger.val();
        self.frame.started.next = self.shutter.started.val();
        self.frame.finished.next = self.capture.finished.val();
        self.frame.flushed.next = self.available.val();
        self.frame.busy.next = self.busy.val();
        self.frame.receptive.next = !self.busy.val();
        self.frame.defer.next = false;
        self.frame.awaits_line.next = false;
        self.frame.parked.next = true;
        self.frame.quiet.next = !self.busy.val() & !self.set_up.playing.val();

        self.bounds.first_row_setting.next = self.field.first_row.val();
        self.bounds.last_row_setting.next = self.field.last_row.val();
        self.bounds.first_block_setting.next = self.field.first_block.val();
        self.bounds.last_block_setting.next = self.field.last_block.val();
        self.bounds.t_line_setting.next = self.field.t_line.val();
        comment!("The limits lag a commit or a power-up, so they count only once it is over.");
        self.field.window_limited.next =
            self.bounds.window_limited.val() & self.set_up.configured.val();
        self.field.line_limited.next =
            self.bounds.line_limited.val() & self.set_up.configured.val();

        self.set_up.park.next = self.frame.park.val();
        self.set_up.t_wake.next = self.field.t_wake.val();
        self.set_up.standby.next = self.field.standby.val();
        self.set_up.hold.next = self.frame.hold.val();
        self.set_up.player_idle.next = self.player.idle.val();
        self.set_up.failed.next = self.player.failed.val();
        self.set_up.busy.next = self.busy.val();
        self.pwdn_n.next = self.set_up.pwdn_n.val();
        self.field.configured.next = self.set_up.configured.val();
        self.field.asleep.next = self.set_up.asleep.val();
        self.field.read_back_failed.next = self.player.failed.val();
        self.field.failed_register.next = self.player.failed_register.val();
        self.field.frame_timeout.next = self.ledger.timed_out.val();
        self.sensor_fault.next = self.player.failed.val() | self.ledger.timed_out.val();

        self.player.global.next = self.field.mode.val();
        self.player.anti_bleed.next = self.field.anti_bleed.val();
        self.player.fast_tx1.next = self.field.fast_tx1.val();
        self.player.first_row.next = self.bounds.first_row.val();
        self.player.last_row.next = self.bounds.last_row.val();
        self.player.first_block.next = self.bounds.first_block.val();
        self.player.last_block.next = self.bounds.last_block.val();
        self.player.t_line.next = self.bounds.t_line.val();
        self.player.spi_half.next = self.field.spi_half.val();
        self.player.read_back.next = self.field.read_back.val();
        self.player.start.next = self.set_up.play.val();
        self.player.spi_miso.next = self.spi_miso.val();
        self.spi_cs_n.next = self.player.spi_cs_n.val();
        self.spi_sclk.next = self.player.spi_sclk.val();
        self.spi_mosi.next = self.player.spi_mosi.val();

        self.shutter.global.next = self.field.mode.val();
        self.shutter.first_row.next = self.bounds.first_row.val();
        self.shutter.last_row.next = self.bounds.last_row.val();
        self.shutter.t_line.next = self.bounds.t_line.val();
        self.shutter.exposure.next = self.field.exposure.val();
        self.shutter.period.next = self.field.frame_period.val();
        self.shutter.abort.next = self.frame.abort.val();
        self.shutter.want.next =
            self.frame.want.val() & self.available.val() & !self.ledger.full.val();
        self.shutter.unpaced.next = self.frame.abort.val()
            | !self.frame.running.val()
            | !self.available.val()
            | self.field.edge_trigger.val();
        self.ext_trigger.next = self.shutter.ext_trigger.val();
        self.frame_start.next = self.shutter.frame_start.val();
        self.exposing.next = self.shutter.exposing.val();

        self.ledger.t_line.next = self.bounds.t_line.val();
        self.ledger.global.next = self.field.mode.val();
        self.ledger.asked.next = self.shutter.asked.val();
        self.ledger.row_read.next = self.shutter.row_read.val();
        self.ledger.arrived.next = self.capture.arrived.val();
        self.ledger.clear_timeout.next = self.field.clear_timeouts.val();

        self.capture.gains.high_offset.next = self.field.high_offset.val();
        self.capture.gains.low_offset.next = self.field.low_offset.val();
        self.capture.gains.ratio.next = self.field.ratio.val();
        self.capture.gains.crossover.next = self.field.crossover.val();
        self.capture.gains.black_level.next = self.field.black_level.val();
        self.capture.global.next = self.field.mode.val();
        self.capture.abort.next = self.frame.abort.val();
        self.capture.owed.next = self.ledger.owed.val();
        self.capture.reset_frame.next = self.ledger.reset_frame.val();
        self.capture.frame_valid.next = self.frame_valid.val();
        self.capture.line_valid.next = self.line_valid.val();
        self.capture.data.next = self.data.val();
        Beat::link(&mut self.beat, &mut self.capture.beat);
    }
}
