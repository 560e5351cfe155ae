//! An open port, and the thread that empties it.
//!
//! The thread sorts what comes into replies and frames, and keeps a camera's lease alive. So
//! neither depends on what the caller is doing.

use std::collections::VecDeque;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use pixseq_link::Kind;
use pixseq_link::protocol::NO_FRAME;

use crate::Port;
use crate::camera::Watch;
use crate::messages::{self, Header, Message, Reply};
use crate::port::{Inlet, Outlet, is_passing};

/// The most replies that are kept for a caller who is not reading them.
const MOST_REPLIES: usize = 1024;
/// How often a port that has failed is opened again.
const REOPEN: Duration = Duration::from_millis(100);

/// What has come from the board.
#[derive(Default)]
pub(crate) struct Inbox {
    pub replies: VecDeque<Reply>,
    /// When bytes last came, once there has been an intact message.
    pub heard: Option<Instant>,
    /// About the longest that a reply has lately taken. An emulated board takes far longer than a
    /// real one.
    pub latency: Duration,
    /// The last header that no frame follows.
    pub description: Option<Header>,
    /// Set while a camera has the link.
    pub watch: Option<Watch>,
    /// Why the port cannot be read.
    pub fault: Option<String>,
    is_closing: bool,
}

impl Inbox {
    /// Notes that a reply took `time`.
    pub fn note_latency(&mut self, time: Duration) {
        self.latency = time.max(self.latency * 7 / 8);
    }

    /// Files `message`. True if a caller may be waiting for it.
    fn file(&mut self, message: Message<'_>, now: Instant) -> bool {
        self.heard = Some(now);
        match (message, &mut self.watch) {
            (Message::Reply(reply), Some(watch)) if Watch::is_own(reply) => {
                if let Some(time) = watch.take_reply(reply, now) {
                    self.note_latency(time);
                }
            }
            (Message::Reply(reply), _) => {
                self.replies.drain(..self.replies.len().saturating_sub(MOST_REPLIES));
                self.replies.push_back(reply);
            }
            (Message::Header(header), _) if header.flags & NO_FRAME != 0 => {
                self.description = Some(header);
            }
            (Message::Header(header), Some(watch)) => watch.assembler.take_header(&header),
            (Message::Stamps(stamps), Some(watch)) => watch.assembler.take_stamps(stamps),
            (Message::Pixels { frame, offset, data }, Some(watch)) => {
                return watch.assembler.take_pixels(frame, offset, data);
            }
            (_, None) => return false,
        }
        true
    }
}

/// The sending half of the port.
pub(crate) struct Line {
    /// `None` while the port is unplugged.
    outlet: Option<Box<dyn Outlet>>,
    /// The rate of a serial port.
    pub baud: u32,
}

impl Line {
    /// Sends `bytes`. They are lost if the port does not take them in time.
    pub fn send(&mut self, bytes: &[u8]) -> Result<()> {
        match self.outlet.as_mut().map_or(Ok(()), |outlet| outlet.send(bytes)) {
            Err(error) if is_passing(&error) => Ok(()),
            outcome => outcome.context("cannot write to the port"),
        }
    }

    pub fn set_baud(&mut self, baud: u32) -> Result<()> {
        self.outlet.as_mut().context("the port has closed")?.set_baud(baud)?;
        self.baud = baud;
        Ok(())
    }
}

struct Shared {
    line: Mutex<Line>,
    inbox: Mutex<Inbox>,
    changed: Condvar,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Shared {
    /// Reads `inlet` until it fails or the wire is dropped.
    fn pump(&self, mut inlet: Box<dyn Inlet>, kind: Kind) {
        let mut bytes = Vec::new();
        loop {
            let held = bytes.len();
            let outcome = inlet.receive(&mut bytes);
            let (mut guard, now, mut has_news) = (lock(&self.inbox), Instant::now(), false);
            let inbox = &mut *guard;
            if bytes.len() > held {
                inbox.heard = inbox.heard.and(Some(now));
                let file = |message: Message<'_>| has_news |= inbox.file(message, now);
                messages::split(&mut bytes, kind.packet_bytes(), file);
            }
            if kind == Kind::Ethernet {
                bytes.clear();
            }
            inbox.fault = outcome.err().filter(|error| !is_passing(error)).map(|it| it.to_string());
            if has_news || inbox.fault.is_some() {
                self.changed.notify_all();
            }
            if inbox.is_closing || inbox.fault.is_some() {
                return;
            }
            // A caller who holds the line must have it alone.
            if let Some(watch) = inbox.watch.as_mut().filter(|it| it.is_due(now, inbox.latency))
                && let Ok(mut line) = self.line.try_lock()
            {
                let request = watch.renewal(now);
                drop(guard);
                // A port that cannot be written is soon one that cannot be read.
                _ = line.send(&request.bytes());
            }
        }
    }

    /// Opens `port` again once it is back, for as long as a camera has the link.
    fn reopen(&self, port: &Port) -> Option<Box<dyn Inlet>> {
        let is_wanted = |inbox: &Inbox| inbox.watch.is_some() && !inbox.is_closing;
        lock(&self.line).outlet = None;
        while is_wanted(&lock(&self.inbox)) {
            std::thread::sleep(REOPEN);
            if let Ok(ends) = port.open() {
                *lock(&self.line) = Line { outlet: Some(ends.outlet), baud: port.baud };
                return Some(ends.inlet);
            }
        }
        None
    }
}

/// An open port.
pub(crate) struct Wire {
    shared: Arc<Shared>,
    thread: Option<JoinHandle<()>>,
    /// Why frames may be lost at high rates.
    pub warning: Option<String>,
}

impl Wire {
    pub fn open(port: &Port) -> Result<Self> {
        let ends = port.open()?;
        let shared = Arc::new(Shared {
            line: Mutex::new(Line { outlet: Some(ends.outlet), baud: port.baud }),
            inbox: Mutex::default(),
            changed: Condvar::new(),
        });
        let (own, port, mut next) = (Arc::clone(&shared), port.clone(), Some(ends.inlet));
        let thread =
            std::thread::Builder::new().name("pixseq-link".to_owned()).spawn(move || {
                while let Some(inlet) = next {
                    own.pump(inlet, port.kind());
                    next = own.reopen(&port);
                }
            })?;
        Ok(Self { shared, thread: Some(thread), warning: ends.warning })
    }

    /// The sending half. Nothing else is sent while it is held.
    pub fn line(&self) -> MutexGuard<'_, Line> {
        lock(&self.shared.line)
    }

    pub fn inbox(&self) -> MutexGuard<'_, Inbox> {
        lock(&self.shared.inbox)
    }

    /// Waits until `take` finds something in the inbox, or until `deadline`.
    pub fn wait_for<T>(
        &self,
        deadline: Instant,
        mut take: impl FnMut(&mut Inbox) -> Option<T>,
    ) -> Option<T> {
        let mut inbox = self.inbox();
        loop {
            if let Some(found) = take(&mut inbox) {
                return Some(found);
            }
            let left = deadline.checked_duration_since(Instant::now())?;
            let woken = self.shared.changed.wait_timeout(inbox, left);
            inbox = woken.unwrap_or_else(PoisonError::into_inner).0;
        }
    }
}

impl Drop for Wire {
    fn drop(&mut self) {
        self.inbox().is_closing = true;
        // The port must be closed before anyone can open it again.
        _ = self.thread.take().map(JoinHandle::join);
    }
}
