//! The two top levels that every sensor has.

use pixseq_plan::Plan;
use pixseq_spec::Seconds;

/// The reset value of each register field for `plan`, by name.
pub(crate) fn reset_values(plan: &Plan, sensor: [u8; 4]) -> impl Fn(&str) -> u64 {
    move |name| match name {
        "id" => u32::from_be_bytes(*b"PXSQ").into(),
        "sensor" => u32::from_be_bytes(sensor).into(),
        "map_version" => crate::RegisterMap::VERSION.into(),
        "clock_hz" => plan.clock.nearest(Seconds::us(1_000_000)).0,
        "enable" => 1,
        _ => plan.settings.get(name).copied().unwrap_or(0),
    }
}

/// Implements [`Hardware`](crate::Hardware) for `$hardware`, and defines `Beat` for its stream.
///
/// The caller has in scope a module `registers`, made by `bank!`; a template `SensorBench`; and a
/// block `Readout` with the ports `clock`, `frame`, `field`, `beat`, `frame_start` and `exposing`, and those listed here.
/// `dependent` is the bits of `tuser` that mark a frame which needs the one before it.
macro_rules! sequencer {
    (
        $hardware:ident, id $id:literal;
        stream { data: $data:expr, user: $user:expr $(, dependent: $dependent:expr)? }
        outputs $outputs:tt
        inputs $inputs:tt
    ) => {
        const DATA_BITS: usize = $data;
        const DEPENDENT_BITS: u32 = 0 $(| $dependent)?;
        type Beat = $crate::blocks::BeatSource<DATA_BITS, { DATA_BITS / 8 }, { $user }>;
        type Stream = $crate::blocks::AxiStream<DATA_BITS, { DATA_BITS / 8 }, { $user }>;
        type Output = $crate::blocks::StreamOutput<DATA_BITS, { DATA_BITS / 8 }, { $user }>;

        $crate::top::sequencer! {
            @top Axi, $outputs, $inputs, plan, values,
            host: $crate::host::AxiHost = $crate::host::AxiHost::new(plan, values),
            settings: registers::Bank = registers::Bank::new(values, plan),
            s_axi {
                awvalid awready awaddr awprot wvalid wready wdata wstrb bvalid bready bresp
                arvalid arready araddr arprot rvalid rready rdata rresp
            }
        }
        $crate::top::sequencer! {
            @top Fixed, $outputs, $inputs, plan, values,
            host: $crate::host::FixedHost = $crate::host::FixedHost::new(),
            settings: registers::Constants = registers::Constants::new(values),
        }

        impl $crate::Hardware for $hardware {
            type Axi = Axi;
            type Fixed = Fixed;

            fn axi(plan: &pixseq_plan::Plan) -> Axi {
                Axi::new(plan, &$crate::top::reset_values(plan, *$id))
            }

            fn fixed(plan: &pixseq_plan::Plan) -> Fixed {
                Fixed::new(plan, &$crate::top::reset_values(plan, *$id))
            }

            fn registers(plan: &pixseq_plan::Plan) -> $crate::RegisterMap {
                let values = $crate::top::reset_values(plan, *$id);
                let banks = [$crate::host::common_registers(&values), registers::registers(&values, plan)];
                $crate::RegisterMap::new(plan.sensor.caveat.clone(), banks.concat())
            }

            fn testbench(bench: &$crate::Testbench<'_>) -> String {
                SensorBench { bench }.to_string()
            }
        }
    };

    (
        @top $top:ident, { $($(#[doc = $output_doc:literal])* $output:ident: $output_type:ty,)+ },
        { $($(#[doc = $input_doc:literal])* $input:ident: $input_type:ty,)* }, $plan:ident, $values:ident,
        host: $host:ty = $new_host:expr,
        settings: $settings:ty = $new_settings:expr,
        $($s_axi:ident { $($axi_port:ident)+ })?
    ) => {
        design_block! {
            /// The sequencer. Every sensor pin comes straight from a flip-flop.
            pub struct $top($plan: &pixseq_plan::Plan, $values: &dyn Fn(&str) -> u64) as "top" {
                /// Synchronous, active high.
                clock: Signal<In, Domain>,
                /// Low holds the sensor's pins low; rising powers it up. This and the next three
                /// inputs may be asynchronous.
                power_good: Signal<In, Bit>,
                /// High takes frames.
                run: Signal<In, Bit>,
                /// Ends the frame at the next safe point.
                abort: Signal<In, Bit>,
                /// With an edge trigger, a rising edge while ready takes one frame.
                trigger: Signal<In, Bit>,
                ready: Signal<Out, Bit>,
                /// One tick as a frame's readout begins.
                frame_start: Signal<Out, Bit>,
                /// High while all rows collect light.
                exposing: Signal<Out, Bit>,
                /// The pixel stream has dropped a beat.
                overflow: Signal<Out, Bit>,
                $($(#[doc = $output_doc])* $output: Signal<Out, $output_type>,)+
                $($(#[doc = $input_doc])* $input: Signal<In, $input_type>,)*
                /// Pixels, as AXI4-Stream video.
                m_axis: Stream,
                $(
                    /// Registers, on AXI4-Lite.
                    $s_axi: $crate::host::axi::AxiLite,
                )?
                host: $host = $new_host,
                settings: $settings = $new_settings,
                control: $crate::blocks::FrameControl = $crate::blocks::FrameControl::new(),
                readout: Readout = Readout::new($plan),
                stream: Output = Output::new(DEPENDENT_BITS),
            }
        }

        impl Logic for $top {
            #[hdl_gen]
            fn update(&mut self) {
                clock!(self, clock, control, readout, stream);
                comment!("Without power, or after a shutdown, the readout is held in reset, and its pins with it.");
                self.readout.clock.next.rst = self.clock.val().rst | !self.control.powered.val();
                self.control.power_good.next = self.power_good.val();
                self.control.run.next = self.run.val();
                self.control.abort.next = self.abort.val();
                self.control.trigger.next = self.trigger.val();
                self.ready.next = self.control.ready.val();
                self.frame_start.next = self.readout.frame_start.val();
                self.exposing.next = self.readout.exposing.val();
                self.overflow.next = self.stream.overflow.val();
                $(self.$output.next = self.readout.$output.val();)+
                $(self.readout.$input.next = self.$input.val();)*
                self.stream.clear_overflow.next = self.host.clear_overflow.val();
                $crate::blocks::HostSide::join(&mut self.host.control, &mut self.control.host);
                $crate::blocks::FrameLink::join(&mut self.control.frame, &mut self.readout.frame);
                registers::BankFields::join(&mut self.settings.field, &mut self.readout.field);
                Beat::join(&mut self.readout.beat, &mut self.stream.beat);
                Stream::link(&mut self.m_axis, &mut self.stream.m_axis);
                $(
                    clock!(self, clock, host, settings);
                    $crate::host::axi::AxiLite::link(&mut self.$s_axi, &mut self.host.s_axi);
                    $crate::host::axi::Bus::join(&mut self.host.bus, &mut self.settings.bus);
                    self.settings.apply.next = self.host.apply.val();
                    self.host.touched.next = self.settings.touched.val();
                    self.host.limited.next = self.settings.limited.val();
                    self.host.overflow.next = self.stream.overflow.val();
                )?
            }
        }

        pixseq_netlist::ports!($top {
            power_good, run, abort, trigger, ready, frame_start, exposing, overflow,
            $($output,)+ $($input,)*
            m_axis.tvalid, m_axis.tready, m_axis.tdata, m_axis.tkeep, m_axis.tuser, m_axis.tlast,
            $($($s_axi.$axi_port,)+)?
        });
    };
}

pub(crate) use sequencer;
