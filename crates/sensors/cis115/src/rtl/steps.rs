//! The steps of a row, and their order (Figure 6, Table 4 and the power-up sequence).

use pixseq_rtl::hdl::*;

use super::registers::Settings;
use crate::plan::INTERVAL_BITS;

sequence! {
    /// The steps of a row. Each hands over to the next when one timer ends it, so no setting can
    /// make two pulses overlap or stop the sequence.
    pub(crate) struct RowSteps as "row_steps";
    steps Step {
        /// ENABLE is low.
        off,
        /// Between rows. It lasts at least t_enable after power-up, and t3 after a clear.
        rest,
        /// The row address settles, with RST high.
        t1,
        /// SEL is high, and RST still is.
        t2,
        /// RST has fallen.
        t3,
        /// SHR samples the reset level, for t_shr.
        shr,
        /// SHR has fallen.
        t4,
        /// TRA transfers the charge, for t_tra.
        tra,
        /// TRA has fallen.
        t5,
        /// SHS samples the signal level, for t_shs.
        shs,
        /// SHS has fallen.
        t6,
        /// SEL has fallen.
        t7,
        /// C_ADDR_EN is high, before the first column.
        t9,
        /// A held address settles, for t_start. This takes the place of the steps t1 to t9.
        settle,
        /// One column address, for t_data.
        column,
        /// High together with column, for the row's last column.
        last_column,
        /// High together with draining, while C_ADDR_EN outlasts the last column.
        t10,
        /// Waits until t8 has passed and the ADC has finished.
        draining,
        /// A clear: the row address settles, with RST high, for t1.
        clear_t1,
        /// TRA empties the photodiodes, for t_tra.
        clear_tra,
        /// RST outlasts TRA, for t2.
        clear_t2,
    }
    conditions {
        /// The settings are about to change, so the power-up must not begin.
        hold,
        /// t_enable or t_start has passed.
        waited,
        /// The shutter asks for a row of a frame.
        start_row,
        /// The shutter asks for a scrub.
        start_scrub,
        /// The host's temperature reading starts.
        start_reading,
        /// The mode only holds an address.
        held,
        /// A row has only one column address.
        one_column,
        /// The column in progress is not the row's last.
        more_columns,
        /// Exactly one column address follows the one in progress.
        one_left,
        /// The draining is over, and a clear follows.
        may_clear,
        /// The draining is over, and the row ends.
        may_end,
    }
    transitions {
        /// Power-up.
        off & hold => off;
        off & !hold => rest;
        rest & !waited => rest;

        /// From rest, start what is asked for.
        rest & waited & start_row & !held => t1;
        rest & waited & start_row & held => settle;
        rest & waited & start_scrub => clear_t1;
        rest & start_reading => settle;
        rest & !start_row & !start_scrub & !start_reading => rest;

        /// Sample the row.
        t1 => t2;
        t2 => t3;
        t3 => shr;
        shr => t4;
        t4 => tra;
        tra => t5;
        t5 => shs;
        shs => t6;
        t6 => t7;
        t7 => t9;

        /// Step through the columns.
        t9 => column;
        t9 & one_column => last_column;
        settle & !waited => settle;
        settle & waited => column;
        settle & waited & one_column => last_column;
        column & more_columns => column;
        column & more_columns & one_left => last_column;
        last_column => t10, draining;

        /// After the columns, clear a row or go straight on to what is asked for.
        draining & !may_clear & !may_end => draining;
        draining & may_clear => clear_t1;
        draining & may_end & start_row & !held => t1;
        draining & may_end & start_row & held => settle;
        draining & may_end & start_scrub => clear_t1;
        draining & may_end & !start_row & !start_scrub => rest;

        /// Clear a row.
        clear_t1 => clear_tra;
        clear_tra => clear_t2;
        clear_t2 => rest;
    }
    lengths Settings, INTERVAL_BITS {
        t1 after rest, draining;
        t2 after t1, clear_tra;
        t3 after t2, clear_t2;
        t_shr after t3;
        t4 after shr;
        t_tra after t4, clear_t1;
        t5 after tra;
        t_shs after t5;
        t6 after shs;
        t7 after t6;
        t9 after t7;
        t_data after t9, settle, column & more_columns;
        t10 after last_column;
    }
}
