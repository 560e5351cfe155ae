//! The sCMOS's readout: everything that is held in reset while the sensor has no power.

use pixseq_rtl::blocks::{FrameOrders, FrameReport, SpiPins};
use pixseq_rtl::hdl::*;

use super::bounds::Bounds;
use super::capture::{Capture, Word};
use super::column_table::ColumnTable;
use super::columns::Columns;
use super::ledger::Ledger;
use super::player::Player;
use super::registers::{ColumnSettings, Commands, Settings, Status};
use super::set_up::SetUp;
use super::shutter::Shutter;
use super::{BUS_BITS, Beat, has_extras};
use crate::plan::Table;

design_block! {
    /// Joins the set-up over SPI, the trigger pulse and the capture. The names and polarities of
    /// the sensor's pins are assumed, since no datasheet is published.
    pub(crate) struct Readout(plan: &Plan, planned: &Settings, table: &Table, idle: SpiPins) as "readout" {
        pub orders: Signal<In, FrameOrders>,
        pub report: Signal<Out, FrameReport>,
        pub settings: Signal<In, Settings>,
        pub settings_columns: Signal<In, ColumnSettings>,
        pub commands: Signal<In, Commands>,
        pub status: Signal<Out, Status>,
        pub beat: Signal<Out, Beat>,
        pub frame_start: Signal<Out, Bit>,
        pub exposing: Signal<Out, Bit>,
        pub pwdn_n: Signal<Out, Bit>,
        pub spi: Signal<Out, SpiPins>,
        pub ext_trigger: Signal<Out, Bit>,
        /// A register read back wrong, or a frame did not come.
        pub sensor_fault: Signal<Out, Bit>,
        /// Each of the sensor's outputs goes straight to a flip-flop.
        pub spi_miso: Signal<In, Bit>,
        pub frame_valid: Signal<In, Bit>,
        pub line_valid: Signal<In, Bit>,
        /// There are four pixels of 22 bits, with the first in the lowest bits. In each, the
        /// high-gain code is the lower half.
        pub data: Signal<In, Bits<BUS_BITS>>,
        bounds: Bounds = Bounds::new(plan, table),
        set_up: SetUp = SetUp::new(plan, planned),
        player: Player = Player::new(plan, planned, table, idle),
        shutter: Shutter = Shutter::new(plan, planned),
        ledger: Ledger = Ledger::new(plan, planned),
        capture: Capture = Capture::new(),
        columns: Vec<Columns> = has_extras(plan).then(|| Columns::new(table)).into_iter().collect(),
        trims: Vec<ColumnTable> = has_extras(plan).then(|| ColumnTable::new(plan)).into_iter().collect(),
        /// The table has no reset.
        table_clock: Signal<Local, Domain>,
        port: Signal<Local, Word>,
        available: Signal<Local, Bit>,
        busy: Signal<Local, Bit>,
    }
}

ports!(Readout {
    orders,
    report,
    settings,
    settings_columns,
    commands,
    status,
    beat,
    frame_start,
    exposing,
    pwdn_n,
    spi,
    ext_trigger,
    sensor_fault,
    spi_miso,
    frame_valid,
    line_valid,
    data,
});

impl Logic for Readout {
    #[hdl_gen]
    fn update(&mut self) {
        self.available.next = self.set_up.configured.val() & !self.commands.val().standby;
        self.busy.next = self.shutter.busy.val() | self.ledger.owed.val() | self.capture.busy.val();
        self.report.next.edge_trigger = self.settings.val().edge_trigger;
        self.report.next.started = self.shutter.started.val();
        self.report.next.finished = self.capture.finished.val();
        self.report.next.lost = self.shutter.lost.val();
        self.report.next.opens = self.shutter.opens.val();
        self.report.next.closes = self.shutter.closes.val();
        self.report.next.has_news = false;
        self.report.next.flushed = self.available.val();
        self.report.next.busy = self.busy.val();
        self.report.next.receptive = !self.busy.val();
        self.report.next.defer = false;
        self.report.next.awaits_line = false;
        self.report.next.parked = true;
        self.report.next.quiet = !self.busy.val() & !self.set_up.playing.val();

        self.bounds.settings.next = self.settings.val();
        self.bounds.is_raw.next = self.settings_columns.val().gains == 1;
        comment!("The limits take a few cycles to follow a commit or a power-up, so they are");
        comment!("reported only once the sensor is configured.");
        self.status.next.window_limited =
            self.bounds.window_limited.val() & self.set_up.configured.val();
        self.status.next.line_limited =
            self.bounds.line_limited.val() & self.set_up.configured.val();

        self.set_up.park.next = self.orders.val().park;
        self.set_up.settings.next = self.settings.val();
        self.set_up.standby.next = self.commands.val().standby;
        self.set_up.hold.next = self.orders.val().hold;
        self.set_up.refresh.next = self.commands.val().read_temperature;
        self.set_up.player_idle.next = self.player.idle.val();
        self.set_up.failed.next = self.player.failed.val();
        self.set_up.busy.next = self.busy.val();
        self.pwdn_n.next = self.set_up.pwdn_n.val();
        self.status.next.configured = self.set_up.configured.val();
        self.status.next.asleep = self.set_up.asleep.val();
        self.status.next.read_back_failed = self.player.failed.val();
        self.status.next.failed_register = self.player.failed_register.val();
        self.status.next.frame_timeout = self.ledger.timed_out.val();
        self.sensor_fault.next = self.player.failed.val() | self.ledger.timed_out.val();

        self.player.settings.next = self.settings.val();
        self.player.columns.next = self.settings_columns.val();
        self.player.bounded.next = self.bounds.bounded.val();
        self.player.start.next = self.set_up.play.val();
        self.player.spi_miso.next = self.spi_miso.val();
        self.spi.next = self.player.pins.val();
        self.status.next.temperature = self.player.temperature.val();

        self.shutter.settings.next = self.settings.val();
        self.shutter.bounded.next = self.bounds.bounded.val();
        self.shutter.orders.next = self.orders.val();
        self.shutter.want.next = self.orders.val().want & self.available.val();
        self.shutter.must_wait.next = self.ledger.full.val();
        self.shutter.unpaced.next = self.commands.val().standby | self.player.failed.val();
        self.ext_trigger.next = self.shutter.ext_trigger.val();
        self.frame_start.next = self.shutter.frame_start.val();
        self.exposing.next = self.shutter.exposing.val();

        self.ledger.t_line.next = self.bounds.bounded.val().t_line;
        self.ledger.settings.next = self.settings.val();
        self.ledger.asked.next = self.shutter.asked.val();
        self.ledger.row_read.next = self.shutter.row_read.val();
        self.ledger.arrived.next = self.capture.arrived.val();
        self.ledger.clear_timeout.next = self.commands.val().clear_timeouts;

        self.capture.settings.next = self.settings.val();
        self.capture.abort.next = self.orders.val().abort;
        self.capture.owed.next = self.ledger.owed.val();
        self.capture.reset_frame.next = self.ledger.reset_frame.val();
        self.port.next.frame_valid = self.frame_valid.val();
        self.port.next.line_valid = self.line_valid.val();
        self.port.next.data = self.data.val();
        self.port.next.fractions = 0.into();
        self.port.next.bright = 0.into();
        self.capture.word.next = self.port.val();
        self.capture.unmerged.next = self.settings_columns.val().gains.any();
        self.beat.next = self.capture.beat.val();

        self.table_clock.next = self.clock.val();
        self.table_clock.next.rst = false;
        self.status.next.table_staged = false;
        self.status.next.table_overflow = false;
        self.status.next.table_checksum = 0.into();
        for part in 0..self.columns.len() {
            self.columns[part].settings.next = self.settings.val();
            self.columns[part].own.next = self.settings_columns.val();
            self.columns[part].first_block.next = self.bounds.bounded.val().first_block;
            self.columns[part].pins.next = self.port.val();
            self.columns[part].words.next = self.trims[part].words.val();
            self.capture.word.next = self.columns[part].trimmed.val();
            self.capture.settings.next.high_offset = self.columns[part].offset.val();
            self.capture.settings.next.black_level = self.columns[part].black_level.val();

            self.trims[part].clock.next = self.table_clock.val();
            self.trims[part].commands.next = self.commands.val();
            self.trims[part].index.next = self.columns[part].index.val();
            self.report.next.has_news = self.trims[part].is_new.val();
            self.status.next.table_staged = self.trims[part].is_staged.val();
            self.status.next.table_overflow = self.trims[part].has_overflowed.val();
            self.status.next.table_checksum = self.trims[part].checksum.val();
        }
    }
}
