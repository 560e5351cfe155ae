//! Declaring a sequence of timed steps.

/// Declares a block that runs through a list of steps, with a flip-flop for each step and one
/// [`StepTimer`](crate::blocks::StepTimer).
///
/// - `steps` declares a record with a bit for each step. A reset leads to the first.
/// - `conditions` are the block's inputs, which the transitions can test.
/// - `transitions` act in every cycle in which the timer is done. `a & b & !c => d, e;` means: if
///   the sequence is in step `a`, with `b` high and `c` low, it goes to `d` and `e`. Write the
///   negated conditions last. A step ends unless a transition leads back to it.
/// - `lengths` names the settings that the timer counts. The timer has to know a length before its
///   step begins, so each lists the steps, with any conditions, that it comes `after`.
///
/// The block also has the timer's ports `start`, `proceed` and `done`, and the output `step`.
///
/// ```
/// use pixseq_rtl::hdl::*;
///
/// record! {
///     /// The lengths of a pulse and of the gap after it.
///     pub struct Settings {
///         t_high: Bits<8>,
///         t_gap: Bits<8>,
///     }
/// }
///
/// sequence! {
///     /// A pulse, and a gap before the next can start.
///     pub struct PulseSteps as "pulse_steps";
///     steps Step {
///         /// Waits for `fire`.
///         idle,
///         /// Lasts `t_high`.
///         high,
///         /// Lasts `t_gap`.
///         gap,
///     }
///     conditions {
///         /// A pulse is wanted. Also connect it to `start`, while the step is `idle`.
///         fire,
///     }
///     transitions {
///         idle & !fire => idle;
///         idle & fire => high;
///         high => gap;
///         gap => idle;
///     }
///     lengths Settings, 8 {
///         t_high after idle;
///         t_gap after high;
///     }
/// }
/// ```
#[macro_export]
macro_rules! sequence {
    (
        $(#[doc = $doc:literal])+
        $vis:vis struct $name:ident as $module:literal;
        steps $record:ident { $($(#[doc = $step_doc:literal])* $step:ident,)+ }
        conditions { $($(#[doc = $condition_doc:literal])* $condition:ident,)* }
        transitions {
            $($(#[doc = $note:tt])* $from:ident $(& $high:ident)* $(& !$low:ident)* => $($to:ident),+;)+
        }
        lengths $settings:ident, $bits:tt {
            $($length:ident after $($before:ident $(& $if_high:ident)* $(& !$if_low:ident)*),+;)+
        }
    ) => {
        record! {
            /// The step that a sequence is in, with one bit for each.
            $vis struct $record { $($(#[doc = $step_doc])* $step: Bit,)+ }
        }

        design_block! {
            $(#[doc = $doc])+
            ///
            /// Each step has a flip-flop, at_*. When the timer is done, every step ends, and the
            /// transitions below decide which steps come next.
            $vis struct $name(plan: &$crate::hdl::Plan, planned: &$settings) as $module {
                /// The lengths of the steps, in clock cycles.
                pub settings: Signal<In, $settings>,
                $($(#[doc = $condition_doc])* pub $condition: Signal<In, Bit>,)*
                /// With `done`: the next step lasts the first of the timer's lengths.
                pub start: Signal<In, Bit>,
                /// With `done`: the timer may begin any other length that is next.
                pub proceed: Signal<In, Bit>,
                /// The step has lasted its length, so the transitions act in this cycle.
                pub done: Signal<Out, Bit>,
                pub step: Signal<Out, $record>,
                at: Reg<$record> = Reg::new($crate::hdl::first_step()),
                timer: $crate::blocks::StepTimer<$bits, { [$(stringify!($length)),+].len() }> =
                    $crate::blocks::StepTimer::named(
                        plan,
                        [$((stringify!($length), planned.$length.to_u64())),+],
                    ),
            }
        }

        const _: () = {
            #[allow(non_camel_case_types)]
            enum Length { $($length,)+ }

            impl Logic for $name {
                #[hdl_gen]
                fn update(&mut self) {
                    self.done.next = self.timer.done.val();
                    if self.timer.done.val() {
                        $(self.at.d.next.$step = false;)+
                        $(
                            $(comment!($note);)*
                            if self.at.q.val().$from $(& self.$high.val())* $(& !self.$low.val())* {
                                $(self.at.d.next.$to = true;)+
                            }
                        )+
                    }
                    self.step.next = self.at.q.val();

                    // `#[hdl_gen]` takes only a number or a loop variable as an index.
                    $(for index in (Length::$length as usize)..(Length::$length as usize + 1) {
                        self.timer.length[index].next = bit_cast::<$bits, _>(self.settings.val().$length);
                        self.timer.is_next[index].next =
                            $((self.at.q.val().$before $(& self.$if_high.val())* $(& !self.$if_low.val())*))|+;
                    })+
                    self.timer.start.next = self.start.val();
                    self.timer.proceed.next = self.proceed.val();
                }
            }
        };
    };
}

/// The record of a sequence's steps, with only the first one set.
pub fn first_step<T: pixseq_netlist::Value>() -> T {
    let mut steps = T::default();
    steps.set_member(0, 1);
    steps
}
