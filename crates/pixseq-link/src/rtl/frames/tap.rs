//! Turns the core's beats, and the test pattern's, into entries for the buffer.

use anyhow::Result;
use pixseq_netlist::ir::{Binary, Expr, Unary};
use pixseq_netlist::{CircuitBuilder, Part};
use pixseq_sim::Tags;
use pixseq_spec::Ticks;

use crate::rtl::entry::{Entry, Fields, MARKER, window};
use crate::rtl::nets::{any_of, delayed, joined, widened};
use crate::{Format, LinkSetup};

/// The fewest ticks from one beat of a tagged stream to the next.
pub(crate) const TAGGED_BEAT: Ticks = Ticks(4);

const ABOUT: &str = "Offers the buffer an entry for each beat, after one for its tag if the host \
    could not work that out. In any other cycle it offers the marker that starts a frame.";

/// The newest beat, held in registers.
struct Held {
    /// In parts, lowest first.
    data: Vec<Expr>,
    keep: Expr,
    user: Expr,
    last: Expr,
}

/// When each of a beat's entries is on offer.
struct Schedule {
    /// A frame's first entry is about to be.
    opens: Expr,
    /// With the bytes of the tag.
    tag: Option<(Expr, Expr)>,
    beat: Expr,
    /// Either is.
    any: Expr,
    /// A beat has come before the last one was passed on.
    overrun: Expr,
}

/// The tap for `setup`'s stream.
pub(crate) fn tap(setup: &LinkSetup) -> Result<Part> {
    let mut tap = CircuitBuilder::clocked("tap", ABOUT, "");
    let valid = tap.input("tvalid", 1, "The core gives a beat.");
    // An untagged beat is passed on in the next cycle, and need not be kept.
    let loads = if setup.format.tags().is_some() { valid.clone() } else { Expr::number(1, 1) };
    let inputs = setup.stream.add_inputs(&mut tap);
    let hold = |(name, value): (String, Expr)| {
        let held = tap.register(&name[1..], value.width, 0, "");
        tap.when(loads.clone(), vec![held.load(value)]);
        held.value()
    };
    let mut data: Vec<_> = inputs.into_iter().map(hold).collect();
    let [last, user, keep] = [(); 3].map(|()| data.remove(data.len() - 1));
    let held = Held { data, keep, user, last };

    let sends_pattern = tap.input("sends_pattern", 1, "The core's beats are ignored.");
    let arrives = tap.wire("arrives", valid & !sends_pattern, "");
    let about = "The bits of tuser that mark a frame which belongs to the one before it.";
    let dependent = tap.constant("dependent", held.user.width, setup.stream.dependent, about);
    let user = tap.read("tuser");
    let is_first = tap.slice(&user, 0, 1) & !(user & dependent).unary(Unary::Any);
    let opens = arrives.clone() & is_first;
    let schedule = match setup.format.tags() {
        Some(tags) => tagged(&mut tap, setup.format, tags, &held, arrives, opens),
        None => {
            let beat = delayed(&mut tap, "has_beat", arrives, "");
            Schedule { opens, tag: None, any: beat.clone(), beat, overrun: Expr::number(1, 0) }
        }
    };

    let [pattern_opens, pattern_valid] =
        ["pattern_opens", "pattern_valid"].map(|name| tap.input(name, 1, ""));
    tap.output("opens", schedule.opens.clone() | pattern_opens, "A frame's marker is on offer.");
    tap.output("has_entry", schedule.any.clone() | pattern_valid, "A tag or a beat is on offer.");
    tap.output("overrun", schedule.overrun.clone(), "A beat has been lost.");
    let entry = Entry::of(setup.format);
    let fields = load_entry(&mut tap, &entry, &held, &schedule);
    entry.output(&mut tap, "pixels_write_data", fields);
    Ok(Part::new(tap.finish()?)?)
}

/// Compares each beat's tag with the one that the host would expect, which takes two cycles.
fn tagged(
    tap: &mut CircuitBuilder,
    format: Format,
    tags: Tags,
    held: &Held,
    arrives: Expr,
    opens: Expr,
) -> Schedule {
    let lanes: Vec<_> = (0..format.lanes).map(|lane| tap.slice(&held.keep, 2 * lane, 1)).collect();
    let tag = joined(vec![widened(joined(lanes.clone()), 8), held.user.clone()]);
    let tag = tap.wire("tag", widened(tag, 8 * format.tag_bytes()), "The lanes, and tuser.");
    let comparing = delayed(tap, "comparing", arrives.clone(), "");
    let deciding = delayed(tap, "deciding", comparing.clone(), "");
    let decided = delayed(tap, "decided", deciding.clone(), "");
    let beat = delayed(tap, "has_beat", decided.clone(), "");
    let opens = delayed(tap, "is_opening", opens, "");

    let mut differences = vec![delayed(tap, "is_first", opens.clone(), "")];
    for index in 0..format.tag_bytes() {
        let (byte, expected) =
            (tap.slice(&tag, 8 * index, 8), tap.register(&format!("expected_{index}"), 8, 0, ""));
        let lane =
            index.checked_sub(1 + tags.first_counter).and_then(|lane| lanes.get(lane as usize));
        let next = match lane {
            Some(is_kept) => byte.clone().binary(Binary::Add, widened(is_kept.clone(), 8)),
            None => byte.clone(),
        };
        tap.when(deciding.clone(), vec![expected.load(next)]);
        let differs = byte.binary(Binary::Ne, expected.value());
        differences.push(delayed(tap, &format!("differs_{index}"), differs, ""));
    }
    let is_news = tap.wire("is_news", deciding.clone() & any_of(differences), "");
    let has_tag = delayed(tap, "has_tag", is_news.clone(), "");
    let any = delayed(tap, "has_either", is_news | decided.clone(), "");
    let overrun = delayed(tap, "is_late", arrives & (comparing | deciding | decided), "");
    Schedule { opens, tag: Some((has_tag, tag)), beat, any, overrun }
}

/// Adds the registers of the entry.
fn load_entry(tap: &mut CircuitBuilder, entry: &Entry, held: &Held, schedule: &Schedule) -> Fields {
    let (in_pattern, word) = (tap.read("pattern_valid"), tap.input("pattern_word", 16, ""));
    let number = tap.input("counts_frames", 32, "The number of the next frame.");
    let code = |kind: u8| Expr::number(Format::KIND_BITS, kind.into());
    let kind = tap.register("entry_kind", Format::KIND_BITS, 0, "");
    tap.add(kind.load(code(MARKER)));
    let mut pattern = vec![kind.load(widened(tap.input("pattern_last", 1, ""), Format::KIND_BITS))];
    let mut tag = vec![kind.load(code(Format::TAG))];
    let mut beat = vec![kind.load(widened(held.last.clone(), Format::KIND_BITS))];
    let mut fields = Fields { kind: kind.value(), keeps: Vec::new(), bytes: Vec::new() };

    for &bit in &entry.keeps {
        let keep = tap.register(&format!("entry_keep_{bit}"), 1, 0, "");
        tap.add(keep.load(Expr::number(1, 1)));
        beat.push(keep.load(tap.slice(&held.keep, bit, 1)));
        fields.keeps.push(keep.value());
    }
    for byte in &entry.bytes {
        let register = tap.register(&format!("entry_byte_{}", byte.index), byte.stored, 0, "");
        let (lsb, from_pattern) =
            (8 * byte.index, tap.slice(&word, 8 * (byte.index % 2), byte.stored));
        if lsb < 16 {
            let from_number = tap.slice(&number, lsb, 8);
            tap.add(register.load(from_number));
            pattern.push(register.load(from_pattern));
        } else {
            tap.add(register.load(from_pattern));
        }
        if let Some((_, bytes)) = schedule.tag.as_ref().filter(|(_, bytes)| lsb < bytes.width) {
            tag.push(register.load(tap.slice(bytes, lsb, 8)));
        }
        if byte.sent > 0 {
            beat.push(register.load(window(tap, &held.data, lsb, byte.stored)));
        }
        fields.bytes.push(register.value());
    }
    tap.when(in_pattern, pattern);
    if let Some((has_tag, _)) = &schedule.tag {
        tap.when(has_tag.clone(), tag);
    }
    tap.when(schedule.beat.clone(), beat);
    fields
}
