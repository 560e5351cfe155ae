//! What is not imported is refused by its name and its line.

use pixseq_described::Described;
use pixseq_plan::{Place, decode};
use rand::prelude::*;

use crate::{SMALL, changed, import};

/// With `new` in place of `old`, the error must be at the line of `new` that has `!` before it, or
/// else at its first, and must say `words`.
#[track_caller]
fn refused(old: &str, new: &str, words: &str) {
    let text = changed(old, new);
    let at = text.find('!').or(SMALL.find(old)).unwrap();
    let Err(error) = import(&text.replace('!', "")) else { panic!("{new:?} is accepted") };
    let wanted = text[..at].matches('\n').count() + 1;
    assert!(matches!(error.place, Place::File { line, .. } if line == wanted), "{wanted}: {error}");
    assert!(format!("{} / {}", error.message, error.fix).contains(words), "{error}");
}

#[test]
fn the_extras_of_the_format_s_manual() {
    refused("[constants]", "[includes]\nother.seq\n[constants]", "[includes] is not imported");
    refused("[mains]", "[triggers]\n0: Clear\n[mains]", "[triggers] is not imported");
    refused("# The end.", "[triggers]", "[triggers] is not imported");
    refused("REP_SUBR  Rows      6", "MAIN Main Clear", "`MAIN` is not imported");
    refused("CALL  StartOfImage", "SET Cols 3", "`SET` is not imported");
    refused("CALL  StartOfImage", "SET Cols = 3", "`SET` is not imported");
    refused("CALL  StartOfImage", "IF Cols == 3 THEN", "`IF` is not imported");
    refused("CALL  StartOfImage", "WHILE Cols < 3 DO", "`WHILE` is not imported");
    refused("CALL  StartOfImage", "CALL 3", "3 is a numeric target");
    refused("Waiting   OpenShutter", "Waiting 0", "0 is a numeric target");
    refused("repeat(WarmUp)", "repeat(WarmUp + 1)", "\"WarmUp + 1\" is an expression");
    refused("150 ns", "TimeP / 2", "\"TimeP / 2\" is an expression");
    refused("300 ns =", "2 * TimeS =", "is an expression");
    refused("300 ns =", "30 =", "30 is a slice in bare ticks");
    refused("300 ns =", "WarmUp =", "a slice in bare ticks");
}

#[test]
fn the_two_ways_in_which_published_files_are_broken() {
    refused(
        "        clocks:    SOI",
        "Clocks:\nclocks: SOI",
        "`clocks:` of the function `StartOfImage`",
    );
    refused("    EndOfImage:", "Clocks:\nEndOfImage:", "`Clocks:` begins a function");
    refused(
        "CALL  TransferLine",
        "CALL  TransferLin",
        "`TransferLin` is not in [functions] / did you mean `TransferLine`?",
    );
    refused("repeat(@Cols)", "repeat(@Rows)", "`Rows` is a REP_SUBR, but CALL needs a REP_FUNC");
}

#[test]
fn other_mistakes() {
    refused("# The end.", "Last:\n!CALL\nEND", "a value is missing");
    refused("# The end.", "Last:\nCALL Default", "ends before the END of `Last`");
    refused("# The end.", "CALL Default", "a routine's name and a colon");
    refused("repeat(2)\n        RTS", "repeat(2)\n!END", "CALL, JSR or the RTS of `ReadFrame`");
    refused("repeat(6)", "repeat(infinity)", "only CALL can have repeat(infinity)");
    refused("repeat(6)", "6", "only `repeat(...)` may follow `ReadLine`");
    refused("repeat(6)", "repeat(TimeP)", "`TimeP` is a time");
    refused("repeat(6)", "repeat(1099511627776)", "more than the limit of 1099511627775");
    refused(
        "JSR   @AfterStep",
        "JSR @Waiting",
        "`Waiting` is a PTR_FUNC, but JSR needs a PTR_SUBR",
    );
    refused("JSR   ReadFrame", "JSR Clear", "`Clear` is not in [subroutines]");
    refused("CALL  TransferLine", "JSR ReadLine", "`ReadLine` leads back to this JSR");
    refused("150 ns", "1.5 us", "\"1.5 us\" is not a whole number");
    refused("150 ns", "150 NS", "`NS` is not a unit");
    refused("300 ns =", "9 ns =", "0 ticks of 10 ns");
    refused("300 ns =", "11000 s =", "needs 1 to 1099511627775");
    refused("300 ns = 0,", "300 ns =", "5 levels, but `clocks:` names 6");
    refused("300 ns = 0,", "300 ns 0,", "stands where a slice such as");
    refused("300 ns = 0,", "300 ns = 2,", "0 or 1");
    refused("SHU: 16", "SHU: 32", "more than the limit of 31");
    refused("SHU: 16", "SHU: 14", "`EOI` and `SHU` are both bit 14");
    refused("RST=0", "RTS=0", "`RTS` is not in [clocks]");
    refused("P1, P2, P3", "P1, P2, P2", "`P2` is on this line twice");
    refused("clockperiod:  10 ns", "clockperiod: 10", "not a time above zero");
    refused("    Default:", "Rest:", "the first function is `Rest`");
    refused("[pointers]", "[pointer]", "did you mean `pointers`?");
    refused("[clocks]", "[mains]", "[mains] stands where [clocks] belongs");
    for text in ["", "# nothing", "[constants]\n[clocks]\n"] {
        assert!(
            import(text).is_err_and(|error| error.message.starts_with("the file ends without"))
        );
    }
}

#[test]
fn calls_may_be_as_deep_as_the_firmware_s_and_no_deeper() {
    let nested = |depth: usize| {
        let chain = (1..depth).map(|level| format!("Sub{level}:\nJSR Sub{}\nRTS\n", level + 1));
        let more =
            format!("{}Sub{depth}:\nRTS\n[mains]\nDeep:\nJSR Sub1\nEND", String::from_iter(chain));
        import(&changed("[mains]", &more)).map(drop).map_err(|error| error.message)
    };
    assert_eq!(nested(15), Ok(()));
    for depth in [16, 1000] {
        assert!(nested(depth).unwrap_err().contains("limit of 15 JSRs"));
    }
}

#[test]
fn a_damaged_file_is_refused_or_gives_a_description_that_loads() {
    let mut accepted = 0;
    for seed in 0..10 * pixseq_testing::seeds(80) as u64 {
        let bytes = pixseq_testing::damaged(SMALL, &mut StdRng::seed_from_u64(seed));
        match decode("made_up.seq", &bytes, 1 << 20).and_then(|text| import(&text)) {
            Ok(imported) => {
                let loaded = Described::read("made_up.toml", &imported.description, &[]);
                loaded.unwrap_or_else(|refusal| panic!("seed {seed}: {refusal}"));
                accepted += 1;
            }
            Err(error) => assert!(error.to_string().starts_with("error: made_up.seq"), "{error}"),
        }
    }
    assert!(accepted > 0);
}
