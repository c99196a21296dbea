//! The fits that the window has started, and the recordings that it has fitted.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use egui::Context;

use super::job::Jobs;
use super::notice::Notice;
use super::session::Session;
use crate::dsp::Sample;
use crate::files::Error;
use crate::fit::Fit;
use crate::kit::{PARTS, Stroke};
use crate::preset::SampleFile;
use crate::voices::fitted::FittedDrum;

/// A recording can take a few megabytes.
const MAX_RECORDINGS: usize = 24;

/// A part, and the stroke of it that a table is for.
#[derive(Clone, Copy, PartialEq)]
pub struct FitTarget {
    pub part: usize,
    pub stroke: Stroke,
}

impl FitTarget {
    pub fn name(self) -> String {
        format!("{}{}", PARTS[self.part].name, self.stroke.suffix())
    }
}

#[derive(Default)]
pub struct Fitting {
    jobs: Jobs<FitTarget, Result<Fit, Error>>,
    /// The share of the newest fit that is done, as the bits of an `f32`.
    progress: Arc<AtomicU32>,
    /// The recording of each fitted drum. Recordings belong to the window alone: no preset or project holds them.
    recordings: Vec<(Arc<FittedDrum>, Arc<Sample>)>,
}

impl Fitting {
    /// Starts a fit, in place of any that is under way for the same stroke.
    pub fn start(&mut self, target: FitTarget, files: Vec<SampleFile>) {
        self.progress = Arc::default();
        let progress = Arc::clone(&self.progress);
        let decoded = Vec::from_iter(files.iter().map(SampleFile::decoded));
        self.jobs.start(target, move |is_cancelled| {
            let _kept_for_the_fit = decoded;
            Fit::of_samples(&files, &|share| {
                progress.store(share.to_bits(), Ordering::Relaxed);
                !is_cancelled.load(Ordering::Relaxed)
            })
        });
    }

    /// Cancels the fits for some parts, and returns whether any was under way.
    pub fn cancel(&mut self, is_for_part: impl Fn(usize) -> bool) -> bool {
        self.jobs.cancel(|target| is_for_part(target.part))
    }

    /// Returns the target of the newest fit, and the share of that fit that is done.
    pub fn progress(&self) -> Option<(FitTarget, f32)> {
        self.jobs.keys().last().map(|target| (target, f32::from_bits(self.progress.load(Ordering::Relaxed))))
    }

    /// The recording that a table was fitted to, if the fit was made in this window. The table may have been edited
    /// since.
    pub fn recording_of(&self, drum: &Arc<FittedDrum>) -> Option<&Arc<Sample>> {
        let is_same_fit = |own: &FittedDrum| {
            let [own, other] =
                [own, drum].map(|drum| (&drum.table.source, &drum.table.envelope, drum.table.modes.len()));
            own == other
        };
        self.recordings.iter().find(|(own, _)| is_same_fit(own)).map(|(_, recording)| recording)
    }

    /// Gives the sound a fit that has finished, as one edit, and returns the fit's target.
    pub fn update(&mut self, context: &Context, session: &mut Session) -> Option<FitTarget> {
        if self.progress().is_some() {
            context.request_repaint_after_secs(0.03);
        }
        let (target, outcome) = self.jobs.take_result()?;
        let Fit { table, width, recording, remarks, .. } = session.check(outcome.flatten())?;
        let done = format!("{} is fitted to {}", target.name(), table.source);
        let outcome = session.sound.set_table(target.part, target.stroke, table, width);
        let drum = session.check(outcome)?;
        let remarks = remarks.iter().map(Error::to_string);
        session.notice = Some(Notice::done([done].into_iter().chain(remarks).collect::<Vec<_>>().join("; ")));
        self.recordings.insert(0, (drum, recording));
        self.recordings.truncate(MAX_RECORDINGS);
        Some(target)
    }
}
