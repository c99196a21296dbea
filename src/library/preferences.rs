//! What the window remembers from one project to the next.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::replacing::LoadMode;
use crate::files::{Error, disk};

/// The name of the preferences file, which is kept among the user's presets.
const FILE_NAME: &str = "window.json";
const MAX_RECENT_SAMPLES: usize = 24;

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    /// The window's size, before zooming.
    pub size: Option<[f32; 2]>,
    pub zoom: Option<f32>,
    pub favourites: Vec<String>,
    /// The recent samples, with the newest first.
    pub recent_samples: Vec<PathBuf>,
    /// The folders that the file browser lists first.
    pub bookmarks: Vec<PathBuf>,
    /// The kit that was opened last, and whether kits are fitted as they are opened.
    pub last_kit: Option<PathBuf>,
    pub fits_kits: bool,
    /// Whether presets and files are loaded without an audition.
    pub is_audition_off: bool,
    pub load_mode: LoadMode,
    /// Whether the user has dismissed the line about Ardour's limit on automation.
    pub has_read_ardour_advice: bool,
}

impl Preferences {
    /// A file that is missing or damaged gives the defaults.
    pub fn load(folder: &Path) -> Self {
        disk::read(&folder.join(FILE_NAME), 1)
            .ok()
            .and_then(|bytes| serde_json::from_slice(&bytes).ok())
            .unwrap_or_default()
    }

    /// Changes and saves the preferences. The change starts from the file, which another window may have written
    /// meanwhile.
    pub fn update(folder: &Path, change: impl FnOnce(&mut Self)) -> Result<Self, Error> {
        let mut preferences = Self::load(folder);
        let path = folder.join(FILE_NAME);
        change(&mut preferences);
        let bytes =
            serde_json::to_vec_pretty(&preferences).map_err(|error| disk::write_error(&path, error))?;
        disk::create_folder(folder)?;
        disk::write_atomically(&path, &bytes).map(|()| preferences)
    }

    pub fn remember_sample(&mut self, path: &Path) {
        self.recent_samples.retain(|other| other != path);
        self.recent_samples.insert(0, path.to_owned());
        self.recent_samples.truncate(MAX_RECENT_SAMPLES);
    }
}
