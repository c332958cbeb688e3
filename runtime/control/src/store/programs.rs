//! The file with the program that was last loaded and the one before, as JSON.

use std::io;
use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use stile_project::{Bundle, Purpose};

use super::vault::{Found, Vault};
use crate::protocol::Origin;

#[derive(Serialize, Deserialize)]
pub(crate) struct Stored {
    pub origin: Origin,
    pub files: Bundle,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Programs {
    pub current: Arc<Stored>,
    pub previous: Option<Arc<Stored>>,
    /// The fingerprint that the files on the command line had at the last load, if they could be read.
    pub seen: Option<u64>,
    /// Why the current one may not be the one that was last loaded, until an operator has started it.
    pub doubt: Option<String>,
}

pub(crate) fn vault(folder: &Path) -> Vault {
    Vault::new(folder, "program", 1)
}

pub(crate) fn fingerprint(files: &Bundle, purpose: Purpose) -> u64 {
    static CRC: crc::Crc<u64> = crc::Crc::<u64>::new(&crc::CRC_64_XZ);
    let mut digest = CRC.digest();
    files.texts(purpose).flat_map(|text| [text.as_bytes(), &[0xFF]]).for_each(|bytes| digest.update(bytes));
    digest.finalize()
}

impl Stored {
    pub fn new(files: Bundle, from: String, by: Option<&str>) -> Arc<Self> {
        let loaded = format!("{:.0}", jiff::Timestamp::now());
        Arc::new(Self { origin: Origin { from, loaded, by: by.map(str::to_owned) }, files })
    }
}

impl Programs {
    pub fn read(vault: &Vault) -> Found<Self> {
        vault.read(|contents| serde_json::from_slice(contents).ok())
    }

    pub fn write(&self, vault: &Vault) -> io::Result<()> {
        vault.write(&[&serde_json::to_vec(self)?])
    }
}
