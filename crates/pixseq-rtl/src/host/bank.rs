//! One description of some registers, made into both hardware and data.

use crate::hdl::{Bits, Constant, ToBits};

/// Describes a bank of registers. It defines:
///
/// - `Bank`, the hardware, between the register bus and a bundle with a signal for each field;
/// - `Fields` and `BankFields`, the two ends of that bundle;
/// - `registers(values)`, the same registers as data;
/// - with a `shadowed` section, `Constants`, which drives the bundle when there is no bus.
///
/// A queue's word is on the bundle for the tick in which its strobe is high. With queues, the
/// bundle also tells when a commit is applied.
///
/// `limits` describes a register of flags, each of which lasts until the next commit. A setting
/// under `floors` is raised to that many ticks as it is committed. The readout keeps the limits that
/// are `reported`, and raises the field of that name in any tick in which one acts.
///
/// `values` gives each field's reset value by name.
macro_rules! bank {
    (
        $(#[doc = $doc:tt])+
        bank as $module:tt;
        read {
            $($read_at:tt $read:ident { $($read_lsb:tt $reading:ident: $read_type:ty = $read_about:expr;)+ })*
        }
        pulse {
            $($pulse_at:tt $pulse:ident { $($pulse_bit:tt $command:ident = $pulse_about:expr;)+ })*
        }
        live {
            $($live_at:tt $live:ident { $($live_bit:tt $switch:ident = $live_about:expr;)+ })*
        }
        $(shadowed until $apply:ident {
            $($at:tt $setting:ident: $type:ty = $about:expr;)+
        }
        wide {
            $($low_at:tt $high_at:tt $wide:ident: $wide_type:ty = $wide_about:expr;)*
        }
        limits at $limits_at:tt for $plan:ident {
            floors { $($floor_bit:tt $floor:ident $floored:ident: $floor_type:ty = $least:expr;)+ }
            reported { $($report_bit:tt $report:ident = $report_about:expr;)* }
        }
        $(queues with $applied:ident {
            $($queue_at:tt $queue:ident $pushed:ident: $queue_type:ty = $queue_about:expr;)+
        })?)?
    ) => {
        bundle! {
            /// The registers' fields, as the bank sees them.
            BankFields -> Fields;
            forward {
                $($($command: Bit,)+)*
                $($($switch: Bit,)+)*
                $($($setting: $type,)+ $($wide: $wide_type,)* $($applied: Bit, $($queue: $queue_type, $pushed: Bit,)+)?)?
            }
            back { $($($reading: $read_type,)+)* $($($report: Bit,)*)? }
        }

        $(
            #[derive(LogicBlock)]
            struct Settings {
                $($setting: Reg<$type>,)+
                $($wide: Reg<$wide_type>,)*
            }

            impl Logic for Settings {
                fn update(&mut self) {}
            }

            #[derive(LogicBlock)]
            struct Floors {
                $($floored: $crate::host::floor::Floor<{ <$floor_type>::BITS }>,)+
            }

            impl Logic for Floors {
                fn update(&mut self) {}
            }

            impl Settings {
                fn new(values: &dyn Fn(&str) -> u64) -> Self {
                    Self {
                        $($setting: Reg::new($crate::host::bank::value_of(values, stringify!($setting))),)+
                        $($wide: Reg::new($crate::host::bank::value_of(values, stringify!($wide))),)*
                    }
                }
            }
        )?

        /// For each word: the bus is at its address.
        #[derive(LogicBlock, Default)]
        struct Selects {
            $($read: Reg<Bit>,)*
            $($pulse: Reg<Bit>,)*
            $($live: Reg<Bit>,)*
            $($($setting: Reg<Bit>,)+ $($wide: [Reg<Bit>; 2],)* limits: Reg<Bit>, $($($queue: Reg<Bit>,)+)?)?
        }

        impl Logic for Selects {
            fn update(&mut self) {}
        }

        design_block! {
            $(#[doc = $doc])+
            ///
            /// A tick after the address, at_* says which word it is. The net named after a register
            /// then holds it if it is that word, and 0 if not. The answer follows a tick later.
            pub(crate) struct Bank(values: &dyn Fn(&str) -> u64 $(, $plan: &pixseq_plan::Plan)?) as $module {
                pub clock: Signal<In, Domain>,
                pub bus: $crate::host::axi::BankBus,
                pub field: BankFields,
                at: Selects,
                word: Reg<Bits<32>>,
                mapped: Reg<Bit>,
                $($($command: Reg<Bit>,)+)*
                $($($switch: Reg<Bit> = Reg::new(values(stringify!($switch)) != 0),)+)*
                $($read: Signal<Local, Bits<32>>,)*
                $($live: Signal<Local, Bits<32>>,)*
                $(
                    /// Makes every shadowed value active.
                    pub $apply: Signal<In, Bit>,
                    /// A shadowed value is being written.
                    pub touched: Signal<Out, Bit>,
                    /// Some flag of the register limits is set.
                    pub limited: Signal<Out, Bit>,
                    floor: Floors = Floors { $($floored: $crate::host::floor::Floor::new($least),)+ },
                    $($report: Reg<Bit>,)*
                    flags: Signal<Local, Bits<32>>,
                    limits: Signal<Local, Bits<32>>,
                    shadowed: Reg<Bit>,
                    shadow: Settings = Settings::new(values),
                    active: Settings = Settings::new(values),
                    $($setting: Signal<Local, Bits<32>>,)+
                    $($wide: [Signal<Local, Bits<32>>; 2],)*
                )?
            }
        }

        impl Logic for Bank {
            #[hdl_gen]
            fn update(&mut self) {
                dff_setup!(self, clock, word, mapped);
                $(
                    self.at.$read.clock.next = self.clock.val();
                    self.at.$read.d.next = self.bus.address.val() == $read_at;
                    self.$read.next = 0.into();
                    if self.at.$read.q.val() {
                        self.$read.next = $((bit_cast::<32, { <$read_type>::BITS }>(self.field.$reading.val().into()) << $read_lsb))|+;
                    }
                )*
                $(
                    self.at.$pulse.clock.next = self.clock.val();
                    self.at.$pulse.d.next = self.bus.address.val() == $pulse_at;
                    $(
                        dff_setup!(self, clock, $command);
                        self.$command.d.next = self.bus.write.val() & self.at.$pulse.q.val() & self.bus.data.val().get_bit($pulse_bit);
                        self.field.$command.next = self.$command.q.val();
                    )+
                )*
                $(
                    self.at.$live.clock.next = self.clock.val();
                    self.at.$live.d.next = self.bus.address.val() == $live_at;
                    $(
                        dff_setup!(self, clock, $switch);
                        if self.bus.write.val() & self.at.$live.q.val() {
                            self.$switch.d.next = self.bus.data.val().get_bit($live_bit);
                        }
                        self.field.$switch.next = self.$switch.q.val();
                    )+
                    self.$live.next = 0.into();
                    if self.at.$live.q.val() {
                        self.$live.next = $((bit_cast::<32, 1>(self.$switch.q.val().into()) << $live_bit))|+;
                    }
                )*
                $(
                    $(
                        self.at.$setting.clock.next = self.clock.val();
                        self.shadow.$setting.clock.next = self.clock.val();
                        self.active.$setting.clock.next = self.clock.val();
                        self.at.$setting.d.next = self.bus.address.val() == $at;
                        self.shadow.$setting.d.next = self.shadow.$setting.q.val();
                        if self.bus.write.val() & self.at.$setting.q.val() {
                            self.shadow.$setting.d.next = self.bus.data.val().get_bits::<{ <$type>::BITS }>(0).into();
                        }
                        self.$setting.next = 0.into();
                        if self.at.$setting.q.val() {
                            self.$setting.next = bit_cast::<32, { <$type>::BITS }>(self.shadow.$setting.q.val().into());
                        }
                        self.active.$setting.d.next = self.active.$setting.q.val();
                        self.field.$setting.next = self.active.$setting.q.val();
                    )+
                    $(
                        self.at.$wide[0].clock.next = self.clock.val();
                        self.at.$wide[1].clock.next = self.clock.val();
                        self.shadow.$wide.clock.next = self.clock.val();
                        self.active.$wide.clock.next = self.clock.val();
                        self.at.$wide[0].d.next = self.bus.address.val() == $low_at;
                        self.at.$wide[1].d.next = self.bus.address.val() == $high_at;
                        self.shadow.$wide.d.next = self.shadow.$wide.q.val();
                        if self.bus.write.val() & self.at.$wide[0].q.val() {
                            self.shadow.$wide.d.next = ((self.shadow.$wide.q.val() >> 32) << 32)
                                | bit_cast::<{ <$wide_type>::BITS }, 32>(self.bus.data.val());
                        } else if self.bus.write.val() & self.at.$wide[1].q.val() {
                            self.shadow.$wide.d.next = (bit_cast::<{ <$wide_type>::BITS }, 32>(self.bus.data.val()) << 32)
                                | bit_cast::<{ <$wide_type>::BITS }, 32>(self.shadow.$wide.q.val().get_bits::<32>(0));
                        }
                        self.$wide[0].next = 0.into();
                        if self.at.$wide[0].q.val() {
                            self.$wide[0].next = self.shadow.$wide.q.val().get_bits::<32>(0);
                        }
                        self.$wide[1].next = 0.into();
                        if self.at.$wide[1].q.val() {
                            self.$wide[1].next = bit_cast::<32, { <$wide_type>::BITS - 32 }>(
                                self.shadow.$wide.q.val().get_bits::<{ <$wide_type>::BITS - 32 }>(32),
                            );
                        }
                        self.active.$wide.d.next = self.active.$wide.q.val();
                        self.field.$wide.next = self.active.$wide.q.val();
                    )*
                    dff_setup!(self, clock, shadowed);
                    self.shadowed.d.next = $(self.at.$setting.q.val())|+ $(| self.at.$wide[0].q.val() | self.at.$wide[1].q.val())*;
                    self.touched.next = self.bus.write.val() & self.shadowed.q.val();
                    $(
                        self.field.$applied.next = self.$apply.val();
                        $(
                            self.at.$queue.clock.next = self.clock.val();
                            self.at.$queue.d.next = self.bus.address.val() == $queue_at;
                            self.field.$queue.next = self.bus.data.val().get_bits::<{ <$queue_type>::BITS }>(0);
                            self.field.$pushed.next = self.bus.write.val() & self.at.$queue.q.val();
                        )+
                    )?
                    $(
                        self.floor.$floored.clock.next = self.clock.val();
                        self.floor.$floored.written.next = self.shadow.$floored.q.val();
                        self.floor.$floored.apply.next = self.$apply.val();
                    )+
                    $(
                        self.$report.clock.next = self.clock.val();
                        self.$report.d.next = !self.$apply.val() & (self.$report.q.val() | self.field.$report.val());
                    )*
                    self.flags.next = $((bit_cast::<32, 1>(self.floor.$floored.limited.val().into()) << $floor_bit))|+
                        $(| (bit_cast::<32, 1>(self.$report.q.val().into()) << $report_bit))*;
                    self.limited.next = self.flags.val().any();
                    self.at.limits.clock.next = self.clock.val();
                    self.at.limits.d.next = self.bus.address.val() == $limits_at;
                    self.limits.next = 0.into();
                    if self.at.limits.q.val() {
                        self.limits.next = self.flags.val();
                    }
                    if self.$apply.val() {
                        $(self.active.$setting.d.next = self.shadow.$setting.q.val();)+
                        $(self.active.$wide.d.next = self.shadow.$wide.q.val();)*
                        $(self.active.$floored.d.next = self.floor.$floored.allowed.val();)+
                    }
                )?
                self.word.d.next = $(self.$read.val() |)* $(self.$live.val() |)*
                    $($(self.$setting.val() |)+ $(self.$wide[0].val() | self.$wide[1].val() |)* self.limits.val() |)? 0;
                self.mapped.d.next = $(self.at.$read.q.val() |)* $(self.at.$pulse.q.val() |)* $(self.at.$live.q.val() |)*
                    $($(self.at.$setting.q.val() |)+ $(self.at.$wide[0].q.val() | self.at.$wide[1].q.val() |)*
                    self.at.limits.q.val() | $($(self.at.$queue.q.val() |)+)?)? false;
                self.bus.word.next = self.word.q.val();
                self.bus.mapped.next = self.mapped.q.val();
            }
        }

        /// The bank's registers as data.
        pub(crate) fn registers(values: &dyn Fn(&str) -> u64 $(, $plan: &pixseq_plan::Plan)?) -> Vec<$crate::Register> {
            use $crate::{Access, Field, Register};
            let field = |name, lsb, bits, about: String| Field { name, lsb, bits, reset: values(name), about };
            let register = |name, address, access, fields| Register { name, address, access, fields };
            $(
                $(const { assert!($high_at == $low_at + 4, "a wide setting's words are neighbours") };)*
                let setting = |name, address, bits, about| register(name, address, Access::Shadowed, vec![field(name, 0, bits, about)]);
            )?
            vec![
                $(register(stringify!($read), $read_at, Access::Read, vec![
                    $(field(stringify!($reading), $read_lsb, <$read_type>::BITS, $read_about.into()),)+
                ]),)*
                $(register(stringify!($pulse), $pulse_at, Access::Pulse, vec![
                    $(field(stringify!($command), $pulse_bit, 1, $pulse_about.into()),)+
                ]),)*
                $(register(stringify!($live), $live_at, Access::Live, vec![
                    $(field(stringify!($switch), $live_bit, 1, $live_about.into()),)+
                ]),)*
                $(
                    $(setting(stringify!($setting), $at, <$type>::BITS, $about.into()),)+
                    $(setting(stringify!($wide), $low_at, <$wide_type>::BITS, $wide_about.into()),)*
                    register("limits", $limits_at, Access::Read, vec![
                        $(field(stringify!($floor), $floor_bit, 1, format!("{} was below {}, and is held there", stringify!($floored), $least)),)+
                        $(field(stringify!($report), $report_bit, 1, $report_about.into()),)*
                    ]),
                    $($(register(stringify!($queue), $queue_at, Access::Queue, vec![
                        field(stringify!($queue), 0, <$queue_type>::BITS, $queue_about.into()),
                    ]),)+)?
                )?
            ]
        }

        $crate::host::bank::bank!(@constants [$($($command)+)* $($($switch)+)*] $([$($setting: $type,)+ $($wide: $wide_type,)*] [$($applied $($pushed)+)?] [$($($queue)+)?])?);
    };

    (@constants $commands:tt) => {};
    (@constants [$($command:ident)*] [$($setting:ident: $type:ty,)+] [$($strobe:ident)*] [$($queue:ident)*]) => {
        design_block! {
            /// The settings, fixed when the design was generated.
            pub(crate) struct Constants(values: &dyn Fn(&str) -> u64) as "settings" {
                pub field: BankFields,
                $($setting: Constant<$type> = Constant::new($crate::host::bank::value_of(values, stringify!($setting))),)+
            }
        }

        impl Logic for Constants {
            #[hdl_gen]
            fn update(&mut self) {
                $(self.field.$command.next = false;)*
                $(self.field.$strobe.next = false;)*
                $(self.field.$queue.next = 0.into();)*
                $(self.field.$setting.next = self.$setting.val();)+
            }
        }
    };
}

pub(crate) use bank;

/// The reset value of the field `name`.
///
/// # Panics
/// If it does not fit, which the planner is there to prevent.
pub(crate) fn value_of<T: pixseq_netlist::PinValue>(values: &dyn Fn(&str) -> u64, name: &str) -> T {
    let number = u128::from(values(name));
    let value = T::from_number(number);
    assert_eq!(value.to_number(), number, "{name} does not fit its register");
    value
}

/// Describes a register that holds the datasheet interval `key`.
pub(crate) fn interval(sensor: &pixseq_spec::Facts, key: &str) -> String {
    let interval = sensor.intervals.iter().find(|interval| interval.key == key);
    let interval = interval.unwrap_or_else(|| panic!("{key} is not an interval"));
    match interval.floor {
        pixseq_spec::Floor::Minimum(least) => {
            format!("{}, in ticks; the minimum is {least}", interval.about)
        }
        _ => format!("{}, in ticks", interval.about),
    }
}

/// Describes a register that holds the position of one of `words`.
pub(crate) fn codes(words: impl IntoIterator<Item = &'static str>) -> String {
    let codes = words.into_iter().enumerate().map(|(code, word)| format!("{code}: {word}"));
    codes.collect::<Vec<_>>().join(", ")
}

/// The value that stands for `word` in such a register.
pub(crate) fn code<const N: usize>(
    words: impl IntoIterator<Item = &'static str>,
    word: &str,
) -> Constant<Bits<N>> {
    let position = words.into_iter().position(|known| known == word);
    Constant::new(position.unwrap_or_else(|| panic!("{word} has no code")).to_bits())
}
