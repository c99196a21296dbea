//! A kit that has been read, placed and decoded, ready to be put in any copy of the sound.

use std::path::PathBuf;
use std::sync::Arc;

use super::choosing::Chooser;
use super::drum::Format;
use super::fitting::FittedPart;
use super::names::Role;
use super::new_part::NewPart;
use super::place::is_pad;
use super::placing::Placer;
use super::report::{self, Report, Row, printable};
use super::{chokes, levels, opening};
use crate::dsp::Sample;
use crate::files::Error;
use crate::fit::Progress;
use crate::kit::{Assets, Globals, KeyMode, PART_COUNT, PARTS, Routing, catalog};
use crate::preset::Preset;

/// What to open, and into what.
pub struct KitRequest<'a> {
    /// A folder, some audio files, or a kit's file.
    pub paths: &'a [PathBuf],
    pub is_fitted: bool,
    pub sound: &'a Preset,
    pub assets: &'a Arc<Assets>,
    /// The parts that must stay as they are.
    pub locked: [bool; PART_COUNT],
}

pub struct NewKit {
    parts: Vec<NewPart>,
    /// The free parts that an earlier kit had, and that this one leaves empty.
    emptied: Vec<usize>,
    /// The files that were read.
    pub inputs: Vec<PathBuf>,
    pub report: Report,
}

impl KitRequest<'_> {
    /// Returns whether the kit may have a part. Any drum's part is replaced, and so is an earlier kit's. Another is free
    /// if no pattern plays it and the user has not given it a sound.
    fn is_available(&self, part: usize) -> bool {
        let sound = self.sound;
        let is_unused = !sound.song.plays(part) && !sound.changes(part) && sound.patch.leader(part).is_none();
        !self.locked[part]
            && (PARTS[part].home.drum.is_some() || sound.kit_origin(part).is_some() || is_unused)
    }

    /// Reads the kit. `on_progress` is told the share that is done, and returns whether to go on.
    pub fn open(&self, on_progress: &dyn Fn(f32) -> bool) -> Result<NewKit, Error> {
        let whole = Progress::new(on_progress);
        let progress = whole.stage(0.0..if self.is_fitted { 0.2 } else { 1.0 });
        let mut chooser = Chooser::new(opening::open(self.paths, &progress)?);
        progress.report(0.05)?;
        let placings = Placer::run(&mut chooser, std::array::from_fn(|part| self.is_available(part)));
        let mut faults = chooser.take_faults();
        let (drums, thinned) = chooser.decode(&placings, &mut faults, &progress.stage(0.1..0.9))?;

        let kit = &chooser.kit;
        let by_part = || drums.chunk_by(|a, b| a.place.part == b.place.part);
        let mut parts = Vec::from_iter(by_part().map(|own| NewPart::of(own, kit, self.sound)));
        chokes::assign(&mut parts, &Vec::from_iter(by_part()), self.sound);
        match kit.format {
            Format::Files => levels::balance(&mut parts, self.sound, self.assets)?,
            _ => levels::keep_mix(&mut parts, self.sound, kit.is_mastered)?,
        }
        if self.is_fitted {
            self.fit(&mut parts, &mut faults, &whole.stage(0.2..1.0))?;
        }
        faults.dedup();
        let fault = Error::summary(faults);
        if parts.is_empty() {
            let has_only_loops = kit.drums.iter().all(|drum| drum.naming.role == Role::Loop);
            let cause = if has_only_loops {
                "it has only loops"
            } else {
                "none of its sounds is a drum for which a part is free"
            };
            return Err(fault.unwrap_or_else(|| Error::in_file(&kit.path, cause)));
        }
        let played = drums.iter().filter(|own| parts.iter().any(|new| new.plays(own.place)));
        let report = Report {
            name: printable(&kit.name),
            path: kit.path.clone(),
            rows: played.map(Row::of).collect(),
            left_over: report::left_over(&Vec::from_iter(chooser.free().map(|(_, drum)| drum))),
            remarks: kit.remarks.iter().cloned().chain(fault).chain(thinned).collect(),
        };
        Ok(NewKit { emptied: self.emptied(&parts), parts, inputs: kit.files(), report })
    }

    fn fit(
        &self,
        parts: &mut Vec<NewPart>,
        faults: &mut Vec<Error>,
        progress: &Progress,
    ) -> Result<(), Error> {
        let (tried, assets) = levels::tried(parts, self.sound)?;
        let counts = Vec::from_iter(parts.iter().map(|new| tried.layered_strokes(new.part).len() as f32));
        let share = |end: usize| counts[..end].iter().sum::<f32>() / counts.iter().sum::<f32>();
        for (index, new) in parts.iter_mut().enumerate() {
            let fitted =
                FittedPart::of(new.part, &tried, &assets, &progress.stage(share(index)..share(index + 1)))?;
            new.tables = fitted.tables;
            new.width = fitted.width;
            faults.extend(fitted.faults);
        }
        parts.retain(|new| !new.tables.is_empty());
        Ok(())
    }

    /// A kit with percussion of its own replaces all of an earlier kit's, whose pads would keep their keys. A pad that a
    /// pattern plays stays.
    fn emptied(&self, parts: &[NewPart]) -> Vec<usize> {
        let is_stale = |&part: &usize| {
            let is_of_earlier_kit = is_pad(part) && self.sound.kit_origin(part).is_some();
            is_of_earlier_kit
                && !self.locked[part]
                && !self.sound.song.plays(part)
                && parts.iter().all(|new| new.part != part)
        };
        (0..PART_COUNT).filter(is_stale).filter(|_| parts.iter().any(|new| is_pad(new.part))).collect()
    }
}

impl NewKit {
    /// Returns whether the kit changes a part.
    pub fn changes(&self, part: usize) -> bool {
        self.emptied.contains(&part) || self.parts.iter().any(|new| new.part == part)
    }

    /// Returns the samples that the kit plays, which stay decoded for as long as they are held.
    pub fn samples(&self) -> Vec<Arc<Sample>> {
        let sampled = self.parts.iter().filter(|new| new.tables.is_empty());
        sampled.flat_map(|new| &new.layers).map(|own| Arc::clone(&own.sample)).collect()
    }

    pub fn put_in(&self, sound: &mut Preset) -> Result<(), Error> {
        for &part in &self.emptied {
            sound.reset_part(part, &Preset::default());
            for param in [Routing::key, Routing::choke, Routing::polyphony]
                .map(|field| catalog().parts[part].routing[field])
            {
                sound.patch.set(param, catalog().control(param).default);
            }
        }
        if let KeyMode::Part(_) = catalog().globals.read(&sound.patch).keys {
            sound.patch.set(catalog().globals[Globals::keys], 0.0);
        }
        self.parts.iter().try_for_each(|new| new.put_in(sound))
    }
}
