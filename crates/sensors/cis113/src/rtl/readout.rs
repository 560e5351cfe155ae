//! The CIS113's readout: everything that is held in reset while the sensor has no power, and the
//! table of regions.

use pixseq_plan::{Adc, FRAME_BITS};
use pixseq_rtl::blocks::{FrameFlags, FrameOrders, FrameReport, RollingShutter, Serialiser};
use pixseq_rtl::hdl::*;
use pixseq_rtl::{Conversions, Marks};

use super::capture::Capture;
use super::columns::Columns;
use super::lookup::Lookup;
use super::mode::Mode;
use super::pins::{PinDrivers, Pins};
use super::pipeline::RowPipeline;
use super::registers::{Commands, Settings, Status};
use super::scan::Scan;
use super::slot::SlotTiming;
use super::table::{Table, Tables};
use super::{Beat, DATA_BITS, PAIR_BITS, POSITION_BITS};
use crate::plan::{INTERVAL_BITS, ROW_CLOCKS};

design_block! {
    /// Joins the shutter and the lookup, which choose the rows, to the slot timing and the column
    /// scan, the pin drivers and the capture.
    pub(crate) struct Readout(plan: &Plan, planned: &Settings, adc: &Adc, tables: &Tables<'_>, idle: Pins) as "readout" {
        pub orders: Signal<In, FrameOrders>,
        pub report: Signal<Out, FrameReport>,
        pub settings: Signal<In, Settings>,
        pub commands: Signal<In, Commands>,
        pub status: Signal<Out, Status>,
        pub beat: Signal<Out, Beat>,
        pub frame_start: Signal<Out, Bit>,
        pub exposing: Signal<Out, Bit>,
        pub chip_enable: Signal<Out, Bit>,
        pub pins: Signal<Out, Pins>,
        pub marks: Signal<Out, Marks>,
        pub conversions: Signal<In, Conversions>,
        /// The ADC's codes: 16 bits for each output, with the first in the lowest bits.
        pub codes: Signal<In, Bits<DATA_BITS>>,
        mode: Mode = Mode::new(planned),
        /// The table of regions, or nothing in a core that has no room for one.
        tables: Vec<Table> = tables.capacity.row_capacity.any().then(|| Table::new(plan, tables)).into_iter().collect(),
        shutter: RollingShutter<POSITION_BITS, FRAME_BITS> = RollingShutter::new(plan, planned.exposure, planned.frame_period),
        lookup: Lookup = Lookup::new(),
        pipeline: RowPipeline = RowPipeline::new(),
        slot: SlotTiming = SlotTiming::new(plan, planned),
        row_port: Serialiser<PAIR_BITS, INTERVAL_BITS> = Serialiser::new(plan, planned.t_row_clk, ROW_CLOCKS),
        columns: Columns = Columns::new(tables.capacity.run_capacity),
        scan: Scan = Scan::new(plan, planned),
        drivers: PinDrivers = PinDrivers::new(idle),
        flags: FrameFlags = FrameFlags::new(),
        capture: Capture = Capture::new(),
        /// Settings that a real ADC cannot keep up with lose pixels.
        may_lose_pixels: Constant<Bit> = Constant::new(adc.runs_freely),
        /// A commit starts the capture afresh, so that it does not stay out of step after that.
        /// It also passes the reset on, which in a large FPGA would not arrive within the cycle.
        afresh: Reg<Bit> = Reg::new(adc.runs_freely),
        /// The table has no reset.
        table_clock: Signal<Local, Domain>,
        /// The slot is part of a frame's clear sweep.
        clearing: Signal<Local, Bit>,
        /// The rows that are being looked up belong to the read sweep.
        reading: Signal<Local, Bit>,
        /// The slot acts on every row. This is valid from the slot's second cycle.
        whole: Reg<Bit>,
        aborting: Reg<Bit>,
        /// The last slot was not followed by a slot of a frame.
        stopped: Reg<Bit>,
    }
}

ports!(Readout {
    orders,
    report,
    settings,
    commands,
    status,
    beat,
    frame_start,
    exposing,
    chip_enable,
    pins,
    marks,
    conversions,
    codes,
});

impl Logic for Readout {
    #[hdl_gen]
    fn update(&mut self) {
        self.report.next.edge_trigger = self.settings.val().edge_trigger;
        self.report.next.started = self.shutter.started.val();
        self.report.next.finished = self.shutter.finished.val() & !self.pipeline.cut_short.val();
        self.report.next.lost = self.shutter.lost.val();
        self.report.next.opens = self.flags.opens.val();
        self.report.next.closes = self.flags.closes.val();
        self.report.next.has_news = false;
        self.report.next.flushed = self.shutter.flushed.val();
        self.report.next.busy = self.shutter.busy.val();
        self.report.next.receptive = !self.shutter.busy.val();
        self.report.next.defer = false;
        self.report.next.awaits_line = false;
        self.report.next.parked = true;
        self.report.next.quiet =
            (self.slot.step.val().idle & !self.shutter.busy.val()) | self.slot.step.val().off;

        self.mode.settings.next = self.settings.val();
        self.clearing.next = self.shutter.slot.val().clearing & !self.shutter.slot.val().scrubbing;
        self.reading.next = self.shutter.slot.val().reading & !self.slot.only_clears.val();
        if self.shutter.slot.val().scrubbing {
            self.whole.d.next = self.settings.val().global_scrub;
        } else {
            self.whole.d.next = self.mode.kind.val().global_shutter
                & (self.shutter.slot.val().opens_frame | self.clearing.val());
        }

        self.status.next.table_staged = false;
        self.status.next.table_overflow = false;
        self.status.next.table_checksum = 0.into();
        self.lookup.table_entries.next = 0.into();
        self.lookup.table_length.next = 0.into();
        self.lookup.table_pair.next = 0.into();
        self.columns.table_run.next = 0.into();
        self.table_clock.next = self.clock.val();
        self.table_clock.next.rst = false;
        for table in 0..self.tables.len() {
            self.tables[table].clock.next = self.table_clock.val();
            self.tables[table].commands.next = self.commands.val();
            self.tables[table].row_index.next = self.lookup.table_index.val();
            self.tables[table].run_index.next = self.columns.table_index.val();
            self.tables[table].run_advance.next = self.columns.table_advance.val();
            self.report.next.has_news = self.tables[table].is_new.val();
            self.status.next.table_checksum = self.tables[table].checksum.val();
            self.status.next.table_staged = self.tables[table].is_staged.val();
            self.status.next.table_overflow = self.tables[table].has_overflowed.val();
            self.lookup.table_entries.next = self.tables[table].entries.val();
            self.lookup.table_length.next = self.tables[table].length.val();
            self.lookup.table_pair.next = self.tables[table].pair.val();
            self.columns.table_run.next = self.tables[table].run.val();
        }

        if self.mode.kind.val().global_shutter {
            self.shutter.first_row.next = 0.into();
            self.shutter.last_cleared.next = 0.into();
        } else {
            self.shutter.first_row.next = 1.into();
            self.shutter.last_cleared.next = self.lookup.last_position.val();
        }
        self.shutter.last_row.next = self.lookup.last_position.val();
        self.shutter.stride.next = 1.into();
        self.shutter.may_start.next = true;
        self.shutter.exposure.next = self.settings.val().exposure;
        self.shutter.period.next = self.settings.val().frame_period;
        self.shutter.integrate.next = !self.mode.kind.val().stepped;
        self.shutter.interleave.next = self.mode.kind.val().interleaved;
        self.shutter.want.next = self.orders.val().want;
        self.shutter.abort.next = self.aborting.q.val();
        comment!("An abort waits until the rows that have been sampled are output.");
        self.aborting.d.next = self.orders.val().abort
            & !self.pipeline.pulsed.val().read
            & !self.scan.outputting.val();
        self.shutter.orders.next = self.orders.val();
        self.shutter.unpaced.next = false;
        self.shutter.may_scrub.next = !self.orders.val().hold;
        self.shutter.scrub_at_once.next = self.settings.val().global_scrub;
        self.shutter.boundary.next = self.slot.boundary.val();
        self.shutter.between_transfers.next = self.slot.between_transfers.val();

        self.lookup.settings.next = self.settings.val();
        self.lookup.overlapped.next = self.mode.kind.val().overlapped;
        if self.reading.val() {
            self.lookup.position.next = self.shutter.slot.val().read_row;
        } else {
            self.lookup.position.next = self.shutter.slot.val().clear_row;
        }
        comment!("When interleaved, the clear sweep has the second part of each slot.");
        self.lookup.in_frame.next = self.reading.val()
            | (self.clearing.val()
                & (self.slot.only_clears.val() | !self.mode.kind.val().interleaved));
        self.lookup.reading.next = self.reading.val();
        self.lookup.scrubbing.next = self.shutter.slot.val().scrubbing;
        self.lookup.taken.next = self.slot.fetched.val();

        self.pipeline.kind.next = self.mode.kind.val();
        self.pipeline.reading.next = self.reading.val();
        self.pipeline.found.next = self.lookup.found.val();
        self.pipeline.advance.next = self.slot.fetched.val();
        self.pipeline.stopping.next = self.stopped.q.val();
        self.stopped.d.next = self.slot.boundary.val() & !self.shutter.start_row.val();
        self.pipeline.abort.next = self.orders.val().abort;
        self.pipeline.busy.next = self.shutter.busy.val();
        self.status.next.window_limited = self.pipeline.skipping.val();

        self.slot.settings.next = self.settings.val();
        self.slot.kind.next = self.mode.kind.val();
        self.slot.start_row.next = self.shutter.start_row.val();
        self.slot.start_scrub.next = self.shutter.start_scrub.val();
        self.slot.hold.next = self.orders.val().hold;
        self.slot.scrubbing.next = self.shutter.slot.val().scrubbing;
        self.slot.whole.next = self.whole.q.val();
        self.slot.port_ready.next = self.row_port.ready.val();
        self.slot.port_rising.next = self.row_port.rising.val();
        self.slot.scan_opened.next = self.scan.opened.val();
        self.slot.scan_done.next = self.scan.done.val();
        self.slot.adc_draining.next = self.scan.flushing.val() & self.conversions.val().busy;

        self.row_port.period.next = self.settings.val().t_row_clk;
        self.row_port.start.next = self.slot.port_start.val();
        self.row_port.word.next = self.lookup.addresses.val();
        self.row_port.with_load.next = self.slot.port_with_load.val();
        self.row_port.brief.next = self.slot.port_brief.val();

        comment!("Each sweep restarts the columns, so they need no reset.");
        self.columns.clock.next.rst = false;
        self.columns.settings.next = self.settings.val();
        self.columns.from_table.next = self.lookup.from_table.val();
        self.columns.restart.next = self.slot.fetched.val() & self.lookup.found.val().is_first;
        self.columns.take.next = self.scan.take_word.val();

        self.scan.settings.next = self.settings.val();
        self.scan.simple.next = self.mode.kind.val().simple;
        self.scan.boundary.next = self.slot.boundary.val();
        self.scan.start.next = self.slot.boundary.val() & self.shutter.start_row.val();
        self.scan.pulsed.next = self.pipeline.pulsed.val();
        self.scan.scanned.next = self.pipeline.pulsed.val().scanned & !self.stopped.q.val();
        self.scan.word.next = self.columns.word.val();
        self.scan.word_selects.next = self.columns.selects.val();

        self.drivers.step.next = self.slot.step.val();
        self.drivers.park.next = self.orders.val().park;
        self.drivers.kind.next = self.mode.kind.val();
        self.drivers.settings.next = self.settings.val();
        self.drivers.reading.next = self.shutter.slot.val().reading;
        self.drivers.clearing.next = self.clearing.val();
        self.drivers.whole.next = self.whole.q.val();
        self.drivers.read.next = self.pipeline.pulsed.val().read;
        self.drivers.cleared.next = self.pipeline.pulsed.val().cleared;
        if self.slot.only_clears.val() {
            self.drivers.has_left.next = self.lookup.found.val().has_left;
            self.drivers.has_right.next = self.lookup.found.val().has_right;
        } else {
            self.drivers.has_left.next = self.pipeline.pulsed.val().left;
            self.drivers.has_right.next = self.pipeline.pulsed.val().right;
        }
        self.drivers.bank.next = self.scan.bank.val();
        self.chip_enable.next = self.drivers.chip_enable.val();
        self.pins.next = self.drivers.pins.val();

        self.drivers.row_clock.next = self.row_port.serial_clock.val();
        self.drivers.row_load.next = self.row_port.load.val();
        self.drivers.row_bits.next = self.row_port.shifted.val();
        self.drivers.column_clock.next = self.scan.serial_clock.val();
        self.drivers.column_load.next = self.scan.load.val();
        self.drivers.column_bits.next = self.scan.shifted.val();

        self.flags.first_row.next =
            self.shutter.slot.val().opens_frame | self.pipeline.opening.val();
        self.flags.row_opening.next =
            self.shutter.slot.val().opens_frame & self.reading.val() & self.slot.step.val().fetch;
        self.flags.exposed.next = self.shutter.slot.val().exposed;
        self.flags.after_read.next =
            self.slot.step.val().t5 & (self.whole.q.val() | self.pipeline.pulsed.val().first);
        if self.mode.kind.val().global_shutter {
            self.flags.first_clear.next = self.clearing.val();
            self.flags.last_clear.next = self.clearing.val();
            self.flags.after_clear.next = self.slot.step.val().rest;
        } else if self.mode.kind.val().interleaved {
            self.flags.first_clear.next = self.shutter.slot.val().opens_sweep;
            self.flags.last_clear.next = self.clearing.val()
                & self.shutter.slot.val().exposed
                & self.lookup.found.val().is_last;
            self.flags.after_clear.next = self.slot.step.val().clear_t2;
        } else {
            self.flags.first_clear.next = self.clearing.val() & self.pipeline.pulsed.val().leads;
            self.flags.last_clear.next = self.clearing.val()
                & self.shutter.slot.val().exposed
                & self.pipeline.pulsed.val().last;
            self.flags.after_clear.next = self.slot.step.val().t5;
        }
        self.frame_start.next = self.flags.frame_start.val();
        self.exposing.next = self.flags.exposing.val();

        self.marks.next.pixel_time = self.settings.val().t_data;
        self.marks.next.live = true;
        self.marks.next.sync = self.scan.word_loaded.val();
        self.marks.next.pixel = self.scan.pixel.val();
        self.marks.next.last = self.scan.flushing.val();

        self.afresh.d.next =
            self.may_lose_pixels.val() & self.orders.val().hold & self.report.val().quiet;
        self.capture.clock.next.rst =
            (self.clock.val().rst & !self.may_lose_pixels.val()) | self.afresh.q.val();
        self.capture.codes.next = self.codes.val();
        self.capture.tag.next = self.scan.tag.val();
        self.capture.take.next = self.conversions.val().take;
        self.capture.take_last.next = self.conversions.val().take_last;
        self.beat.next = self.capture.beat.val();
        self.beat.next.valid = self.capture.beat.val().valid & !self.afresh.q.val();
    }
}
