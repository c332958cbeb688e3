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
            let _ = fs::hard_link(self.path(".new"), self.path("")).and_then(|()| fs::remove_file(self.path(".new")));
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
            ErrorKind::PermissionDenied => Flaw::Unreadable(format!("can't be read: {error}")),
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

    /// Gives the latest a second name, under which it stays when it is replaced.
    pub fn keep(&self, ending: &str, label: &str) -> io::Result<PathBuf> {
        let aside = self.aside(label);
        fs::hard_link(self.path(ending), &aside)
            .or_else(|_| fs::copy(self.path(ending), &aside).map(drop))
            .map(|()| aside)
    }

    fn aside(&self, label: &str) -> PathBuf {
        let prefix = format!("{}.{label}-", self.name);
        let entries = fs::read_dir(&self.folder).into_iter().flatten().flatten();
        let mut earlier: Vec<_> =
            entries.filter(|entry| entry.file_name().to_string_lossy().starts_with(&prefix)).collect();
        earlier.sort_by_key(|entry| std::cmp::Reverse(entry.file_name()));
        earlier.iter().skip(MOST_ASIDE - 1).for_each(|entry| drop(fs::remove_file(entry.path())));
        self.folder.join(format!("{prefix}{}", jiff::Timestamp::now().strftime("%Y%m%d-%H%M%S%.6f")))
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
