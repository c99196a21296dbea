//! Making a preset of an older format sound as it did.

use super::Preset;
use crate::kit::{Globals, KeyMapChoice, catalog};
use crate::voices::sampler::{Looping, Settings};

impl Preset {
    pub(super) fn migrate_from(&mut self, format: u32) {
        if format < 2 {
            self.ignore_loops_and_root_keys();
            self.patch.set(catalog().globals[Globals::key_map], f32::from(KeyMapChoice::Original as u8));
        }
    }

    /// Switches off the loops and the root keys of samples, since format 1 read neither from a file. A sampler that has
    /// no file yet keeps the new defaults.
    fn ignore_loops_and_root_keys(&mut self) {
        for family in self.samples.keys().map(|&slot| catalog().family_of(slot)) {
            let (looping, follow_root) = (Settings::looping.control(), Settings::follow_root.control());
            // Another model may have a control of the same key.
            if family.models.iter().any(|model| model.model.controls.contains(&follow_root)) {
                for (control, value) in [(looping, Looping::Off as u8), (follow_root, 0)] {
                    catalog().param_for(family, &control).map(|param| self.patch.set(param, value.into()));
                }
            }
        }
    }
}
