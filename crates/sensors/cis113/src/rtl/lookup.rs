//! Finds the half rows that a position stands for.

use pixseq_rtl::hdl::*;

use super::registers::Settings;
use super::row_address::RowAddress;
use super::{PAIR_BITS, POSITION_BITS};
use crate::facts::ROWS;
use crate::plan::{Pipeline, ROW_BITS};

fn tail(pipeline: Pipeline) -> Constant<Bits<POSITION_BITS>> {
    Constant::new(pipeline.tail().to_bits())
}

record! {
    /// What a position stands for.
    pub(crate) struct Found {
        /// The position is an entry: a pair of half rows that the frame contains.
        is_entry: Bit,
        /// It is the frame's first entry.
        is_first: Bit,
        /// It is the frame's last entry.
        is_last: Bit,
        /// It is a spare slot, which clears rows that no region uses.
        is_spare: Bit,
        /// The row of each half, with the left half's in the low bits.
        rows: Bits<PAIR_BITS>,
        /// The left half's row is on the array.
        has_left: Bit,
        /// The right half's row is on the array.
        has_right: Bit,
    }
}

design_block! {
    /// Finds a position's rows in the window or in the table of regions. Their addresses follow the
    /// position by six cycles.
    pub(crate) struct Lookup() as "row_lookup" {
        pub settings: Signal<In, Settings>,
        /// The schedule is the overlapped one, whose sweeps have a longer tail.
        pub overlapped: Signal<In, Bit>,
        /// The number of the table's row words that are read.
        pub table_entries: Signal<In, Bits<POSITION_BITS>>,
        /// The number of all its row words. The rest are rows for spare slots to clear.
        pub table_length: Signal<In, Bits<POSITION_BITS>>,
        /// The address of a row word in the table.
        pub table_index: Signal<Out, Bits<POSITION_BITS>>,
        /// That word's rows, two cycles later.
        pub table_pair: Signal<In, Bits<PAIR_BITS>>,
        /// The rows come from the table, and not from the window.
        pub from_table: Signal<Out, Bit>,
        /// The last position of a sweep.
        pub last_position: Signal<Out, Bits<POSITION_BITS>>,
        /// The shutter's pointer.
        pub position: Signal<In, Bits<POSITION_BITS>>,
        /// The position belongs to a frame.
        pub in_frame: Signal<In, Bit>,
        /// The position belongs to a frame's read sweep.
        pub reading: Signal<In, Bit>,
        /// The slot is a scrub, so the position is simply a row number.
        pub scrubbing: Signal<In, Bit>,
        /// The result has been used, so the next spare slot moves on to other rows.
        pub taken: Signal<In, Bit>,
        pub found: Signal<Out, Found>,
        /// The two rows' addresses, with the left half's in the low bits.
        pub addresses: Signal<Out, Bits<PAIR_BITS>>,
        array_rows: Constant<Bits<POSITION_BITS>> = Constant::new(ROWS.to_bits()),
        tail: Constant<Bits<POSITION_BITS>> = tail(Pipeline::Pipelined),
        overlapped_tail: Constant<Bits<POSITION_BITS>> = tail(Pipeline::Overlapped),
        left: RowAddress = RowAddress::new(),
        right: RowAddress = RowAddress::new(),
        tabled: Reg<Bit>,
        has_spares: Reg<Bit>,
        /// The window's height, less one. The top bit is the sign.
        height: Reg<Bits<14>>,
        last_entry: Reg<Bits<POSITION_BITS>>,
        last_spare: Reg<Bits<POSITION_BITS>>,
        last_slot: Reg<Bits<POSITION_BITS>>,
        /// The address of the row word that the next spare slot clears.
        rotor: Reg<Bits<POSITION_BITS>>,
        spare_index: Reg<Bits<POSITION_BITS>>,
        rotor_is_low: Reg<Bit>,
        rotor_is_high: Reg<Bit>,
        /// Stage 1 of the pipeline.
        place: Reg<Bits<POSITION_BITS>>,
        row_before: Reg<Bits<POSITION_BITS>>,
        /// Stage 2.
        framed: Reg<Bit>,
        may_spare: Reg<Bit>,
        at_one: Reg<Bit>,
        at_last: Reg<Bit>,
        within_entries: Reg<Bit>,
        within_spares: Reg<Bit>,
        entry_index: Reg<Bits<POSITION_BITS>>,
        row: Reg<Bits<POSITION_BITS>>,
        /// Stage 3.
        entry: Reg<Bit>,
        first: Reg<Bit>,
        last: Reg<Bit>,
        spare: Reg<Bit>,
        row_exists: Reg<Bit>,
        /// Stage 4.
        listed: Reg<Bit>,
        in_window: Reg<Bit>,
        /// Stage 5.
        pair: Reg<Bits<PAIR_BITS>>,
        at_entry: Signal<Local, Bit>,
        at_spare: Signal<Local, Bit>,
    }
}

impl Logic for Lookup {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Where a sweep's entries, spare slots and tail end. These values follow the");
        comment!("settings before the sweep's first slot needs them.");
        self.tabled.d.next = self.settings.val().use_table & self.table_entries.val().any();
        self.has_spares.d.next =
            self.tabled.q.val() & (self.table_length.val() != self.table_entries.val());
        self.height.d.next = bit_cast::<14, ROW_BITS>(self.settings.val().last_row)
            - bit_cast::<14, ROW_BITS>(self.settings.val().first_row);
        if self.tabled.q.val() {
            self.last_entry.d.next = self.table_entries.val();
        } else if self.height.q.val().get_bit(13) {
            self.last_entry.d.next = 1.into();
        } else {
            self.last_entry.d.next = bit_cast::<POSITION_BITS, 14>(self.height.q.val()) + 1;
        }
        self.last_spare.d.next = self.last_entry.q.val();
        if self.has_spares.q.val() {
            self.last_spare.d.next = self.last_entry.q.val()
                + bit_cast::<POSITION_BITS, ROW_BITS>(self.settings.val().spare_slots);
        }
        if self.overlapped.val() {
            self.last_slot.d.next = self.last_spare.q.val() + self.overlapped_tail.val();
        } else {
            self.last_slot.d.next = self.last_spare.q.val() + self.tail.val();
        }

        self.rotor_is_low.d.next = self.rotor.q.val() < self.table_entries.val();
        self.rotor_is_high.d.next = self.rotor.q.val() >= self.table_length.val();
        if self.rotor_is_low.q.val() | self.rotor_is_high.q.val() {
            self.rotor.d.next = self.table_entries.val();
        } else if self.taken.val() & self.spare.q.val() {
            self.rotor.d.next = self.rotor.q.val() + 1;
        }

        self.place.d.next = self.position.val();
        self.row_before.d.next = 0.into();
        if !self.scrubbing.val() {
            self.row_before.d.next =
                bit_cast::<POSITION_BITS, ROW_BITS>(self.settings.val().first_row) - 1;
        }

        comment!("Classify the position, and find its rows.");
        self.framed.d.next = self.in_frame.val() & self.place.q.val().any();
        self.may_spare.d.next = self.reading.val();
        self.at_one.d.next = self.place.q.val() == 1;
        self.at_last.d.next = self.place.q.val() == self.last_entry.q.val();
        self.within_entries.d.next = self.last_entry.q.val() >= self.place.q.val();
        self.within_spares.d.next = self.last_spare.q.val() >= self.place.q.val();
        self.entry_index.d.next = self.place.q.val() - 1;
        self.row.d.next = self.row_before.q.val() + self.place.q.val();

        self.at_entry.next = self.framed.q.val() & self.within_entries.q.val();
        self.at_spare.next =
            self.may_spare.q.val() & !self.within_entries.q.val() & self.within_spares.q.val();
        self.entry.d.next = self.at_entry.val();
        self.first.d.next = self.at_entry.val() & self.at_one.q.val();
        self.last.d.next = self.at_entry.val() & self.at_last.q.val();
        self.spare.d.next = self.at_spare.val();
        comment!("The index stays inside the table at all times.");
        if self.rotor.q.val() < self.table_length.val() {
            self.spare_index.d.next = self.rotor.q.val();
        }
        self.table_index.next = self.spare_index.q.val();
        if self.at_entry.val() & self.tabled.q.val() {
            self.table_index.next = self.entry_index.q.val();
        }
        self.row_exists.d.next = self.row.q.val() < self.array_rows.val();

        self.listed.d.next = self.tabled.q.val() & (self.entry.q.val() | self.spare.q.val());
        self.in_window.d.next =
            self.row_exists.q.val() & (self.entry.q.val() | self.scrubbing.val());
        if self.listed.q.val() {
            self.pair.d.next = self.table_pair.val();
        } else if self.in_window.q.val() {
            self.pair.d.next = (bit_cast::<PAIR_BITS, POSITION_BITS>(self.row.q.val()) << 13)
                | bit_cast::<PAIR_BITS, POSITION_BITS>(self.row.q.val());
        } else {
            self.pair.d.next = 0x3ff_ffff.into();
        }
        self.left.row.next = self.pair.q.val().get_bits::<ROW_BITS>(0);
        self.right.row.next = self.pair.q.val().get_bits::<ROW_BITS>(13);

        self.from_table.next = self.tabled.q.val();
        self.last_position.next = self.last_slot.q.val();
        self.found.next.is_entry = self.entry.q.val();
        self.found.next.is_first = self.first.q.val();
        self.found.next.is_last = self.last.q.val();
        self.found.next.is_spare = self.spare.q.val();
        self.found.next.rows = self.pair.q.val();
        self.found.next.has_left = self.left.on_array.val();
        self.found.next.has_right = self.right.on_array.val();
        self.addresses.next = (bit_cast::<PAIR_BITS, ROW_BITS>(self.right.address.val()) << 13)
            | bit_cast::<PAIR_BITS, ROW_BITS>(self.left.address.val());
    }
}
