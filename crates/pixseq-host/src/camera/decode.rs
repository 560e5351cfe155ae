//! From a whole frame's bytes to its pixels, by way of the receiver that a simulation uses.

use anyhow::{Context, Result, anyhow, ensure};
use pixseq_link::Format;
use pixseq_link::protocol::{PATTERN_SIDE, pattern_word};
use pixseq_sim::{Beat, Frame, Layout, Receiver, Tags};
use pixseq_spec::Ticks;

use super::content::Content;
use super::records::{Cursor, Record, bits};

/// Adds `count` codes of `size` bits, from bit `at` of `bytes` on, to `codes`.
fn unpack(bytes: &[u8], at: usize, size: u32, count: u32, codes: &mut Vec<u16>) {
    let (size, count, mask) = (size as usize, count as usize, u16::MAX >> (16 - size));
    // One load serves three codes.
    for first in (0..count).step_by(3) {
        let word = bits(bytes, at + first * size, 3 * size as u32);
        let three = [0, 1, 2].map(|index| (word >> (index * size)) as u16 & mask);
        codes.extend(three);
    }
    codes.truncate(codes.len() - (count.next_multiple_of(3) - count));
}

/// Sets `codes` from the start of `bytes`, where each has `SIZE` bits. Every eight of them start at
/// a whole byte, so their shifts are constants.
fn unpack_line<const SIZE: usize>(bytes: &[u8], codes: &mut [u16]) {
    let mut done = 0;
    for (index, eight) in codes.as_chunks_mut::<8>().0.iter_mut().enumerate() {
        let Some(&word) = bytes[index * SIZE..].first_chunk() else { break };
        let word = u128::from_le_bytes(word);
        *eight = std::array::from_fn(|at| (word >> (at * SIZE)) as u16 & u16::MAX >> (16 - SIZE));
        done += 8;
    }
    for (at, code) in codes.iter_mut().enumerate().skip(done) {
        *code = bits(bytes, at * SIZE, SIZE as u32) as u16;
    }
}

/// Gives `take` each line's number and its codes in the order of the stream.
fn each_line(
    bytes: &[u8],
    content: &Content,
    mut take: impl FnMut(u32, &[u16]) -> Result<()>,
) -> Result<()> {
    let (mut codes, mut cursor, size) = (Vec::new(), Cursor::default(), content.format.bits);
    let is_short = content.label.geometry.numbers_lines();
    for line in
        0..if is_short { (bytes.len() / content.line_bytes()) as u32 } else { content.lines() }
    {
        codes.clear();
        if content.format.tags().is_none() {
            let rest = &bytes[line as usize * content.line_bytes()..];
            let count = content.label.geometry.line_codes();
            let quick = match size {
                10 => Some(unpack_line::<10> as fn(&[u8], &mut [u16])),
                12 => Some(unpack_line::<12> as _),
                14 => Some(unpack_line::<14> as _),
                16 => Some(unpack_line::<16> as _),
                _ => None,
            };
            match quick {
                Some(quick) => {
                    codes.resize(count as usize, 0);
                    quick(rest, &mut codes);
                }
                None => unpack(rest, 0, size, count, &mut codes),
            }
        }
        while content.format.tags().is_some() && cursor.lines == line {
            let record = cursor.next(bytes, content).map_err(|fault| anyhow!(fault))?;
            if let Record::Beat { at, .. } = record.context("it ends too soon")? {
                unpack(bytes, at, size, content.format.lanes, &mut codes);
            }
        }
        take(line, &codes)?;
    }
    Ok(())
}

/// The test pattern's code at a `column` of a `line`, in the order of the stream.
fn pattern_code(format: Format, line: u32, column: u32) -> u16 {
    let (beat, lane) = (column / format.lanes, column % format.lanes);
    let word = pattern_word(line, beat).rotate_right(lane * format.lane_bits() % 16);
    word & u16::MAX >> (16 - format.bits)
}

fn check_pattern(format: Format, line: u32, codes: &[u16]) -> Result<()> {
    let (count, due) = (codes.len() as u32, PATTERN_SIDE * format.lanes);
    ensure!(count == due, "line {line} of the test pattern has {count} pixels, and not {due}");
    for (column, &code) in (0..).zip(codes) {
        let due = pattern_code(format, line, column);
        ensure!(code == due, "({column}, {line}) of the test pattern is {code}, and not {due}");
    }
    Ok(())
}

/// Gives `receiver` a tagged frame's beats, in runs that each end at a tag or with a line.
fn feed_tagged(
    bytes: &[u8],
    content: &Content,
    tags: Tags,
    receiver: &mut Receiver,
    time: Ticks,
) -> Result<()> {
    let (mut cursor, mut codes) = (Cursor::default(), Vec::new());
    let (mut user, mut lanes, mut first) = (0_u128, 0_u8, Beat::FIRST);
    while let Some(record) = cursor.next(bytes, content).map_err(|fault| anyhow!(fault))? {
        let is_last = matches!(record, Record::Beat { is_last: true, .. });
        if let Record::Beat { at, .. } = record {
            unpack(bytes, at, content.format.bits, lanes.count_ones(), &mut codes);
        }
        if !codes.is_empty() && (is_last || matches!(record, Record::Tag(_))) {
            receiver.accept_run(time, &codes, lanes, user | std::mem::take(&mut first), is_last);
            let beats = (codes.len() / lanes.count_ones() as usize) as u128;
            for lane in (0..u8::BITS).filter(|lane| lanes >> lane & 1 == 1) {
                user = user.wrapping_add(beats.unbounded_shl(8 * (tags.first_counter + lane)));
            }
            codes.clear();
        }
        if let Record::Tag(tag) = record {
            (user, lanes) = (tag & !Beat::FIRST, cursor.lanes);
        }
    }
    Ok(())
}

/// The frame in `bytes`, which [`Cursor::is_whole`] has passed, and which started at `time`. Every
/// pixel of the test pattern is checked, and they stay in the order of the stream.
pub(super) fn decode(bytes: &[u8], content: &Content, time: Ticks) -> Result<Frame> {
    let (label, format) = (&content.label, content.format);
    let layout = if content.is_pattern { Layout::Packed(format.bits) } else { format.layout };
    let mut receiver = Receiver::new(layout, format.lanes as usize, label.black_level);
    // The label's count is held to the bytes that did come.
    receiver.expect((label.traffic.pixels as usize).min(8 * bytes.len() / format.bits as usize));
    if let Layout::Tagged(tags) = layout {
        feed_tagged(bytes, content, tags, &mut receiver, time)?;
    } else {
        each_line(bytes, content, |line, codes| {
            if content.is_pattern {
                check_pattern(format, line, codes)?;
            }
            let lines = label.geometry.lines;
            let marks = match label.has_reset_frame {
                false => 0,
                true if line < lines => Beat::RESET,
                true => Beat::AFTER_RESET,
            };
            receiver.accept_line(time, codes, marks | u128::from(line % lines == 0));
            Ok(())
        })?;
    }
    if let Some(fault) = receiver.fault() {
        return Err(anyhow!("{fault}"));
    }
    let frame = receiver.take_frame().context("it has no pixels")?;
    label.geometry.check(layout, &frame, label.traffic.pixels)?;
    Ok(frame)
}
