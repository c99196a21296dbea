//! The folder that the file browser shows. Its items, and then the lengths of its audio files, are read in the
//! background.

use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::sync::mpsc::{Receiver, channel};

use crate::codecs::audio;
use crate::editor::job::Jobs;
use crate::files::Error;
use crate::files::disk::has_extension;
use crate::files::listing::{Item, Listing, list_folder, search_folder};
use crate::preset::SampleFile;

enum Finding {
    Items(Result<(PathBuf, Listing), Error>),
    Seconds(usize, f64),
}

#[derive(Default)]
pub struct Folder {
    pub path: PathBuf,
    pub items: Vec<Item>,
    /// Whether a search stopped before it had looked everywhere.
    pub is_cut_short: bool,
    /// Whether the items are still those of the last folder or search.
    pub is_outdated: bool,
    /// The length of each item, once it is known.
    pub seconds: Vec<Option<f64>>,
    reading: Jobs<(), ()>,
    findings: Option<Receiver<Finding>>,
}

impl Folder {
    /// Opens the first of the `paths` that can be listed. With a `search`, the items are all that match it in that folder
    /// and below.
    pub fn open(&mut self, paths: Vec<PathBuf>, extensions: Vec<&'static str>, search: String) {
        let (sender, findings) = channel();
        self.findings = Some(findings);
        self.is_outdated = true;
        self.reading.start((), move |is_cancelled| {
            let goes_on = || !is_cancelled.load(Ordering::Relaxed);
            let list = |path: &Path| match search.trim() {
                "" => list_folder(path, &extensions).map(|items| Listing { items, is_cut_short: false }),
                search => Ok(search_folder(path, &extensions, search, goes_on)),
            };
            let mut found = Err(Error::new("there is no folder to open"));
            for path in paths {
                found = found.or_else(|_| list(&path).map(|listing| (path, listing)));
            }
            let items = found.as_ref().map(|(_, listing)| listing.items.clone()).unwrap_or_default();
            let _ = sender.send(Finding::Items(found));
            let is_audio = |item: &Item| item.bytes.is_some() && has_extension(&item.path, audio::EXTENSIONS);
            for (index, item) in
                items.iter().enumerate().filter(|(_, item)| is_audio(item)).take_while(|_| goes_on())
            {
                let _ = SampleFile::at(&item.path)
                    .length()
                    .map(|length| sender.send(Finding::Seconds(index, length.seconds())));
            }
        });
    }

    pub fn is_reading(&self) -> bool {
        self.reading.keys().next().is_some()
    }

    /// Applies what the background job has found, and returns whether another folder is now on show.
    pub fn update(&mut self) -> Result<bool, Error> {
        self.reading.take_result().map(|((), outcome)| outcome).transpose()?;
        let mut is_new = false;
        for finding in self.findings.iter().flat_map(Receiver::try_iter) {
            match finding {
                Finding::Items(found) => {
                    self.is_outdated = false;
                    let (path, listing) = found?;
                    self.path = path;
                    self.items = listing.items;
                    self.is_cut_short = listing.is_cut_short;
                    is_new = true;
                    self.seconds = vec![None; self.items.len()];
                }
                Finding::Seconds(index, seconds) => self.seconds[index] = Some(seconds),
            }
        }
        Ok(is_new)
    }
}
