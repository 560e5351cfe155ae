//! Joins headers and packets into whole frames, and counts every frame that is not one.
//!
//! Frames are given in order. When one is whole, those before it that are not are given up.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::SystemTime;

use pixseq_link::Label;
use pixseq_link::budget::{Budget, Pipe};
use pixseq_link::protocol::{LABEL_BYTES, LABELLED, PATTERN};
use pixseq_plan::timekeeping;
use pixseq_sim::Sensor;
use pixseq_spec::Hertz;

use super::Losses;
use super::calendar::Calendar;
use super::content::Content;
use super::partial::{NO_HEADER, PACKET_MISSING, Partial};
use super::queue::{Queue, Whole};
use crate::messages::{Header, Stamps};

/// The furthest that a message may be behind the newest, in frames. Headers can be this far ahead
/// of their pixels if the board's buffer is full of small frames.
const REACH: u32 = 8192;
/// The most frames whose packets are coming at one time.
const MOST_PARTIAL: usize = 16;
/// Of frames with more bytes than this, only two are kept unfinished.
const LARGE_BYTES: usize = 1 << 20;

/// A frame whose header has come.
#[derive(Clone)]
struct Announced {
    number: u32,
    time: u64,
    commit: u16,
    /// Or what is wrong with the header.
    content: Result<Arc<Content>, Arc<str>>,
}

/// The frames that are asked for.
#[derive(Default)]
pub(super) struct Wanted {
    pub is_pattern: bool,
    /// The board's time, before which frames are from an earlier request.
    pub since: u64,
    /// Frames are passed over until one has these settings and this table.
    pub label: Option<Label>,
}

pub(crate) struct Assembler {
    sensor: Arc<dyn Sensor>,
    clock: Hertz,
    pipe: Pipe,
    wanted: Wanted,
    calendar: Option<Calendar>,
    /// The newest label that made sense, as it came and as it was read.
    known: Option<([u8; LABEL_BYTES], Arc<Content>)>,
    admission: u8,
    /// The most frames in a row that the board is expected to leave out.
    allowance: u64,
    /// The number of the first frame that has been neither given nor counted.
    next: Option<u32>,
    /// The number and time of the newest header.
    newest: Option<(u32, u64)>,
    /// In order, from `next` on.
    announced: VecDeque<Announced>,
    partial: Vec<Partial>,
    /// Of frames that are still to be given. They may come before their headers.
    stamps: VecDeque<Stamps>,
    pub(super) queue: Queue,
    losses: Losses,
    /// A frame has come whose label is not that of its settings.
    pub(super) has_unlabelled: bool,
}

impl Assembler {
    pub(super) fn new(sensor: Arc<dyn Sensor>, clock: Hertz, pipe: Pipe, wanted: Wanted) -> Self {
        Self {
            sensor,
            clock,
            pipe,
            wanted,
            calendar: None,
            known: None,
            admission: u8::MAX,
            allowance: 0,
            next: None,
            newest: None,
            announced: VecDeque::new(),
            partial: Vec::new(),
            stamps: VecDeque::new(),
            queue: Queue::default(),
            losses: Losses::default(),
            has_unlabelled: false,
        }
    }

    /// How full the board's buffer may be as a frame starts, in 256ths.
    pub(super) fn admission(&self) -> u8 {
        self.admission
    }

    /// Expects frames with `budget`.
    pub(super) fn plan_for(&mut self, budget: &Budget) {
        let periods = budget.sending / budget.period;
        self.admission = budget.admission();
        // Twice the plan, since the link may stall and the buffer may hold a backlog.
        self.allowance = if periods > 1.0 { (2.0 * periods.ceil()) as u64 } else { 0 };
    }

    /// Notes that the board's time is now `ticks`, unless that has been tied to the date.
    pub(super) fn set_time(&mut self, ticks: u64) -> &mut Calendar {
        self.calendar.get_or_insert_with(|| Calendar::new(ticks, SystemTime::now(), self.clock))
    }

    /// Notes that the board's time has gone back to `ticks`.
    pub(super) fn note_time_went_back(&mut self, ticks: u64) {
        self.restart();
        self.set_time(ticks);
    }

    /// Forgets the board's numbers, which a reset has set back.
    fn restart(&mut self) {
        // A reset may show both in a header and in the time, and counts once.
        let has_just_restarted = self.wanted.since == 0 && self.next.is_none();
        self.give_up();
        self.losses.resets += u64::from(!has_just_restarted && self.losses.resets == 0);
        self.losses.first.get_or_insert_with(|| "the board was reset".to_owned());
        (self.next, self.newest, self.calendar, self.wanted.since) = (None, None, None, 0);
        self.stamps.clear();
    }

    fn content(&mut self, header: &Header) -> Result<Arc<Content>, Arc<str>> {
        if let Some((_, content)) = self.known.as_ref().filter(|known| known.0 == header.label) {
            return Ok(Arc::clone(content));
        }
        let content = Content::new(&header.label, self.wanted.is_pattern, &*self.sensor);
        let content = Arc::new(content.map_err(|error| Arc::from(error.to_string()))?);
        if !content.is_pattern {
            self.plan_for(&Budget::new(&content.label, content.format, self.pipe));
        }
        self.known = Some((header.label, Arc::clone(&content)));
        Ok(content)
    }

    pub(crate) fn take_header(&mut self, header: &Header) {
        let &Header { frame: number, time, commit, flags, .. } = header;
        if time < self.wanted.since || (flags & PATTERN != 0) != self.wanted.is_pattern {
            return;
        }
        let is_labelled = flags & LABELLED != 0 || self.wanted.is_pattern;
        if let Some(wanted) = &self.wanted.label {
            let is_same = |it: Label| (it.settings, it.table) == (wanted.settings, wanted.table);
            if !is_labelled || !Label::parse(&header.label).is_ok_and(is_same) {
                return;
            }
            self.wanted.label = None;
        }
        self.has_unlabelled |= !is_labelled;
        let content = match is_labelled {
            true => self.content(header),
            false => Err("it has no label".into()),
        };
        let ahead = self.newest.map(|newest| (number.wrapping_sub(newest.0) as i32, newest.1));
        // Numbers and times rise together, until a reset.
        if ahead.is_some_and(|(by, newest)| by.cmp(&0) != time.cmp(&newest) || by < -(REACH as i32))
        {
            self.restart();
        }
        if self.newest.is_none_or(|newest| newest.1 < time) {
            self.newest = Some((number, time));
        }
        let next = *self.next.get_or_insert(number);
        let distance = |number: u32| number.wrapping_sub(next) as i32;
        let place =
            self.announced.binary_search_by_key(&distance(number), |it| distance(it.number));
        if let (0.., Err(place)) = (distance(number), place) {
            self.announced.insert(place, Announced { number, time, commit, content });
            if distance(number) > REACH as i32 {
                self.retire_before(number.wrapping_sub(REACH));
            }
            self.finish(number as u16);
        }
    }

    pub(crate) fn take_stamps(&mut self, stamps: Stamps) {
        // Those of frames that are not wanted find no taker.
        self.stamps.drain(..self.stamps.len().saturating_sub(REACH as usize));
        self.stamps.push_back(stamps);
        self.finish(stamps.frame);
    }

    /// Takes a packet of the frame whose number ends in `id`. True if that makes it whole.
    pub(crate) fn take_pixels(&mut self, id: u16, offset: u32, data: &[u8]) -> bool {
        let behind = self.next.map_or(0, |next| (next as u16).wrapping_sub(id));
        if data.is_empty() || (1..=REACH).contains(&behind.into()) {
            return false;
        }
        let place = self.partial.iter().position(|it| it.id == id).unwrap_or_else(|| {
            self.make_room();
            self.partial.push(Partial::new(id));
            self.partial.len() - 1
        });
        self.partial[place].add(offset as usize, data);
        self.finish(id)
    }

    /// Gives up unfinished frames, so that another can be begun.
    fn make_room(&mut self) {
        if self.partial.len() == MOST_PARTIAL {
            let id = self.partial[0].id;
            match self.announced.iter().find(|it| it.number as u16 == id) {
                Some(header) => self.retire_before(header.number.wrapping_add(1)),
                None => _ = self.partial.remove(0),
            }
        }
        let large = self.partial.iter_mut().rev().filter(|it| it.bytes.len() > LARGE_BYTES);
        large.skip(1).for_each(|it| it.spoil(it.shortfall()));
    }

    /// Queues the frame whose number ends in `id`, if it is whole.
    fn finish(&mut self, id: u16) -> bool {
        let Some(place) = self.partial.iter().position(|it| it.id == id) else { return false };
        let header = self.announced.iter().find(|it| it.number as u16 == id);
        let content = header.and_then(|it| it.content.as_ref().ok());
        let is_whole = self.partial[place].is_whole(content.map(|content| &**content));
        let Some((header, content)) = header.zip(content).filter(|_| is_whole) else {
            return false;
        };
        let (header, content) = (header.clone(), Arc::clone(content));
        let mut stamps = None;
        if content.label.stamps != timekeeping::Stamps::Off {
            let Some(at) = self.stamps.iter().rposition(|it| it.frame == id) else {
                self.partial[place].lacks_only_stamps = true;
                return false;
            };
            stamps = self.stamps.drain(..=at).next_back();
        }
        let bytes = self.partial.remove(place).bytes;
        self.retire_before(header.number);
        self.announced.pop_front();
        self.next = Some(header.number.wrapping_add(1));

        if !self.queue.has_room_for(&bytes) {
            self.losses.note_lost(
                header.number,
                1,
                "this computer did not keep up with the frames",
            );
            return false;
        }
        let (clock, losses) = (self.clock, std::mem::take(&mut self.losses));
        let calendar = self.set_time(header.time);
        stamps.iter().for_each(|stamps| calendar.follow(stamps, clock));
        let (calendar, Announced { number, time, commit, .. }) = (*calendar, header);
        self.queue.push(Whole { number, time, commit, content, bytes, stamps, calendar, losses });
        true
    }

    /// Counts every frame before `end` that has not been given.
    fn retire_before(&mut self, end: u32) {
        let next = self.next.replace(end).unwrap_or(end);
        let (gap, damaged) = (end.wrapping_sub(next), self.losses.damaged);
        while let Some(header) =
            self.announced.pop_front_if(|it| it.number.wrapping_sub(next) < gap)
        {
            let own = self.partial.extract_if(.., |it| it.id == header.number as u16).next();
            let shortfall = own.map_or(PACKET_MISSING, |partial| partial.shortfall());
            self.losses
                .note_damaged(header.number, header.content.err().as_deref().unwrap_or(shortfall));
        }
        let is_passed = |it: &mut Partial| u32::from(it.id.wrapping_sub(end as u16)) > REACH;
        for partial in self.partial.extract_if(.., is_passed) {
            let distance = u32::from(partial.id.wrapping_sub(next as u16));
            if distance < gap {
                self.losses.note_damaged(next.wrapping_add(distance), NO_HEADER);
            }
        }
        let damaged = self.losses.damaged - damaged;
        let absent = u64::from(gap).saturating_sub(damaged);
        let skipped = absent.min(self.allowance.saturating_mul(damaged + 1));
        self.losses.skipped += skipped;
        let why = "the board had no room for it, or the link lost all of it";
        self.losses.note_lost(next, absent - skipped, why);
    }

    /// Counts the frames that are unfinished as damaged.
    pub(super) fn give_up(&mut self) {
        if let Some(last) = self.announced.back() {
            self.retire_before(last.number.wrapping_add(1));
        }
        self.partial.clear();
    }

    /// Begins no more frames.
    pub(super) fn close(&mut self) {
        self.wanted.since = u64::MAX;
    }

    /// The losses since the last whole frame was queued.
    pub(super) fn take_losses(&mut self) -> Losses {
        std::mem::take(&mut self.losses)
    }

    /// What the newest header that made sense said.
    pub(super) fn newest_content(&self) -> Option<Arc<Content>> {
        self.known.as_ref().map(|known| Arc::clone(&known.1))
    }
}
