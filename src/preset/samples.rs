//! Giving a preset samples, and finding or packing those that it has.

use std::path::Path;

use super::{Preset, SampleFile, state};
use crate::files::{Error, search};
use crate::kit::{ParamIndex, Slot, catalog};

/// Samples are looked for this many folders above the one that was found, since a pack has a folder for each drum.
const FOLDERS_UP: usize = 2;

impl Preset {
    /// Returns the slot for a file that is given to a part as a whole, if the part's model reads one.
    pub fn main_slot(&self, part: usize) -> Option<Slot> {
        let family = self.patch.family(part);
        let reads_noise = |param: ParamIndex| family.model(&self.patch).params.contains(&param);
        family.sample_slots().next().filter(|_| family.noise_source.is_none_or(reads_noise))
    }

    /// Returns whether any pattern has a lane or a lock for a parameter.
    pub fn is_sequenced(&self, param: ParamIndex) -> bool {
        catalog().params[param]
            .part
            .is_some_and(|part| self.song.tracks_of(part).any(|track| track.sets(param)))
    }

    /// Switches on what a slot's sample needs in order to be heard. A frequency that was that of a synthesized tone
    /// would now transpose the sample, so it goes to the sample's own pitch.
    pub fn bring_into_use(&mut self, slot: Slot) {
        let Some((switch, value)) = catalog().setting_to_enable(slot, &self.patch) else { return };
        self.patch.set(switch, value);
        let pitches = catalog().family_of(slot).sample_pitches(&self.patch);
        let own_pitch = |param: ParamIndex| catalog().control(param).own_pitch;
        // The two ends of a travel keep their interval.
        for alike in pitches.chunk_by(|&a, &b| own_pitch(a) == own_pitch(b)) {
            let chief = self.patch.get(alike[0]);
            for &param in alike {
                own_pitch(param).map(|own| self.patch.set(param, self.patch.get(param) / chief * own));
            }
        }
    }

    /// Empties a slot. The layers after a layer move up.
    pub fn remove_sample(&mut self, slot: Slot) {
        self.samples.remove(&slot);
        if slot.is_layer() {
            self.set_layers(slot.part, self.layers_of(slot.part)).expect("fewer layers are within the limit");
        }
    }

    /// Returns the slots whose files are neither embedded nor on disk.
    pub fn missing_samples(&self) -> Vec<Slot> {
        let is_missing = |file: &SampleFile| file.bytes.is_none() && !file.path.is_file();
        self.samples.iter().filter(|(_, file)| is_missing(file)).map(|(&slot, _)| slot).collect()
    }

    /// Looks for the missing samples in a folder, and beside it. Returns the slots of those that were found.
    pub fn find_samples_in(&mut self, folder: &Path) -> Vec<Slot> {
        let folders = Vec::from_iter(folder.ancestors().take(1 + FOLDERS_UP));
        let mut found = self.missing_samples();
        found.retain(|slot| {
            let path = search::find_moved(&self.samples[slot].path.to_string_lossy(), &folders);
            path.map(|path| self.samples.insert(*slot, SampleFile::at(path))).is_some()
        });
        found
    }

    /// Embeds a copy of each sample that is played and small enough, for a project that may be moved.
    pub fn embed_samples(&mut self) {
        for slot in Vec::from_iter(self.played_samples().map(|(slot, _)| slot)) {
            self.samples.get_mut(&slot).map(SampleFile::embed);
        }
    }

    /// Embeds every sample that there is room for in one file, and returns an error for each of the others that is on
    /// disk.
    pub fn embed_all_samples(&mut self) -> Vec<Error> {
        let mut room = state::MAX_MEGABYTES << 20;
        let mut read = Vec::<SampleFile>::new();
        for file in self.samples.values_mut() {
            if let Some(same) = read.iter().find(|other| file.bytes.is_none() && other.path == file.path) {
                *file = same.clone();
                continue;
            }
            file.embed_up_to(room);
            room = room.saturating_sub(file.bytes.as_ref().map_or(0, |bytes| bytes.len() as u64));
            read.push(file.clone());
        }
        let cause = format!("it is left out, since one file holds {} MB", state::MAX_MEGABYTES);
        let mut left_out = Vec::from_iter(state::left_out(self).into_iter().filter(|path| path.is_file()));
        left_out.dedup();
        left_out.into_iter().map(|path| Error::in_file(path, &cause)).collect()
    }
}
