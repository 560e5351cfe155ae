//! The steps of a slot, and their order (Figures 10, 12 and 14, and the power-up sequence).

use pixseq_rtl::hdl::*;

use super::registers::Settings;
use crate::plan::WAIT_BITS;

sequence! {
    /// The steps that address and sample a slot's rows. Each ends by itself and hands over to the
    /// next, so no setting can make two pulses overlap or stop the sequence.
    pub(crate) struct SlotSteps as "slot_steps";
    steps Step {
        /// CHIP_ENABLE is low.
        off,
        /// CHIP_ENABLE is high and CHIP_RST is still low, for t_enable.
        enable,
        /// No slot is wanted.
        idle,
        /// The slot's rows are looked up.
        fetch,
        /// The 13 clocks of their addresses.
        shift,
        /// Waits for the clock edge that loads those addresses.
        load,
        /// The addresses settle. It lasts t1, and until PIX_LOAD_BUF has toggled.
        t1,
        /// PIX_RST resets the sense nodes.
        t2,
        /// PIX_RST has fallen.
        t3,
        /// PIX_SHR samples the reset level, for t_shr.
        shr,
        /// PIX_SHR has fallen.
        t4,
        /// PIX_TRA transfers the charge, for t_tra.
        tra,
        /// PIX_TRA has fallen.
        t5,
        /// PIX_SHS samples the signal level, for t_shs.
        shs,
        /// PIX_RST_GLOBAL may empty every photodiode, for t_rst_global.
        drain,
        /// A clear empties the photodiodes, for t_tra.
        clear_tra,
        /// PIX_RST outlasts that, for t2.
        clear_t2,
        /// The gap after a clear, for t5.
        rest,
        /// High together with a slot's last step, and then until the next slot starts.
        closing,
    }
    conditions {
        /// The settings are about to change, so the power-up must not begin.
        hold,
        /// The slot acts on every row, and needs no address.
        whole,
        /// Each slot that reads a row also clears another.
        interleaved,
        /// The address was sent in the slot before.
        ahead,
        /// This part of the slot only clears.
        clear_next,
        /// The lookup is done, and the row port is ready.
        fetch_over,
        /// The addresses have been sent, and may be loaded.
        shift_over,
        /// The row port's clock is high from the next cycle.
        port_rising,
        /// PIX_LOAD_BUF has toggled by the next cycle, if it is going to.
        scan_opened,
        /// The slot is over.
        free,
        /// The slot is over, and another is wanted.
        starting,
    }
    transitions {
        /// Power-up.
        off & hold => off;
        off & !hold => enable, closing;

        /// Between slots.
        closing & starting => fetch;
        closing & !starting => closing;
        closing & free & !starting => idle;

        /// Address the rows.
        fetch & !fetch_over => fetch;
        fetch & fetch_over & whole => t1;
        fetch & fetch_over & ahead & !whole => load;
        fetch & fetch_over & !ahead & !whole => shift;
        shift & !shift_over => shift;
        shift & shift_over => load;
        load & !port_rising => load;
        load & port_rising => t1;
        t1 & !scan_opened => t1;
        t1 & scan_opened & !clear_next => t2;
        t1 & scan_opened & clear_next => clear_tra;

        /// Reset, sample and transfer. A slot that acts on every row skips the samples.
        t2 => t3;
        t3 & !whole => shr;
        t3 & whole => tra;
        shr => t4;
        t4 => tra;
        tra => t5;
        t5 & !whole => shs;
        t5 & !whole & !interleaved => closing;
        t5 & whole => drain;
        drain => rest, closing;

        /// An interleaved slot has a second part, which clears other rows.
        shs & interleaved => fetch;
        clear_tra => clear_t2;
        clear_t2 => rest, closing;
    }
    lengths Settings, WAIT_BITS {
        t1 after fetch, load;
        t2 after t1 & !clear_next, clear_tra;
        t3 after t2;
        t_shr after t3 & !whole;
        t4 after shr;
        t_tra after t1 & clear_next, t3 & whole, t4;
        t5 after tra, drain, clear_t2;
        t_shs after t5 & !whole;
        t_rst_global after t5 & whole;
        t_enable after off & !hold;
    }
}
