//! The fits that the window has started, and the recordings that it has fitted.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use egui::Context;

use super::job::Jobs;
use super::notice::Notice;
use super::session::Session;
use crate::dsp::{Sample, db_to_gain};
use crate::files::Error;
use crate::fit::Fit;
use crate::kit::{Assets, StripSettings, Stroke, catalog};
use crate::preset::{PartNames, Preset, SampleFile};
use crate::render::{Balance, NewSample, matched_table};
use crate::voices::fitted::FittedDrum;

/// A recording can take a few megabytes.
const MAX_RECORDINGS: usize = 24;

/// A part, and the stroke of it that a table is for.
#[derive(Clone, Copy, PartialEq)]
pub struct FitTarget {
    pub part: usize,
    pub stroke: Stroke,
    /// Whether the table is the other end of the part's morph.
    pub is_morph: bool,
}

impl FitTarget {
    pub fn new(part: usize, stroke: Stroke) -> Self {
        Self { part, stroke, is_morph: false }
    }

    pub fn morph(part: usize, stroke: Stroke) -> Self {
        Self { part, stroke, is_morph: true }
    }

    pub fn name(self, part_names: &PartNames) -> String {
        format!("{}{}", part_names[self.part], self.stroke.suffix())
    }
}

/// A fit, and what else changes if it sets its part's whole sound.
struct Fitted {
    fit: Fit,
    level_db: Option<f32>,
    /// The recordings, for the part to change back to, unless they are its sample already.
    sample: Option<NewSample>,
}

impl Fitted {
    fn of(
        mut fit: Fit,
        target: FitTarget,
        files: Vec<SampleFile>,
        mut sound: Preset,
        assets: &Arc<Assets>,
    ) -> Result<Self, Error> {
        let FitTarget { part, stroke, is_morph } = target;
        if is_morph {
            fit.table = matched_table(&sound, part, stroke, &fit.table);
        }
        if is_morph || !sound.is_main_stroke(part, stroke) {
            return Ok(Self { fit, level_db: None, sample: None });
        }
        let balance = Balance::of(&sound, assets, part);
        let is_own_sample = sound.layers_of(part).iter().map(|(file, _)| file).eq(&files);
        let sample =
            (!is_own_sample && stroke == Stroke::PLAIN).then(|| NewSample::of(files, &sound, part, balance));
        sound.set_table(part, stroke, fit.table.clone(), fit.width)?;
        let raised_db = balance.apply(&mut sound);
        if raised_db != 0.0 && stroke == Stroke::PLAIN {
            let samples = fit.recording.mono().iter().map(|sample| sample * db_to_gain(raised_db));
            fit.recording = Sample::new(fit.recording.rate(), samples.collect(), None).into();
            fit.table = fit.table.amplified(raised_db);
        }
        let level_db = Some(catalog().parts[part].strip.read(&sound.patch).level);
        Ok(Self { fit, level_db, sample: sample.and_then(Result::ok) })
    }
}

#[derive(Default)]
pub struct Fitting {
    jobs: Jobs<FitTarget, Result<Fitted, Error>>,
    /// The share of the newest fit that is done, as the bits of an `f32`.
    progress: Arc<AtomicU32>,
    /// The recording of each fitted drum. No preset or project holds these.
    recordings: Vec<(Arc<FittedDrum>, Arc<Sample>)>,
}

impl Fitting {
    /// Starts a fit, in place of any that is under way for the same stroke.
    pub fn start(&mut self, target: FitTarget, files: Vec<SampleFile>, session: &Session) {
        let (sound, assets) = (session.sound.clone(), Arc::clone(&session.assets));
        self.progress = Arc::default();
        let progress = Arc::clone(&self.progress);
        let decoded = Vec::from_iter(files.iter().map(SampleFile::decoded));
        self.jobs.start(target, move |is_cancelled| {
            let _kept_for_the_fit = (decoded, Vec::from_iter(files.iter().map(SampleFile::sample)));
            let fit = Fit::of_samples(&files, &|share| {
                progress.store(share.to_bits(), Ordering::Relaxed);
                !is_cancelled.load(Ordering::Relaxed)
            })?;
            Fitted::of(fit, target, files, sound, &assets)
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
        let Fitted { fit: Fit { table, width, recording, remarks, warning, .. }, level_db, sample } =
            session.check(outcome.flatten())?;
        let FitTarget { part, stroke, is_morph } = target;
        let verb = if is_morph { "morphs to" } else { "is fitted to" };
        let done = format!("{} {verb} {}", target.name(&session.sound.part_names()), table.source);
        let sound = &mut session.sound;
        if is_morph {
            let outcome = sound.set_morph_table(part, stroke, table);
            session.check(outcome)?;
        } else {
            let kept = sample.map_or(Ok(()), |sample| sample.keep_in(sound));
            let outcome = kept.and_then(|()| sound.set_table(part, stroke, table, width));
            let drum = session.check(outcome)?;
            let level = catalog().parts[part].strip[StripSettings::level];
            level_db.map(|level_db| session.sound.patch.set(level, level_db));
            self.recordings.insert(0, (drum, recording));
            self.recordings.truncate(MAX_RECORDINGS);
        }
        let remarks = warning.iter().chain(&remarks).map(Error::to_string);
        let notice = Notice::done([done].into_iter().chain(remarks).collect::<Vec<_>>().join("; "));
        let has_sample = !is_morph && stroke == Stroke::PLAIN && session.sound.is_fit_of_its_sample(part);
        session.notice = Some(notice.offering_sample(warning.and(has_sample.then_some(part))));
        Some(target)
    }
}
