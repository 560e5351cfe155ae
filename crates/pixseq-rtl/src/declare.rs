//! Shorthands for declaring blocks and the bundles between them.

/// Declares a rust-hdl block and its `new`. A field is built from the expression after its `=`, or
/// else by default. The doc comments also go into the Verilog module, whose name follows `as`.
macro_rules! design_block {
    (
        $(#[doc = $doc:literal])+
        $vis:vis struct $name:ident $(<$(const $param:ident: usize),+>)? ($($arg:ident: $arg_type:ty),*) as $module:literal {
            $($(#[doc = $field_doc:literal])* $field_vis:vis $field:ident: $type:ty $(= $init:expr)?,)+
        }
    ) => {
        $(#[doc = $doc])+
        #[derive(LogicBlock)]
        $vis struct $name $(<$(const $param: usize),+>)? {
            about: About,
            $($(#[doc = $field_doc])* $field_vis $field: $type,)+
        }

        impl $(<$(const $param: usize),+>)? $name $(<$($param),+>)? {
            pub(crate) fn new($($arg: $arg_type),*) -> Self {
                Self {
                    about: About::new($module, &$crate::declare::prose(&[$($doc),+]))
                        $(.field(stringify!($field), &$crate::declare::prose(&[$($field_doc),*])))+,
                    $($field: $crate::declare::design_block!(@or_default $($init)?),)+
                }
            }
        }
    };
    (@or_default) => { Default::default() };
    (@or_default $init:expr) => { $init };
}

/// Declares both ends of a bundle. `forward` signals leave the first end and `back` signals enter
/// it; `First::join` connects the two.
macro_rules! bundle {
    (
        $(#[$doc:meta])*
        $first:ident -> $second:ident;
        forward { $($(#[$out_doc:meta])* $out:ident: $out_type:ty,)* }
        back { $($(#[$in_doc:meta])* $in:ident: $in_type:ty,)* }
    ) => {
        $(#[$doc])*
        #[derive(LogicInterface, Default)]
        pub(crate) struct $first {
            $($(#[$out_doc])* pub $out: Signal<Out, $out_type>,)*
            $($(#[$in_doc])* pub $in: Signal<In, $in_type>,)*
        }

        /// The other end of the bundle.
        #[derive(LogicInterface, Default)]
        pub(crate) struct $second {
            $(pub $out: Signal<In, $out_type>,)*
            $(pub $in: Signal<Out, $in_type>,)*
        }

        // A bank that is wired field by field has no use for the second end.
        #[allow(dead_code)]
        impl $first {
            pub fn join(&mut self, other: &mut $second) {
                $(self.$out.join(&mut other.$out);)*
                $(self.$in.join(&mut other.$in);)*
            }
        }
    };
}

/// Declares the phases of a sequence, with a flip-flop for each, so that nothing has to be decoded.
/// It defines the bundle `Phase`, whose other end is `PhaseInput`, and the block `Phases` that holds
/// them. The first is where a reset leads.
macro_rules! phases {
    ($(#[doc = $doc:literal])+ as $module:tt; $($(#[doc = $phase_doc:literal])* $phase:ident,)+) => {
        bundle! {
            $(#[doc = $doc])+
            Phase -> PhaseInput;
            forward { $($(#[doc = $phase_doc])* $phase: Bit,)+ }
            back {}
        }

        design_block! {
            $(#[doc = $doc])+
            pub(crate) struct Phases() as $module {
                pub clock: Signal<In, Domain>,
                pub advance: Signal<In, Bit>,
                pub following: PhaseInput,
                pub now: Phase,
                $($(#[doc = $phase_doc])* $phase: Reg<Bit> = Reg::new(stringify!($phase) == FIRST_PHASE),)+
            }
        }

        const FIRST_PHASE: &str = [$(stringify!($phase)),+][0];

        impl Logic for Phases {
            #[hdl_gen]
            fn update(&mut self) {
                $(dff_setup!(self, clock, $phase);)+
                if self.advance.val() {
                    $(self.$phase.d.next = self.following.$phase.val();)+
                }
                $(self.now.$phase.next = self.$phase.q.val();)+
            }
        }
    };
}

pub(crate) use {bundle, design_block, phases};

/// The lines of a doc comment as plain text, with one line to a paragraph.
pub(crate) fn prose(lines: &[&str]) -> String {
    let paragraphs =
        lines.split(|line| line.is_empty()).map(|lines| lines.concat().trim().to_owned());
    paragraphs.collect::<Vec<_>>().join("\n\n").replace(['`', '[', ']'], "")
}
