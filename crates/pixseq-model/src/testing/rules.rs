//! The form of every sensor's rule tests.

/// Declares a test per rule. Its body is run once within the rule and once, with `broken` set to
/// 1, outside it; where the rule is a time, that is the limit and one tick less.
///
/// `Bench` and `RULES` are those in scope where it is used.
macro_rules! rule_tests {
    ($($rule:ident: $start:ident, |$bench:ident, $broken:ident| $body:expr => $message:literal;)*) => {
        #[test]
        fn every_rule_has_a_test() {
            let names: Vec<_> = RULES.iter().map(|rule| rule.name).collect();
            assert_eq!(names, [$(stringify!($rule)),*]);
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
pub(crate) use rule_tests;
