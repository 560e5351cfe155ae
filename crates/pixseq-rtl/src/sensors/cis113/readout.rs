//! Everything that is held in reset while the sensor has no power, and the table.

use pixseq_plan::sensors::cis113::{INTERVAL_BITS, ROW_CLOCKS};
use pixseq_plan::{FRAME_BITS, Plan};
use pixseq_spec::sensors::cis113::OUTPUTS;

use super::address_pins::AddressPins;
use super::capture::Capture;
use super::columns::Columns;
use super::lookup::Lookup;
use super::mode::Mode;
use super::pins::Pins;
use super::pipeline::RowPipeline;
use super::registers::Fields;
use super::scan::Scan;
use super::slot::{Phase, Slot};
use super::table::Table;
use super::{Beat, DATA_BITS, PAIR_BITS, POSITION_BITS, RUN_INDEX_BITS};
use crate::blocks::{AdcStrobe, FrameFlags, FrameOrders, RollingShutter, Serialiser};
use crate::hdl::*;

design_block! {
    /// Joins the shutter and the lookup, which say which rows; the slot and the scan, which say when;
    /// and the pins and capture.
    pub(crate) struct Readout(plan: &Plan) as "readout" {
        pub clock: Signal<In, Domain>,
        pub frame: FrameOrders,
        pub field: Fields,
        pub beat: Beat,
        pub frame_start: Signal<Out, Bit>,
        pub exposing: Signal<Out, Bit>,
        pub chip_enable: Signal<Out, Bit>,
        pub chip_rst: Signal<Out, Bit>,
        pub row_clk_l: Signal<Out, Bit>,
        pub row_ser_in_l: Signal<Out, Bit>,
        pub row_load_l: Signal<Out, Bit>,
        pub row_clk_r: Signal<Out, Bit>,
        pub row_ser_in_r: Signal<Out, Bit>,
        pub row_load_r: Signal<Out, Bit>,
        pub pix_sel_l: Signal<Out, Bit>,
        pub pix_sel_r: Signal<Out, Bit>,
        pub pix_rst_l: Signal<Out, Bit>,
        pub pix_rst_r: Signal<Out, Bit>,
        pub pix_tra_l: Signal<Out, Bit>,
        pub pix_tra_r: Signal<Out, Bit>,
        pub pix_shr: Signal<Out, Bit>,
        pub pix_shs: Signal<Out, Bit>,
        pub pix_rst_global: Signal<Out, Bit>,
        pub pix_glb_shutter: Signal<Out, Bit>,
        pub pix_load_buf: Signal<Out, Bit>,
        pub col_clk: Signal<Out, Bit>,
        pub col_ser_in: Signal<Out, Bits<OUTPUTS>>,
        pub col_load: Signal<Out, Bit>,
        pub vrefr_sel: Signal<Out, Bit>,
        pub adc_convert: Signal<Out, Bit>,
        pub adc_data: Signal<In, Bits<DATA_BITS>>,
        row_capacity: Constant<Bits<POSITION_BITS>> = Constant::new(plan.settings["row_capacity"].into()),
        run_capacity: Constant<Bits<RUN_INDEX_BITS>> = Constant::new(plan.settings["run_capacity"].into()),
        mode: Mode = Mode::new(plan),
        // One, or none in a core without room for regions.
        tables: Vec<Table> = (plan.settings["row_capacity"] > 0).then(|| Table::new(plan)).into_iter().collect(),
        shutter: RollingShutter<POSITION_BITS, FRAME_BITS> = RollingShutter::new(plan),
        lookup: Lookup = Lookup::new(),
        pipeline: RowPipeline = RowPipeline::new(),
        slot: Slot = Slot::new(plan),
        row_port: Serialiser<PAIR_BITS, INTERVAL_BITS> = Serialiser::new(plan, "t_row_clk", ROW_CLOCKS),
        columns: Columns = Columns::new(plan),
        scan: Scan = Scan::new(plan),
        pins: Pins = Pins::new(),
        address_pins: AddressPins = AddressPins::new(),
        flags: FrameFlags = FrameFlags::new(),
        adc: AdcStrobe<INTERVAL_BITS> = AdcStrobe::new(plan, plan.settings["t_data"]),
        capture: Capture = Capture::new(plan.converter().expect("planned")),
        table_clock: Signal<Local, Domain>,
        /// The slot is part of a frame's clear sweep.
        clearing: Signal<Local, Bit>,
        /// The rows being looked up are the read sweep's.
        reading: Signal<Local, Bit>,
        /// The slot acts on every row, from its second tick.
        whole: Reg<Bit>,
        aborting: Reg<Bit>,
        /// The last slot was not followed by one of a frame.
        stopped: Reg<Bit>,
    }
}

impl Logic for Readout {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, mode, shutter, lookup, pipeline, slot, row_port, columns, scan);
        clock!(self, clock, pins, address_pins, flags, adc, capture);
        dff_setup!(self, clock, whole, aborting, stopped);
        self.frame.edge_trigger.next = self.field.edge_trigger.val();
        self.frame.started.next = self.shutter.started.val();
        self.frame.finished.next = self.shutter.finished.val() & !self.pipeline.cut_short.val();
        self.frame.flushed.next = self.shutter.flushed.val();
        self.frame.busy.next = self.shutter.busy.val();
        self.frame.receptive.next = !self.shutter.busy.val();
        self.frame.defer.next = false;
        self.frame.awaits_line.next = false;
        self.frame.parked.next = true;
        self.frame.quiet.next =
            (self.slot.phase.idle.val() & !self.shutter.busy.val()) | self.slot.phase.off.val();

        self.mode.mode.next = self.field.mode.val();
        self.mode.schedule.next = self.field.schedule.val();
        self.mode.interleave_setting.next = self.field.interleave.val();
        self.clearing.next = self.shutter.slot.clearing.val() & !self.shutter.slot.scrubbing.val();
        self.reading.next = self.shutter.slot.reading.val() & !self.slot.only_clears.val();
        if self.shutter.slot.scrubbing.val() {
            self.whole.d.next = self.field.global_scrub.val();
        } else {
            self.whole.d.next = self.mode.global_shutter.val()
                & (self.shutter.slot.opens_frame.val() | self.clearing.val());
        }

        self.field.row_capacity.next = self.row_capacity.val();
        self.field.run_capacity.next = self.run_capacity.val();
        self.field.table_staged.next = false;
        self.field.table_overflow.next = false;
        self.lookup.table_entries.next = 0.into();
        self.lookup.table_length.next = 0.into();
        self.lookup.table_pair.next = 0.into();
        self.columns.table_run.next = 0.into();
        self.table_clock.next = self.clock.val();
        self.table_clock.next.rst = false;
        for table in 0..self.tables.len() {
            self.tables[table].clock.next = self.table_clock.val();
            self.tables[table].begin_load.next = self.field.table_begin.val();
            self.tables[table].row_word.next = self.field.table_row.val();
            self.tables[table].row_written.next = self.field.row_written.val();
            self.tables[table].run_word.next = self.field.table_run.val();
            self.tables[table].run_written.next = self.field.run_written.val();
            self.tables[table].end_load.next = self.field.table_done.val();
            self.tables[table].applied.next = self.field.applied.val();
            self.tables[table].row_index.next = self.lookup.table_index.val();
            self.tables[table].run_index.next = self.columns.table_index.val();
            self.tables[table].run_advance.next = self.columns.table_advance.val();
            self.field.table_staged.next = self.tables[table].is_staged.val();
            self.field.table_overflow.next = self.tables[table].has_overflowed.val();
            self.lookup.table_entries.next = self.tables[table].entries.val();
            self.lookup.table_length.next = self.tables[table].length.val();
            self.lookup.table_pair.next = self.tables[table].pair.val();
            self.columns.table_run.next = self.tables[table].run.val();
        }

        if self.mode.global_shutter.val() {
            self.shutter.first_row.next = 0.into();
            self.shutter.last_cleared.next = 0.into();
        } else {
            self.shutter.first_row.next = 1.into();
            self.shutter.last_cleared.next = self.lookup.last_position.val();
        }
        self.shutter.last_row.next = self.lookup.last_position.val();
        self.shutter.stride.next = 1.into();
        self.shutter.may_start.next = true;
        self.shutter.exposure.next = self.field.exposure.val();
        self.shutter.period.next = self.field.frame_period.val();
        self.shutter.integrate.next = !self.mode.stepped.val();
        self.shutter.interleave.next = self.mode.interleave.val();
        self.shutter.want.next = self.frame.want.val();
        self.shutter.abort.next = self.aborting.q.val();
        comment!("Rows that have been sampled are output first.");
        self.aborting.d.next =
            self.frame.abort.val() & !self.pipeline.pulsed.read.val() & !self.scan.outputting.val();
        self.shutter.unpaced.next = self.frame.abort.val()
            | self.frame.hold.val()
            | !self.frame.running.val()
            | self.field.edge_trigger.val();
        self.shutter.may_scrub.next = !self.frame.hold.val();
        self.shutter.scrub_at_once.next = self.field.global_scrub.val();
        self.shutter.boundary.next = self.slot.boundary.val();
        self.shutter.between_transfers.next = self.slot.between_transfers.val();

        self.lookup.first_row.next = self.field.first_row.val();
        self.lookup.last_row.next = self.field.last_row.val();
        self.lookup.use_table.next = self.field.use_table.val();
        self.lookup.spare_slots.next = self.field.spare_slots.val();
        self.lookup.overlapped.next = self.mode.overlapped.val();
        if self.reading.val() {
            self.lookup.position.next = self.shutter.slot.read_row.val();
        } else {
            self.lookup.position.next = self.shutter.slot.clear_row.val();
        }
        comment!("When interleaved, the clear sweep has the second part of each slot.");
        self.lookup.in_frame.next = self.reading.val()
            | (self.clearing.val() & (self.slot.only_clears.val() | !self.mode.interleave.val()));
        self.lookup.reading.next = self.reading.val();
        self.lookup.scrubbing.next = self.shutter.slot.scrubbing.val();
        self.lookup.taken.next = self.slot.fetched.val();

        self.pipeline.overlapped.next = self.mode.overlapped.val();
        self.pipeline.global_shutter.next = self.mode.global_shutter.val();
        self.pipeline.reading.next = self.reading.val();
        self.pipeline.is_entry.next = self.lookup.is_entry.val();
        self.pipeline.is_first.next = self.lookup.is_first.val();
        self.pipeline.is_last.next = self.lookup.is_last.val();
        self.pipeline.is_spare.next = self.lookup.is_spare.val();
        self.pipeline.rows.next = self.lookup.rows.val();
        self.pipeline.has_left.next = self.lookup.has_left.val();
        self.pipeline.has_right.next = self.lookup.has_right.val();
        self.pipeline.advance.next = self.slot.fetched.val();
        self.pipeline.stopping.next = self.stopped.q.val();
        self.stopped.d.next = self.slot.boundary.val() & !self.shutter.start_row.val();
        self.pipeline.abort.next = self.frame.abort.val();
        self.pipeline.busy.next = self.shutter.busy.val();
        self.field.window_limited.next = self.pipeline.skipping.val();

        self.slot.t1.next = self.field.t1.val();
        self.slot.t2.next = self.field.t2.val();
        self.slot.t3.next = self.field.t3.val();
        self.slot.t_shr.next = self.field.t_shr.val();
        self.slot.t4.next = self.field.t4.val();
        self.slot.t_tra.next = self.field.t_tra.val();
        self.slot.t5.next = self.field.t5.val();
        self.slot.t_shs.next = self.field.t_shs.val();
        self.slot.t_rst_global.next = self.field.t_rst_global.val();
        self.slot.t_enable.next = self.field.t_enable.val();
        self.slot.slot_time.next = self.field.slot_time.val();
        self.slot.simple.next = self.mode.simple.val();
        self.slot.overlapped.next = self.mode.overlapped.val();
        self.slot.interleave.next = self.mode.interleave.val();
        self.slot.start_row.next = self.shutter.start_row.val();
        self.slot.start_scrub.next = self.shutter.start_scrub.val();
        self.slot.hold.next = self.frame.hold.val();
        self.slot.scrubbing.next = self.shutter.slot.scrubbing.val();
        self.slot.whole.next = self.whole.q.val();
        self.slot.port_ready.next = self.row_port.ready.val();
        self.slot.port_rising.next = self.row_port.rising.val();
        self.slot.scan_opened.next = self.scan.opened.val();
        self.slot.scan_done.next = self.scan.done.val();
        self.slot.adc_draining.next = self.scan.flushing.val() & self.adc.busy.val();

        self.row_port.period.next = self.field.t_row_clk.val();
        self.row_port.start.next = self.slot.port_start.val();
        self.row_port.word.next = self.lookup.addresses.val();
        self.row_port.with_load.next = self.slot.port_with_load.val();
        self.row_port.brief.next = self.slot.port_brief.val();

        comment!("Each sweep restarts the columns, so they need no reset.");
        self.columns.clock.next.rst = false;
        self.columns.first_column.next = self.field.first_column.val();
        self.columns.last_column.next = self.field.last_column.val();
        self.columns.from_table.next = self.lookup.from_table.val();
        self.columns.restart.next = self.slot.fetched.val() & self.lookup.is_first.val();
        self.columns.take.next = self.scan.take_word.val();

        self.scan.t6.next = self.field.t6.val();
        self.scan.t_data.next = self.field.t_data.val();
        self.scan.t_col_clk.next = self.field.t_col_clk.val();
        self.scan.simple.next = self.mode.simple.val();
        self.scan.boundary.next = self.slot.boundary.val();
        self.scan.start.next = self.slot.boundary.val() & self.shutter.start_row.val();
        self.scan.rows.next = self.pipeline.pulsed.rows.val();
        self.scan.scanned.next = self.pipeline.pulsed.scanned.val() & !self.stopped.q.val();
        self.scan.read.next = self.pipeline.pulsed.read.val();
        self.scan.word.next = self.columns.word.val();
        self.scan.word_selects.next = self.columns.selects.val();

        Phase::join(&mut self.slot.phase, &mut self.pins.phase);
        self.pins.park.next = self.frame.park.val();
        self.pins.global_shutter.next = self.mode.global_shutter.val();
        self.pins.stepped.next = self.mode.stepped.val();
        self.pins.direct_clear.next = self.field.direct_clear.val();
        self.pins.reading.next = self.shutter.slot.reading.val();
        self.pins.clearing.next = self.clearing.val();
        self.pins.whole.next = self.whole.q.val();
        self.pins.read.next = self.pipeline.pulsed.read.val();
        self.pins.cleared.next = self.pipeline.pulsed.cleared.val();
        if self.slot.only_clears.val() {
            self.pins.has_left.next = self.lookup.has_left.val();
            self.pins.has_right.next = self.lookup.has_right.val();
        } else {
            self.pins.has_left.next = self.pipeline.pulsed.left.val();
            self.pins.has_right.next = self.pipeline.pulsed.right.val();
        }
        self.pins.bank.next = self.scan.bank.val();
        self.chip_enable.next = self.pins.chip_enable.val();
        self.chip_rst.next = self.pins.chip_rst.val();
        self.pix_sel_l.next = self.pins.pix_sel_l.val();
        self.pix_sel_r.next = self.pins.pix_sel_r.val();
        self.pix_rst_l.next = self.pins.pix_rst_l.val();
        self.pix_rst_r.next = self.pins.pix_rst_r.val();
        self.pix_tra_l.next = self.pins.pix_tra_l.val();
        self.pix_tra_r.next = self.pins.pix_tra_r.val();
        self.pix_shr.next = self.pins.pix_shr.val();
        self.pix_shs.next = self.pins.pix_shs.val();
        self.pix_rst_global.next = self.pins.pix_rst_global.val();
        self.pix_glb_shutter.next = self.pins.pix_glb_shutter.val();
        self.pix_load_buf.next = self.pins.pix_load_buf.val();
        self.vrefr_sel.next = self.pins.vrefr_sel.val();

        self.address_pins.clock.next.rst = self.clock.val().rst | self.frame.park.val();
        self.address_pins.row_clock.next = self.row_port.serial_clock.val();
        self.address_pins.row_load.next = self.row_port.load.val();
        self.address_pins.row_bits.next = self.row_port.shifted.val();
        self.address_pins.column_clock.next = self.scan.serial_clock.val();
        self.address_pins.column_load.next = self.scan.load.val();
        self.address_pins.column_bits.next = self.scan.shifted.val();
        self.row_clk_l.next = self.address_pins.row_clk_l.val();
        self.row_ser_in_l.next = self.address_pins.row_ser_in_l.val();
        self.row_load_l.next = self.address_pins.row_load_l.val();
        self.row_clk_r.next = self.address_pins.row_clk_r.val();
        self.row_ser_in_r.next = self.address_pins.row_ser_in_r.val();
        self.row_load_r.next = self.address_pins.row_load_r.val();
        self.col_clk.next = self.address_pins.col_clk.val();
        self.col_ser_in.next = self.address_pins.col_ser_in.val();
        self.col_load.next = self.address_pins.col_load.val();

        self.flags.first_row.next =
            self.shutter.slot.opens_frame.val() | self.pipeline.opening.val();
        self.flags.row_opening.next =
            self.shutter.slot.opens_frame.val() & self.reading.val() & self.slot.phase.fetch.val();
        self.flags.exposed.next = self.shutter.slot.exposed.val();
        self.flags.after_read.next =
            self.slot.phase.t5.val() & (self.whole.q.val() | self.pipeline.pulsed.first.val());
        if self.mode.global_shutter.val() {
            self.flags.last_clear.next = self.clearing.val();
            self.flags.after_clear.next = self.slot.phase.rest.val();
        } else if self.mode.interleave.val() {
            self.flags.last_clear.next =
                self.clearing.val() & self.shutter.slot.exposed.val() & self.lookup.is_last.val();
            self.flags.after_clear.next = self.slot.phase.clear_t2.val();
        } else {
            self.flags.last_clear.next = self.clearing.val()
                & self.shutter.slot.exposed.val()
                & self.pipeline.pulsed.last.val();
            self.flags.after_clear.next = self.slot.phase.t5.val();
        }
        self.frame_start.next = self.flags.frame_start.val();
        self.exposing.next = self.flags.exposing.val();

        self.adc.pixel_time.next = self.field.t_data.val();
        self.adc.sample_point.next = self.field.adc_sample_point.val();
        self.adc.data_delay.next = self.field.adc_data_delay.val();
        self.adc.latency.next = self.field.adc_latency.val();
        self.adc.live.next = true;
        self.adc.pixel.next = self.scan.pixel.val();
        self.adc.last_pixel.next = self.scan.flushing.val();
        self.adc_convert.next = self.adc.convert.val();

        self.capture.adc_data.next = self.adc_data.val();
        self.capture.tag.next = self.scan.tag.val();
        self.capture.tag_rows.next = self.scan.tag_rows.val();
        self.capture.tag_columns.next = self.scan.tag_columns.val();
        self.capture.tag_last.next = self.scan.tag_last.val();
        self.capture.take.next = self.adc.take.val();
        self.capture.take_last.next = self.adc.take_last.val();
        Beat::link(&mut self.beat, &mut self.capture.beat);
    }
}
