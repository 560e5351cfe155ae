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

/// Checks that a rule file's limits are the constants that the planner and the model use. Each pair
/// is a rule or signal, and text that its entry in `file` must contain.
#[track_caller]
pub fn assert_states(file: &str, limits: &[(&str, String)]) {
    for (name, text) in limits {
        let rule = file.split_once(&format!("[rules.{name}]\n")).map(|(_, rest)| (rest, "\n\n"));
        let signal = file.split_once(&format!("\n{name} = ")).map(|(_, rest)| (rest, "\n"));
        let (rest, end) = rule.or(signal).unwrap_or_else(|| panic!("there is no entry {name}"));
        let entry = rest.split(end).next().unwrap_or(rest);
        // A longer number must not pass for a shorter one.
        let ends_there = |(at, _): (usize, _)| {
            !entry[at + text.len()..].starts_with(|next: char| next.is_alphanumeric())
        };
        assert!(entry.match_indices(text).any(ends_there), "{name} lacks {text}:\n{entry}");
    }
}

/// The entry's key `min` with this value, for [`assert_states`].
pub fn min(limit: impl std::fmt::Display) -> String {
    format!("min = \"{limit}\"")
}

#[test]
#[should_panic(expected = "t1 lacks")]
fn a_limit_that_differs_is_noticed() {
    let file = "[rules.t1]\nmin = \"500 ns\"\n\n[rules.t2]\nmin = \"400 ns\"\n";
    assert_states(file, &[("t2", min("400 ns")), ("t1", min("400 ns"))]);
}
