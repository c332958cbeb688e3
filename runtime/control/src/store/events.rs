//! The event log. Its file starts with the line `stile events 1`, and has a line of JSON for each event. When it is full
//! it takes the place of the one before.
//!
//! A thread of its own does the writing, so that a slow disk holds up nothing.

use std::collections::VecDeque;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::time::Duration;

use serde::{Deserialize, Serialize};
use stile_io::Severity;

use super::folder::files_in;
use crate::runtime::locked;

const HEAD: &str = "stile events 1\n";
const NAMES: [&str; 2] = ["events.previous", "events"];
const MOST_IN_A_FILE: usize = 5000;
const MOST_CHARACTERS: usize = 500;

/// As JSON, this is what the file has and what `stile ctl events --json` prints, so its names must stay as they are.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Event {
    /// In RFC 3339's form.
    pub time: String,
    /// `info`, `warning` or `error`.
    pub severity: String,
    /// Who has done it, if an operator has.
    pub user: Option<String>,
    pub text: String,
}

enum Message {
    Write(Event),
    /// It is dropped when all before it is written.
    Flush(SyncSender<()>),
}

pub(crate) struct Events {
    recent: Mutex<VecDeque<Event>>,
    queue: SyncSender<Message>,
}

/// A line that a power cut has torn is left out.
fn read(path: &Path) -> Vec<Event> {
    let bytes = fs::read(path).unwrap_or_default();
    bytes.split(|&byte| byte == b'\n').filter_map(|line| serde_json::from_slice(line).ok()).collect()
}

/// The events in the state folder of a PLC that does not run: the plant's, or else the simulation's.
pub fn stored_events(state: &Path) -> Option<Vec<Event>> {
    let folder = [false, true].map(|own| files_in(state, own)).into_iter().find(|own| own.join(NAMES[1]).is_file())?;
    File::open(folder.join(NAMES[1])).ok()?;
    Some(NAMES.iter().flat_map(|name| read(&folder.join(name))).collect())
}

impl Events {
    pub fn open(folder: &Path) -> io::Result<Self> {
        let [previous, current] = NAMES.map(|name| read(&folder.join(name)));
        let (queue, messages) = sync_channel(MOST_IN_A_FILE);
        let writer = Writer { folder: folder.to_owned(), file: None, count: current.len() };
        std::thread::Builder::new().name("events".to_owned()).spawn(move || writer.run(&messages))?;
        Ok(Self { recent: Mutex::new(previous.into_iter().chain(current).collect()), queue })
    }

    pub fn add(&self, severity: Severity, user: Option<&str>, text: &str) {
        let event = Event {
            time: format!("{:.3}", jiff::Timestamp::now()),
            severity: format!("{severity:?}").to_lowercase(),
            user: user.map(str::to_owned),
            text: text.chars().take(MOST_CHARACTERS).collect(),
        };
        let mut recent = locked(&self.recent);
        let surplus = (recent.len() + 1).saturating_sub(2 * MOST_IN_A_FILE);
        recent.drain(..surplus);
        recent.push_back(event.clone());
        // If the disk is that far behind, it is only in memory.
        let _ = self.queue.try_send(Message::Write(event));
    }

    pub fn last(&self, count: usize) -> Vec<Event> {
        let recent = locked(&self.recent);
        recent.iter().skip(recent.len().saturating_sub(count)).cloned().collect()
    }

    /// Waits until all so far is on the disk, but not for long.
    pub async fn flush(&self) {
        let (sender, done) = sync_channel(1);
        if self.queue.try_send(Message::Flush(sender)).is_ok() {
            let _ = tokio::task::spawn_blocking(move || done.recv_timeout(Duration::from_secs(2))).await;
        }
    }
}

struct Writer {
    folder: PathBuf,
    file: Option<File>,
    /// The events in it.
    count: usize,
}

impl Writer {
    fn run(mut self, messages: &Receiver<Message>) {
        // Those that the disk has had no room for are tried again with the next.
        let mut waiting = VecDeque::new();
        while let Ok(first) = messages.recv() {
            let mut flushes = Vec::new();
            for message in std::iter::once(first).chain(messages.try_iter().take(MOST_IN_A_FILE)) {
                match message {
                    Message::Write(event) => waiting.push_back(event),
                    Message::Flush(sender) => flushes.push(sender),
                }
            }
            waiting.drain(..waiting.len().saturating_sub(MOST_IN_A_FILE));
            while waiting.front().is_some_and(|event| self.append(event).is_ok()) {
                waiting.pop_front();
            }
            // The alarm for a full disk is raised by the data that matters more.
            let _ = self.file.as_ref().map(File::sync_data);
        }
    }

    fn append(&mut self, event: &Event) -> io::Result<()> {
        let [previous, current] = NAMES.map(|name| self.folder.join(name));
        if self.count >= MOST_IN_A_FILE {
            self.file = None;
            fs::rename(&current, previous).or_else(|error| if current.exists() { Err(error) } else { Ok(()) })?;
            self.count = 0;
        }
        let (mut file, start) = match self.file.take() {
            Some(file) => (file, ""),
            None => {
                let last = fs::read(&current).unwrap_or_default().pop();
                let start = last.map_or(HEAD, |last| if last == b'\n' { "" } else { "\n" });
                (File::options().create(true).append(true).open(&current)?, start)
            }
        };
        file.write_all(format!("{start}{}\n", serde_json::to_string(event)?).as_bytes())?;
        (self.file, self.count) = (Some(file), self.count + 1);
        Ok(())
    }
}
