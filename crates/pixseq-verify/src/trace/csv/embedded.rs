//! The exports of analysers inside an FPGA: Vivado's ILA and Quartus's Signal Tap.
//!
//! Both sample on a clock of the design, and both number their rows whatever the unit they claim.

use super::column::{Column, Holds, Radix};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Analyser {
    Ila,
    SignalTap,
}

impl Analyser {
    /// The one that gives its first column this `label`.
    pub fn of(label: &str) -> Option<Self> {
        let label = label.to_ascii_lowercase();
        let starts = [("sample in buffer", Self::Ila), ("time unit:", Self::SignalTap)];
        starts.into_iter().find(|(start, _)| label.starts_with(start)).map(|(_, it)| it)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Ila => "an ILA",
            Self::SignalTap => "Signal Tap",
        }
    }

    /// Completes `columns` from the `notes`, which are the header's other rows, cell by cell.
    pub fn annotate(self, columns: &mut [Column], notes: &[Vec<String>]) {
        columns.iter_mut().for_each(|column| column.radix = Radix::Unreadable);
        match self {
            Self::Ila => annotate_ila(columns, notes),
            Self::SignalTap => annotate_groups(columns, notes),
        }
    }
}

/// Whether a row that starts with `cell` is an ILA's row of radixes.
pub(super) fn is_of_radixes(cell: &str) -> bool {
    cell.to_ascii_lowercase().starts_with("radix -")
}

fn annotate_ila(columns: &mut [Column], notes: &[Vec<String>]) {
    let radixes = notes.iter().find(|row| row.first().is_some_and(|cell| is_of_radixes(cell)));
    for (column, radix) in columns.iter_mut().zip(radixes.into_iter().flatten().skip(1)) {
        column.radix = Radix::named(radix);
    }
    for column in columns.iter_mut().take(2) {
        match &*column.name.to_ascii_lowercase() {
            "sample in window" => {
                (column.holds, column.radix) = (Holds::PlaceInWindow, Radix::Base(10))
            }
            "trigger" => column.holds = Holds::Other,
            _ => {}
        }
    }
}

/// Signal Tap lists each bus as `NAME =, BIT, BIT, RADIX`, and as a rule exports its bits as well.
fn annotate_groups(columns: &mut [Column], notes: &[Vec<String>]) {
    for row in notes {
        let [first, bits @ .., radix] = &row[..] else { continue };
        let Some(name) = first.strip_suffix('=').map(str::trim) else { continue };
        let has_bits = bits
            .iter()
            .all(|bit| columns.iter().any(|column| column.name.eq_ignore_ascii_case(bit)));
        for column in columns.iter_mut().filter(|column| column.name.eq_ignore_ascii_case(name)) {
            column.radix = Radix::named(radix);
            column.holds = if has_bits { Holds::Other } else { Holds::Channel };
        }
    }
}

/// The radix of a `column` for which the file states none, if its first `cells` leave no doubt.
/// Decimal numbers are never padded with zeros, and the others always are.
pub(super) fn infer_radix(column: &Column, cells: &[&[u8]]) -> Radix {
    let all_have = |digits: u32| cells.iter().all(|cell| cell.len() == digits as usize);
    let is_not_decimal =
        |cell: &&[u8]| matches!(cell, [b'0', _, ..]) || cell.iter().any(u8::is_ascii_alphabetic);
    let (width, hex_digits) = (column.width(), column.width().div_ceil(4));
    // Octal has as many digits as hexadecimal only for a few narrow widths.
    let is_not_octal = width.div_ceil(3) != hex_digits
        || cells.iter().copied().flatten().any(|digit| *digit > b'7');
    if width > 2 && all_have(width) {
        Radix::Base(2)
    } else if all_have(hex_digits)
        && (hex_digits == 1 || is_not_octal && cells.iter().any(is_not_decimal))
    {
        Radix::Base(16)
    } else {
        Radix::Unreadable
    }
}
