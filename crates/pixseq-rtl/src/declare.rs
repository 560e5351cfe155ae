//! Declaring a block.

/// Declares a rust-hdl block and its `new`. Write its `update` under `#[hdl_gen]`.
///
/// - The arguments after the block's name are those of `new`. A field is built from the expression
///   after its `=`, or else by default.
/// - The name after `as` is that of the Verilog module. The doc comments go into the Verilog too.
/// - The block gets an input `clock`. Each register, timer and child takes that clock and its reset,
///   and each register keeps its value, unless `update` assigns otherwise.
///
/// ```
/// use pixseq_rtl::hdl::*;
///
/// design_block! {
///     /// Counts pulses, and wraps.
///     pub struct PulseCounter(first: u8) as "pulse_counter" {
///         /// Each cycle with this high is one pulse.
///         pub pulse: Signal<In, Bit>,
///         /// The pulses so far, starting from `first`.
///         pub total: Signal<Out, Bits<8>>,
///         count: Reg<Bits<8>> = Reg::new(first.to_bits()),
///     }
/// }
///
/// impl Logic for PulseCounter {
///     #[hdl_gen]
///     fn update(&mut self) {
///         if self.pulse.val() {
///             self.count.d.next = self.count.q.val() + 1;
///         }
///         self.total.next = self.count.q.val();
///     }
/// }
///
/// let verilog = pixseq_netlist::lower(&PulseCounter::new(5)).unwrap().verilog("counter", "");
/// assert!(verilog.contains("if (pulse) count <= count + 8'd1;"));
/// ```
#[macro_export]
macro_rules! design_block {
    (
        $(#[doc = $doc:literal])+
        $vis:vis struct $name:ident $(<$(const $param:ident: usize),+>)? ($($arg:ident: $arg_type:ty),*) as $module:literal {
            $($(#[doc = $field_doc:literal])* $field_vis:vis $field:ident: $type:ty $(= $init:expr)?,)+
        }
    ) => {
        $(#[doc = $doc])+
        $vis struct $name $(<$(const $param: usize),+>)? {
            about: About,
            /// The clock and the synchronous reset.
            pub clock: Signal<In, Domain>,
            $($(#[doc = $field_doc])* $field_vis $field: $type,)+
        }

        impl $(<$(const $param: usize),+>)? $name $(<$($param),+>)? {
            /// The block as it powers on.
            #[cold]
            #[inline(never)]
            #[allow(clippy::new_without_default)]
            $vis fn new($($arg: $arg_type),*) -> Self {
                Self {
                    about: About::of_clocking_block(
                        $module,
                        &[$($doc),+],
                        &[$((stringify!($field), &[$($field_doc),*])),+],
                    ),
                    clock: default_field(),
                    $($field: $crate::design_block!(@or_default $($init)?),)+
                }
            }
        }

        impl $(<$(const $param: usize),+>)? Clocked for $name $(<$($param),+>)? {
            fn follow(&mut self, parent: Domain) {
                self.clock.next = parent;
            }
        }

        // This is what `#[derive(LogicBlock)]` writes, but for `follow` and `connect_all`.
        impl $(<$(const $param: usize),+>)? Block for $name $(<$($param),+>)? {
            // Only rust-hdl's check for undriven signals needs this, and the lowering has its own.
            fn connect_all(&mut self) {}

            #[inline(never)]
            fn update_all(&mut self) {
                let clock = self.clock.val();
                $(self.$field.follow(clock);)+
                self.update();
                self.clock.update_all();
                $(self.$field.update_all();)+
            }

            #[inline(never)]
            fn has_changed(&self) -> bool {
                self.clock.has_changed() $(|| self.$field.has_changed())+
            }

            #[inline(never)]
            fn accept(&self, name: &str, probe: &mut dyn Probe) {
                probe.visit_start_scope(name, self);
                self.about.accept("about", probe);
                self.clock.accept("clock", probe);
                $(self.$field.accept(stringify!($field), probe);)+
                probe.visit_end_scope(name, self);
            }
        }
    };
    (@or_default) => { default_field() };
    (@or_default $init:expr) => { $init };
}
