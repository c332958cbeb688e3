//! A file that is replaced whole, and of which the one before is kept.
//!
//! Its first line is `stile NAME VERSION CHECKSUM`, and the rest is its contents. The checksum is the CRC-32, in hex, of
//! `stile NAME VERSION`, a line's end, and the contents.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

const CRC: crc::Crc<u32, crc::Table<16>> = crc::Crc::<u32, crc::Table<16>>::new(&crc::CRC_32_ISO_HDLC);
/// How many files of one kind that were set aside are kept.
const MOST_ASIDE: usize = 10;

#[derive(Clone)]
pub(crate) struct Vault {
    folder: PathBuf,
    name: &'static str,
    version: u32,
}

pub(crate) enum Found<T> {
    Nothing,
    Latest(T),
    /// With what is wrong with the latest.
    Previous(T, String),
    /// With what is wrong.
    Unusable(String),
}

enum Flaw {
    Missing,
    Damaged,
    /// It may well be sound, so an older one must not take its place.
    Unreadable(String),
}

impl Vault {
    pub fn new(folder: &Path, name: &'static str, version: u32) -> Self {
        Self { folder: folder.to_owned(), name, version }
    }

    pub fn path(&self, ending: &str) -> PathBuf {
        self.folder.join(format!("{}{ending}", self.name))
    }

    fn checksum(head: &str, parts: &[&[u8]]) -> String {
        let mut digest = CRC.digest();
        [head.as_bytes(), b"\n"].iter().chain(parts).for_each(|part| digest.update(part));
        format!("{:08x}", digest.finalize())
    }

    /// However the process or the machine ends meanwhile, the old contents or the new are there afterwards.
    pub fn write(&self, parts: &[&[u8]]) -> io::Result<()> {
        let (head, new) = (format!("stile {} {}", self.name, self.version), self.path(".new"));
        let written = File::create(&new).and_then(|mut file| {
            file.write_all(format!("{head} {}\n", Self::checksum(&head, parts)).as_bytes())?;
            parts.iter().try_for_each(|part| file.write_all(part))?;
            file.sync_all()
        });
        if written.is_err() {
            // It would only take room.
            let _ = fs::remove_file(&new);
            return written;
        }
        unless_missing(fs::rename(self.path(""), self.path(".previous")))?;
        fs::rename(new, self.path(""))?;
        File::open(&self.folder)?.sync_all()
    }

    /// Contents that `parse` makes nothing of count as damaged.
    pub fn read<T>(&self, parse: impl Fn(&[u8]) -> Option<T>) -> Found<T> {
        let shown = |ending| format!("`{}`", self.path(ending).display());
        let is_missing = match self.read_one("", &parse) {
            Ok(contents) => return Found::Latest(contents),
            Err(Flaw::Unreadable(reason)) => return Found::Unusable(format!("{} {reason}", shown(""))),
            Err(flaw) => matches!(flaw, Flaw::Missing),
        };
        // The end came between the two renames. That is completed now, since the next write reuses the name.
        if is_missing && let Ok(contents) = self.read_one(".new", &parse) {
            let _ = fs::rename(self.path(".new"), self.path(""));
            return Found::Latest(contents);
        }
        let problem = format!("{} is {}", shown(""), if is_missing { "missing" } else { "damaged" });
        match self.read_one(".previous", &parse) {
            Ok(contents) => Found::Previous(contents, problem),
            Err(Flaw::Missing) if is_missing => Found::Nothing,
            Err(Flaw::Missing) => Found::Unusable(problem),
            Err(_) => Found::Unusable(format!("{problem}, and {} is no good either", shown(".previous"))),
        }
    }

    fn read_one<T>(&self, ending: &str, parse: impl Fn(&[u8]) -> Option<T>) -> Result<T, Flaw> {
        let bytes = fs::read(self.path(ending)).map_err(|error| match error.kind() {
            ErrorKind::NotFound | ErrorKind::NotADirectory => Flaw::Missing,
            ErrorKind::PermissionDenied => Flaw::Unreadable("may not be read by this user; check its owner".to_owned()),
            _ => Flaw::Damaged,
        })?;
        let opened = || {
            let (line, contents) = split_line(&bytes)?;
            let (head, checksum) = std::str::from_utf8(line).ok()?.rsplit_once(' ')?;
            let version: u32 = head.strip_prefix(&format!("stile {} ", self.name))?.parse().ok()?;
            (checksum == Self::checksum(head, &[contents])).then_some((version, contents))
        };
        match opened().ok_or(Flaw::Damaged)? {
            (version, _) if version > self.version => {
                Err(Flaw::Unreadable("is from a later version of Stile".to_owned()))
            }
            (_, contents) => parse(contents).ok_or(Flaw::Damaged),
        }
    }

    /// Moves a file out of the way, and gives the name that it then has.
    pub fn set_aside(&self, ending: &str, label: &str) -> io::Result<Option<PathBuf>> {
        let aside = self.aside(label);
        Ok(unless_missing(fs::rename(self.path(ending), &aside))?.then_some(aside))
    }

    /// Gives the latest that there is a second name, under which it stays when it is replaced.
    pub fn keep(&self, label: &str) -> io::Result<()> {
        let latest = self.path(if self.path("").exists() { "" } else { ".previous" });
        // A write that has failed is tried again and again, and must not push out what was kept before.
        if self.set_aside_as(label).next().is_some_and(|last| fs::read(last).ok() == fs::read(&latest).ok()) {
            return Ok(());
        }
        let aside = self.aside(label);
        fs::hard_link(&latest, &aside).or_else(|_| fs::copy(&latest, &aside).map(drop))
    }

    /// Has the latest count as the one before, and as damaged. That takes no room on the disk.
    pub fn spoil(&self) {
        if self.path("").metadata().is_ok_and(|own| own.len() > 0) {
            let _ = fs::rename(self.path(""), self.path(".previous"));
        }
        // If the disk takes nothing at all, the alarm is all that can be done.
        let _ = File::options().append(true).create(true).open(self.path(""));
    }

    /// The latest first.
    fn set_aside_as(&self, label: &str) -> impl Iterator<Item = PathBuf> {
        let (prefix, entries) =
            (format!("{}.{label}-", self.name), fs::read_dir(&self.folder).into_iter().flatten().flatten());
        let own = entries.filter(|entry| entry.file_name().to_string_lossy().starts_with(&prefix));
        own.map(|entry| entry.path()).collect::<std::collections::BTreeSet<_>>().into_iter().rev()
    }

    /// A new name, for which the oldest makes room.
    fn aside(&self, label: &str) -> PathBuf {
        self.set_aside_as(label).skip(MOST_ASIDE - 1).for_each(|old| drop(fs::remove_file(old)));
        self.path(&format!(".{label}-{}", jiff::Timestamp::now().strftime("%Y%m%d-%H%M%S%.6f")))
    }

    pub fn remove(&self) -> io::Result<()> {
        [".previous", ".new", ""]
            .into_iter()
            .try_for_each(|ending| unless_missing(fs::remove_file(self.path(ending))).map(drop))
    }
}

/// The first line, and what follows its end.
pub(crate) fn split_line(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    bytes.iter().position(|&byte| byte == b'\n').map(|end| (&bytes[..end], &bytes[end + 1..]))
}

/// The answer is whether the file was there.
fn unless_missing(outcome: io::Result<()>) -> io::Result<bool> {
    outcome.map(|()| true).or_else(|error| if error.kind() == ErrorKind::NotFound { Ok(false) } else { Err(error) })
}
