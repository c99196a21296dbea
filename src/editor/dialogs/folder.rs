//! The folder that the file browser shows. Its items, and then the lengths of its audio files, are read in the
//! background.

use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{Receiver, channel};

use crate::editor::job::Jobs;
use crate::files::Error;
use crate::files::listing::{Item, list_folder};
use crate::preset::SampleFile;

enum Finding {
    Items(Result<(PathBuf, Vec<Item>), Error>),
    Seconds(usize, f64),
}

#[derive(Default)]
pub struct Folder {
    pub path: PathBuf,
    pub items: Vec<Item>,
    /// The length of each item, once it is known.
    pub seconds: Vec<Option<f64>>,
    reading: Jobs<(), ()>,
    findings: Option<Receiver<Finding>>,
}

impl Folder {
    /// Opens the first of the `paths` that can be listed.
    pub fn open(&mut self, paths: Vec<PathBuf>, extensions: &'static [&'static str], is_audio: bool) {
        let (sender, findings) = channel();
        self.findings = Some(findings);
        self.reading.start((), move |is_cancelled| {
            let mut found = Err(Error::new("there is no folder to open"));
            for path in paths {
                found = found.or_else(|_| list_folder(&path, extensions).map(|items| (path, items)));
            }
            let items = found.as_ref().map(|(_, items)| items.clone()).unwrap_or_default();
            let _ = sender.send(Finding::Items(found));
            let files = items.iter().enumerate().filter(|(_, item)| is_audio && item.bytes.is_some());
            for (index, item) in files.take_while(|_| !is_cancelled.load(Ordering::Relaxed)) {
                let _ = SampleFile::at(&item.path)
                    .seconds()
                    .map(|seconds| sender.send(Finding::Seconds(index, seconds)));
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
                    (self.path, self.items) = found?;
                    is_new = true;
                    self.seconds = vec![None; self.items.len()];
                }
                Finding::Seconds(index, seconds) => self.seconds[index] = Some(seconds),
            }
        }
        Ok(is_new)
    }
}
