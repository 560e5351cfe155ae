//! The AD9826's three clocks.

use anyhow::Result;
use pixseq_plan::Adc;
use pixseq_rtl::blocks::{FrameOrders, FrameReport, timer_up_to};
use pixseq_rtl::hdl::*;
use pixseq_rtl::{Conversions, Marks, planned};

use super::clamp::Clamp;
use crate::rtl::delay_line::DEPTH_BITS;
use crate::rtl::delivery::Delivery;
use crate::rtl::grid::Grid;
use crate::rtl::pulse::{Pulse, PulseTimes};
use crate::rtl::{Settings, TIME};

/// What the plan gives the clocks.
pub(super) struct Planned {
    settings: Settings,
    channels: u64,
    cycle: u64,
    latency: u64,
    clk: PulseTimes,
    video: PulseTimes,
    clamp: Option<PulseTimes>,
}

impl Planned {
    pub fn of(plan: &Plan, channels: usize, is_cds: bool) -> Result<Self> {
        Ok(Self {
            settings: planned(plan)?,
            channels: channels as u64,
            cycle: plan.setting("adc_cycle")?,
            latency: plan.setting("adc_latency")?,
            clk: PulseTimes::planned(plan, "adc_clk")?,
            video: PulseTimes::planned(plan, "adc_cdsclk2")?,
            clamp: is_cds.then(|| PulseTimes::planned(plan, "adc_cdsclk1")).transpose()?,
        })
    }
}

design_block! {
    /// Runs ADCCLK with one cycle for each channel in a pixel time, and pulses CDSCLK2 in the first.
    /// Each byte is taken at the edge of ADCCLK that replaces it.
    pub(super) struct Clocks(plan: &Plan, adc: &Adc, planned: &Planned) as "ad9826_clocks" {
        marks: Signal<In, Marks>,
        orders: Signal<In, FrameOrders>,
        report: Signal<In, FrameReport>,
        /// The chips' registers are being written.
        preparing: Signal<In, Bit>,
        settings: Signal<In, Settings>,
        settings_adc_latency: Signal<In, Bits<{ Adc::LATENCY_BITS }>>,
        settings_adc_cycle: Signal<In, Bits<TIME>>,
        settings_adc_clk: Signal<In, PulseTimes>,
        settings_adc_cdsclk1: Signal<In, PulseTimes>,
        settings_adc_cdsclk2: Signal<In, PulseTimes>,
        conversions: Signal<Out, Conversions>,
        status_adc_overrun: Signal<Out, Bit>,
        /// Only ADCCLK is running, so the settings may change.
        resting: Signal<Out, Bit>,
        shift: Signal<Out, Bit>,
        /// CDSCLK1 of every AD9826. It clamps the inputs, and its fall takes the reset level. In SHA
        /// mode it stays low.
        adc_cdsclk1: Signal<Out, Bit>,
        /// CDSCLK2 of every AD9826. Its fall takes the video level.
        adc_cdsclk2: Signal<Out, Bit>,
        /// ADCCLK of every AD9826. It runs for as long as there is power.
        adc_clk: Signal<Out, Bit>,
        /// The channels of a chip, less one.
        more_channels: Constant<Bits<2>> = Constant::new((planned.channels - 1).into()),
        grid: Grid = Grid::new(plan, &planned.settings, adc),
        cycle_timer: Timer<TIME> = timer_up_to(plan, planned.cycle).at_least_two(),
        /// The cycles of ADCCLK that are still to start before the next beat.
        cycles_left: Reg<Bits<2>>,
        adcclk: Pulse = Pulse::new(plan, planned.clk),
        video: Pulse = Pulse::new(plan, planned.video),
        /// Only correlated double sampling has this.
        clamp: Vec<Clamp> = planned.clamp.map(|times| Clamp::new(plan, adc, times)).into_iter().collect(),
        delivery: Delivery = Delivery::new(plan, &planned.settings, planned.latency + planned.channels - 1),
        /// CDSCLK1 and CDSCLK2 are left out, so that a change of settings cannot tear them from
        /// ADCCLK.
        paused: Reg<Bit> = Reg::new(true),
        at_rest: Reg<Bit> = Reg::new(true),
        restart: Signal<Local, Bit>,
        /// A cycle other than a pixel's first starts.
        further: Signal<Local, Bit>,
        clamp_free: Signal<Local, Bit>,
    }
}

ports!(Clocks {
    marks,
    orders,
    report,
    preparing,
    settings,
    settings_adc_latency,
    settings_adc_cycle,
    settings_adc_clk,
    settings_adc_cdsclk1,
    settings_adc_cdsclk2,
    conversions,
    status_adc_overrun,
    resting,
    shift,
    adc_cdsclk1,
    adc_cdsclk2,
    adc_clk,
});

impl Logic for Clocks {
    #[hdl_gen]
    fn update(&mut self) {
        self.grid.marks.next = self.marks.val();
        self.grid.settings.next = self.settings.val();

        comment!("When the grid moves, only the first cycle of that pixel time is left out.");
        comment!("While paused, cycles go on up to the beat, which may still have the old period.");
        self.restart.next = self.grid.beat.val() | self.grid.moved.val();
        self.further.next = self.cycle_timer.done.val()
            & self.more_channels.val().any()
            & (self.cycles_left.q.val().any() | self.paused.q.val())
            & !self.restart.val();
        if self.restart.val() {
            self.cycles_left.d.next = self.more_channels.val();
        } else if self.further.val() {
            self.cycles_left.d.next = self.cycles_left.q.val() >> 1;
        }
        self.cycle_timer.start.next =
            self.more_channels.val().any() & (self.restart.val() | self.further.val());
        self.cycle_timer.ticks.next = self.settings_adc_cycle.val();
        self.cycle_timer.pause.next = false;
        self.adcclk.times.next = self.settings_adc_clk.val();
        self.adcclk.start.next = self.grid.beat.val() | self.further.val();
        self.adc_clk.next = self.adcclk.pin.val();

        self.paused.d.next =
            self.preparing.val() | (self.orders.val().hold & self.report.val().quiet);
        self.video.times.next = self.settings_adc_cdsclk2.val();
        self.video.start.next =
            self.grid.beat.val() & self.adcclk.free.val() & !self.paused.q.val();
        self.adc_cdsclk2.next = self.video.pin.val();
        self.adc_cdsclk1.next = false;
        self.clamp_free.next = true;
        for clamp in 0..self.clamp.len() {
            self.clamp[clamp].marks.next = self.marks.val();
            self.clamp[clamp].times.next = self.settings_adc_cdsclk1.val();
            self.clamp[clamp].paused.next = self.paused.q.val();
            self.adc_cdsclk1.next = self.clamp[clamp].pin.val();
            self.clamp_free.next = self.clamp[clamp].free.val();
        }
        self.at_rest.d.next = self.paused.q.val() & self.video.free.val() & self.clamp_free.val();
        self.resting.next = self.at_rest.q.val() & self.paused.q.val();

        self.delivery.marks.next = self.marks.val();
        self.delivery.settings.next = self.settings.val();
        self.delivery.depth.next = bit_cast::<DEPTH_BITS, 4>(self.settings_adc_latency.val())
            + bit_cast::<DEPTH_BITS, 2>(self.more_channels.val());
        self.delivery.edges.next.sample = self.video.falling.val();
        self.delivery.edges.next.advance = self.adcclk.falling.val();
        self.delivery.edges.next.shift = self.adcclk.rising.val() | self.adcclk.falling.val();
        self.delivery.edges.next.word_ends = self.adcclk.rising.val();
        self.conversions.next = self.delivery.conversions.val();
        self.status_adc_overrun.next = self.delivery.overrun.val();
        self.shift.next = self.delivery.shift.val();
    }
}
