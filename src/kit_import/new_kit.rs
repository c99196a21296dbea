//! A kit that has been read, placed and decoded, ready to be put in any copy of the sound.

use std::path::PathBuf;
use std::sync::Arc;

use super::choosing::Chooser;
use super::drum::{Drum, Format};
use super::fitting::FittedPart;
use super::mixing::NewLayer;
use super::new_part::{NewPart, make_up_for_velocity, sensitivity_for};
use super::placing::{Placer, Placing};
use super::report::{self, Report, Row, printable};
use super::{chokes, levels, opening, thinning};
use crate::dsp::Sample;
use crate::files::Error;
use crate::fit::Progress;
use crate::kit::{Assets, DrumKind, Globals, KeyMode, PART_COUNT, PARTS, Routing, Stroke, catalog, part_for};
use crate::preset::{Origin, Preset};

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
    /// Returns whether the kit may have a part. Any drum's part is replaced. Another is free if no pattern plays it and
    /// the user has not given it a sound.
    fn is_available(&self, part: usize) -> bool {
        let sound = self.sound;
        let is_played = sound.song.patterns.iter().any(|pattern| pattern.tracks[part].has_hits());
        let is_unused = !is_played && !sound.changes(part) && sound.patch.leader(part).is_none();
        !self.locked[part]
            && (PARTS[part].home.drum.is_some() || sound.labels[part].origin.is_some() || is_unused)
    }

    /// Reads the kit. `on_progress` is told the share that is done, and returns whether to go on.
    pub fn open(&self, on_progress: &dyn Fn(f32) -> bool) -> Result<NewKit, Error> {
        let whole = Progress::new(on_progress);
        let progress = whole.stage(0.0..if self.is_fitted { 0.1 } else { 1.0 });
        let mut chooser = Chooser::new(opening::open(self.paths, &progress)?);
        progress.report(0.05)?;
        let placings = Placer::run(&mut chooser, std::array::from_fn(|part| self.is_available(part)));
        let in_kit = |error: Error| error.at(chooser.kit.path.display());

        // A drum can have two places, and is decoded once.
        let mut chosen = Vec::from_iter(placings.iter().map(|placing| &placing.drums));
        chosen.sort();
        chosen.dedup();
        let index_of = |placing: &Placing| chosen.partition_point(|&own| *own < placing.drums);
        let mut drums = Vec::from_iter(chosen.iter().map(|indices| chooser.joined(indices)));
        let by_part = Vec::from_iter(placings.chunk_by(|a, b| a.place.part == b.place.part));
        let on_parts = Vec::from_iter(by_part.iter().map(|own| own.iter().map(index_of).collect()));
        let thinned = thinning::thin(&mut drums, &on_parts, &progress.stage(0.1..0.1)).map_err(in_kit)?;
        let mut faults = chooser.take_faults();
        let mut layers = Vec::new();
        for (index, drum) in drums.iter().enumerate() {
            layers.push(chooser.layers_of(
                drum,
                &mut faults,
                &progress.stage(0.1..0.9).step(index, drums.len()),
            )?);
        }

        let mut report = Report {
            name: printable(&chooser.kit.name),
            path: chooser.kit.path.clone(),
            ..Report::default()
        };
        let (mut parts, mut chokings) = (Vec::new(), Vec::new());
        for own in by_part {
            let own = own
                .iter()
                .map(|placing| (placing, &drums[index_of(placing)], &layers[index_of(placing)][..]));
            let own = Vec::from_iter(own.filter(|(.., layers)| !layers.is_empty()));
            report
                .rows
                .extend(own.iter().map(|&(placing, drum, layers)| row_for(placing, drum, layers.len())));
            if !own.is_empty() {
                parts.push(new_part(&own, &chooser, self.sound));
                let of_part = own.iter().filter(|(placing, ..)| placing.place.stroke.percussion.is_none());
                chokings.push(Vec::from_iter(of_part.map(|(_, drum, _)| &drum.choking)));
            }
        }
        chokes::assign(&mut parts, &chokings, self.sound);
        match chooser.kit.format {
            Format::Files => levels::balance(&mut parts, self.sound, self.assets)?,
            _ if chooser.kit.is_mastered => {}
            _ => levels::leave_headroom(&mut parts, self.sound)?,
        }
        if self.is_fitted {
            self.fit(&mut parts, &mut faults, &whole.stage(0.1..1.0))?;
            report.rows.retain(|row| parts.iter().any(|new| new.part == row.part));
        }
        faults.dedup();
        let fault = Error::summary(faults);
        if parts.is_empty() {
            let cause = if chooser.free().all(|(_, drum)| drum.naming.role == super::names::Role::Loop) {
                "it has only loops"
            } else {
                "none of its sounds is a drum for which a part is free"
            };
            return Err(fault.unwrap_or_else(|| in_kit(Error::new(cause))));
        }
        report.left_over = report::left_over(&Vec::from_iter(chooser.free().map(|(_, drum)| drum)));
        report.remarks =
            chooser.kit.remarks.iter().cloned().chain(fault).chain(thinned.map(in_kit)).collect();
        let files = chooser.kit.drums.iter().flat_map(|drum| &drum.hits).flat_map(|hit| &hit.sources);
        let inputs =
            files.filter(|source| source.file.bytes.is_none()).map(|source| source.file.path.clone());
        let inputs = inputs.chain([chooser.kit.path.clone()]).collect();
        Ok(NewKit { emptied: self.emptied(&parts), parts, inputs, report })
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

    /// A kit with percussion of its own replaces all of an earlier kit's, whose pads would keep their keys.
    fn emptied(&self, parts: &[NewPart]) -> Vec<usize> {
        let is_free_part = |part: usize| PARTS[part].home.drum.is_none_or(|kind| kind == DrumKind::Other);
        let is_stale = |&part: &usize| {
            is_free_part(part)
                && !self.locked[part]
                && self.sound.labels[part].origin.is_some()
                && parts.iter().all(|new| new.part != part)
        };
        (0..PART_COUNT).filter(is_stale).filter(|_| parts.iter().any(|new| is_free_part(new.part))).collect()
    }
}

fn row_for(placing: &Placing, drum: &Drum, layers: usize) -> Row {
    Row {
        part: placing.place.part,
        stroke: placing.place.stroke,
        key: placing.key.or(placing.place.key()),
        drum: printable(&drum.name),
        layers,
    }
}

/// Gathers the drums of one part, of which the first is its main one.
fn new_part(drums: &[(&Placing, &Drum, &[NewLayer])], chooser: &Chooser, sound: &Preset) -> NewPart {
    let (&Placing { place, key, .. }, main, _) = drums[0];
    let with_stroke =
        |stroke: Stroke, own: &NewLayer| NewLayer { layer: stroke.with_layer(own.layer), ..own.clone() };
    let layers = drums
        .iter()
        .flat_map(|(placing, _, layers)| layers.iter().map(|own| with_stroke(placing.place.stroke, own)));
    let is_free_part = place.kind().is_none();
    let has_own_name = is_free_part
        || (place.part == part_for(DrumKind::Other) && place.stroke == Stroke::PLAIN)
        || main.naming.contradicts(place.part)
            && place.stroke == Stroke::PLAIN
            && chooser.kit.format == Format::Sfz;
    let mut new = NewPart {
        part: place.part,
        name: if has_own_name { main.name.clone() } else { PARTS[place.part].name.to_owned() },
        origin: Some(Origin { kit: chooser.kit.path.clone(), drum: main.id.clone() }),
        key,
        fader_db: NewPart::fader_for(place.part, sound),
        is_monophonic: drums.len() == 1 && main.choking.is_monophonic,
        // A sequencer's short notes would cut a drum off.
        release_seconds: main
            .release_seconds
            .filter(|_| is_free_part && (key.is_none() || chooser.kit.is_mastered)),
        layers: layers.collect(),
        ..NewPart::default()
    };
    if chooser.kit.format != Format::Files {
        let sensitivity = *new.sensitivity.insert(sensitivity_for(&new.layers));
        new.layers.iter_mut().for_each(|own| make_up_for_velocity(&mut own.layer, sensitivity));
    }
    new.amplify(None, -new.fader_db);
    new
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
