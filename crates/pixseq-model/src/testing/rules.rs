//! The form of every sensor's rule tests.

/// Declares a test for each rule, and a test that no rule lacks one. A test's body is run once within
/// the rule and once, with `broken` set to 1, outside it. Where the rule is a time, that is the
/// limit and one tick less. After `@also` come rules that have a test function of their own name.
///
/// `Bench` and `rules` are those in scope where it is used.
#[macro_export]
macro_rules! rule_tests {
    (
        $($rule:ident: $start:ident, |$bench:ident, $broken:ident| $body:expr => $message:literal;)*
    ) => {
        $crate::rule_tests! { $($rule: $start, |$bench, $broken| $body => $message;)* @also }
    };
    (
        $($rule:ident: $start:ident, |$bench:ident, $broken:ident| $body:expr => $message:literal;)*
        @also $($other:ident),*
    ) => {
        #[test]
        fn every_rule_has_a_test() {
            let names: Vec<_> = rules().unwrap().rules.into_iter().map(|rule| rule.name).collect();
            assert_eq!(names, [$(stringify!($rule),)* $(stringify!($other),)*]);
            $(let _: fn() = $other;)*
        }

        $(#[test]
        fn $rule() {
            let run = |$broken: u64| {
                let mut $bench = Bench::$start();
                $body;
                $bench.messages()
            };
            assert_eq!(run(0), [""; 0]);
            assert_eq!(run(1), [concat!(stringify!($rule), " at ", $message)]);
        })*
    };
}
