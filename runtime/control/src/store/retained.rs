//! The file of retained data: a line of JSON with the names and types, and then the bytes of the values.

use std::io;
use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use stile_ir::{Occasion, Outline, Transfer, Verdict};
use stile_scan::Snapshot;

use super::vault::{Found, Vault, split_line};

#[derive(Serialize, Deserialize)]
struct Head<T> {
    /// The scan clock, in nanoseconds. The timers' readings of it are relative to this.
    clock: i64,
    outline: T,
}

#[derive(Clone)]
pub(crate) struct Retained {
    pub outline: Arc<Outline>,
    pub snapshot: Snapshot,
}

pub(crate) fn vault(folder: &Path) -> Vault {
    Vault::new(folder, "retain", 1)
}

impl Retained {
    pub fn read(vault: &Vault) -> Found<Self> {
        vault.read(|contents| {
            let (line, bytes) = split_line(contents)?;
            let Head { clock, outline }: Head<Outline> = serde_json::from_slice(line).ok()?;
            let is_sound = outline.size() == bytes.len() && outline.is_sound();
            is_sound.then(|| Self { outline: Arc::new(outline), snapshot: Snapshot { bytes: bytes.to_vec(), clock } })
        })
    }

    pub fn write(&self, vault: &Vault) -> io::Result<()> {
        let head = serde_json::to_vec(&Head { clock: self.snapshot.clock, outline: &*self.outline })?;
        vault.write(&[&head, b"\n", &self.snapshot.bytes])
    }

    /// Whether that outline has no place for one of its values.
    pub fn is_lost_in(&self, other: &Arc<Outline>) -> bool {
        !Arc::ptr_eq(&self.outline, other) && {
            let transfer = Transfer::new(&self.outline, other, Occasion::Restart { clock_shift: 0 });
            let mut verdicts = transfer.blank_verdicts();
            transfer.apply(&self.snapshot.bytes, &mut vec![0; other.size()], &mut verdicts) > Verdict::Harmless
        }
    }

    /// The clock alone is no change.
    pub fn is_same_as(&self, other: &Self) -> bool {
        self.snapshot.bytes == other.snapshot.bytes
            && (Arc::ptr_eq(&self.outline, &other.outline) || self.outline == other.outline)
    }
}
