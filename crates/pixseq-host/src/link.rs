//! Reads and writes over a line that may lose, damage or repeat anything.

use std::sync::atomic::{AtomicBool, AtomicU16, Ordering};
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow, bail, ensure};
use pixseq_link::Kind;
use pixseq_link::protocol::{
    BURST_WORDS, OUT_OF_TURN, REPLY_BYTES, REQUEST_BYTES, TURN, UNMAPPED, WRITTEN,
};

use crate::camera::Watch;
use crate::messages::write_request;
use crate::wire::Wire;
use crate::{Port, Reply, Request};

/// The most requests that are sent before waiting for replies. A round trip over USB takes
/// milliseconds.
const WINDOW: usize = 64;
/// The same on a UART that may be sending frames. The board then keeps 16 replies, and some are for
/// the camera's lease.
const SHARED_WINDOW: usize = 12;
/// Three bursts of so many words fill a datagram, which holds only two of the longest.
const ETHERNET_BURST_WORDS: usize = 119;
/// A write is given up after this many tries in a row that did nothing.
const TRIES: usize = 8;
/// How long to wait for a reply from a quick board, on top of the time that the bytes take on the
/// line. By then the bridge has discarded any incomplete request.
const PATIENCE: Duration = Duration::from_millis(300);
/// A quick board that sends nothing for this long is given up.
const DEAD: Duration = Duration::from_secs(4);
/// So is a board that sends other things, and no reply, for this long.
pub(crate) const DEAF: Duration = Duration::from_secs(60);

/// The host's end of the register protocol.
pub struct Link {
    pub(crate) wire: Wire,
    pub(crate) port: Port,
    /// The tag of the last read. Each read gets a new tag, so that a late reply is not mistaken for
    /// the reply to a later read.
    read_tag: AtomicU16,
    carries_frames: AtomicBool,
}

impl Link {
    /// Opens `port`. Nothing is sent yet.
    pub fn open(port: &Port) -> Result<Self> {
        let read_tag = (std::process::id() as u16).wrapping_mul(251).into();
        let (wire, port) = (Wire::open(port)?, port.clone());
        Ok(Self { wire, port, read_tag, carries_frames: false.into() })
    }

    /// Whether the board has a link for frames, and with it bursts and a label.
    pub(crate) fn carries_frames(&self) -> bool {
        self.carries_frames.load(Ordering::Relaxed)
    }

    pub(crate) fn set_carries_frames(&self, carries_frames: bool) {
        self.carries_frames.store(carries_frames, Ordering::Relaxed);
    }

    pub(crate) fn is_serial(&self) -> bool {
        self.port.kind() == Kind::Uart
    }

    fn window(&self) -> usize {
        if self.is_serial() && self.wire.inbox().watch.is_some() { SHARED_WINDOW } else { WINDOW }
    }

    /// How long to wait for the next message, when up to `bytes` must pass on the line first.
    pub(crate) fn patience(&self, bytes: usize) -> Duration {
        let (latency, short) = (self.wire.inbox().latency, REQUEST_BYTES + REPLY_BYTES);
        if !self.is_serial() {
            return PATIENCE + 2 * latency;
        }
        let on_the_line = Duration::from_secs(10 * (bytes + short) as u64) / self.port.baud;
        PATIENCE + on_the_line + 2 * latency * bytes.div_ceil(short).max(1) as u32
    }

    /// Gives `take` each reply, until it returns true or none has come for `patience`.
    fn listen(&self, patience: Duration, mut take: impl FnMut(Reply) -> bool) -> Result<()> {
        let started = Instant::now();
        while started.elapsed() < DEAF {
            let next = self.wire.wait_for(Instant::now() + patience, |inbox| {
                inbox.replies.pop_front().map(Ok).or_else(|| inbox.fault.clone().map(Err))
            });
            match next {
                Some(Err(fault)) => bail!("cannot read from the port: {fault}"),
                Some(Ok(reply)) if !take(reply) => {}
                _ => break,
            }
        }
        Ok(())
    }

    /// The error for a board that has not answered for `time`.
    pub(crate) fn silence(&self, time: Duration) -> anyhow::Error {
        let fault = self.wire.inbox().fault.clone();
        let advice =
            fault.map_or_else(|| self.port.advice(), |it| format!("the port failed: {it}"));
        anyhow!("no answer in {} s; {advice}", time.as_secs())
    }

    /// How long a board that sends nothing is waited for.
    pub(crate) fn longest_silence(&self) -> Duration {
        DEAD + 8 * self.wire.inbox().latency
    }

    /// Reads each address with its argument, and sends again what has no reply for as long as
    /// `go_on` says so. That is told when a reply last came.
    fn gather(
        &self,
        reads: &[(u16, u32)],
        mut go_on: impl FnMut(Instant) -> bool,
    ) -> Result<Vec<Option<Reply>>> {
        let (mut replies, mut answered) = (vec![None; reads.len()], Instant::now());
        // The tag, the place in `reads` and the time of each request. A slow board's reply to an
        // earlier try is as good as any.
        let mut sent = Vec::new();
        loop {
            let missing = (0..reads.len()).filter(|&at| replies[at].is_none());
            let missing: Vec<_> = missing.take(self.window()).collect();
            let Some(&last) = missing.last() else { return Ok(replies) };
            if !sent.is_empty() && !go_on(answered) {
                return Ok(replies);
            }
            let request = |&at: &usize| {
                let tag = self.read_tag.fetch_add(1, Ordering::Relaxed) & !Watch::TAG_MARK;
                sent.push((tag, at, Instant::now()));
                Request { address: reads[at].0, tag, word: reads[at].1 }.bytes()
            };
            let bytes: Vec<_> = missing.iter().flat_map(request).collect();
            self.wire.line().send(&bytes)?;
            self.listen(self.patience(REQUEST_BYTES), |reply| {
                let own = sent.iter().rfind(|it| it.0 == reply.tag && reply.status & WRITTEN == 0);
                if let Some(&(_, at, time)) = own.filter(|own| replies[own.1].is_none()) {
                    self.wire.inbox().note_latency(time.max(answered).elapsed());
                    (replies[at], answered) = (Some(reply), Instant::now());
                }
                replies[last].is_some()
            })?;
        }
    }

    /// Sends each read once, and gives the replies that came.
    pub(crate) fn try_once(&self, reads: &[(u16, u32)]) -> Result<Vec<Option<Reply>>> {
        self.gather(reads, |_| false)
    }

    /// The reply to a read of each address with its argument.
    pub(crate) fn ask(&self, reads: &[(u16, u32)]) -> Result<Vec<Reply>> {
        let (mut waited, mut tries) = (Duration::ZERO, 0);
        let replies = self.gather(reads, |answered| {
            let heard = self.wire.inbox().heard.map_or(answered, |heard| heard.max(answered));
            // A host that was suspended has not tried for all that time.
            (waited, tries) = (answered.elapsed(), tries + 1);
            tries < 3 || heard.elapsed() < self.longest_silence() && waited < DEAF
        })?;
        replies.into_iter().collect::<Option<_>>().ok_or_else(|| self.silence(waited))
    }

    /// The word at each of `addresses`.
    pub fn read(&self, addresses: &[u16]) -> Result<Vec<u32>> {
        let reads: Vec<_> = addresses.iter().map(|&address| (address, 0)).collect();
        let word = |(reply, address): (Reply, &u16)| {
            ensure!(reply.status & UNMAPPED == 0, "the design has no register at {address:#05x}");
            Ok(reply.word)
        };
        self.ask(&reads)?.into_iter().zip(addresses).map(word).collect()
    }

    fn turn(&self) -> Result<u16> {
        Ok(self.read(&[TURN])?[0] as u16)
    }

    /// Sends the first few of `units`, each as one request, with tags from `turn` on. Gives the
    /// reply to each that was sent, if it has one.
    fn write_some(&self, units: &[&[(u16, u32)]], turn: u16) -> Result<Vec<Option<Reply>>> {
        let (mut bytes, mut replies, mut longest) = (Vec::new(), Vec::new(), 0);
        let must_wait = |longest: usize| self.is_serial() && longest > REQUEST_BYTES;
        for (index, unit) in (0..).zip(units.iter().take(self.window())) {
            let request = write_request(unit, turn.wrapping_add(index));
            if must_wait(longest) || bytes.len() + request.len() > Kind::Ethernet.packet_bytes() {
                break;
            }
            longest = longest.max(request.len());
            bytes.extend(request);
            replies.push(None);
        }
        // A reply to an earlier write may have one of these tags.
        self.wire.inbox().replies.clear();
        let mut line = self.wire.line();
        line.send(&bytes)?;
        // On a UART nothing may follow a burst until its reply has come.
        let _held = must_wait(longest).then_some(line);
        self.listen(self.patience(longest), |reply| {
            let place = replies.get_mut(usize::from(reply.tag.wrapping_sub(turn)));
            // Keep the first reply: if a write was repeated on the line, the second reply says that
            // it was out of turn.
            if let Some(place) = place.filter(|_| reply.status & WRITTEN != 0) {
                place.get_or_insert(reply);
            }
            replies.last() != Some(&None)
        })?;
        Ok(replies)
    }

    /// Writes each word to its address, once and in order. `progress` is told how many are done,
    /// and can stop the rest by returning false.
    pub fn write(
        &self,
        writes: &[(u16, u32)],
        progress: &mut dyn FnMut(usize) -> bool,
    ) -> Result<()> {
        let most = match self.port.kind() {
            _ if !self.carries_frames() => 1,
            Kind::Ethernet => ETHERNET_BURST_WORDS,
            _ => BURST_WORDS,
        };
        let units: Vec<_> =
            writes.chunk_by(|a, b| a.0 == b.0).flat_map(|run| run.chunks(most)).collect();
        let (mut turn, mut rest, mut done, mut failures) = (self.turn()?, &units[..], 0, 0);
        while !rest.is_empty() {
            ensure!(progress(done), "interrupted");
            let replies = self.write_some(rest, turn)?;
            let is_unmapped = |it: &Option<Reply>| it.is_some_and(|it| it.status & UNMAPPED != 0);
            if let Some(at) = replies.iter().position(is_unmapped) {
                bail!("the design has no register at {:#05x}", rest[at][0].0);
            }
            // The bridge carries writes out in order, so if the last one was carried out, all were.
            let carried_out = match replies.last() {
                Some(Some(reply)) if reply.status & OUT_OF_TURN == 0 => replies.len(),
                _ => self.turn()?.wrapping_sub(turn).into(),
            };
            ensure!(
                carried_out <= replies.len(),
                "the board has been reset, or another program writes to it"
            );
            done += rest[..carried_out].iter().map(|unit| unit.len()).sum::<usize>();
            (turn, rest) = (turn.wrapping_add(carried_out as u16), &rest[carried_out..]);
            failures = if carried_out == 0 { failures + 1 } else { 0 };
            ensure!(failures < TRIES, "no answer to a write in {TRIES} tries; check the cable");
        }
        Ok(())
    }
}
