//! Joining the sounds of one preset with the patterns of another.

use super::Preset;
use crate::kit::catalog;
use crate::sequencer::Settings;

impl Preset {
    /// Takes another preset's patterns and chain, and its sequencer's settings, such as the tempo and the swing.
    pub fn take_patterns(&mut self, other: &Self) {
        self.song = other.song.clone();
        for &param in &catalog().sequencer.params {
            self.patch.set(param, other.patch.get(param));
        }
    }

    /// Keeps the sequencer going if it is in the `playing` preset.
    pub fn keep_running(&mut self, playing: &Self) {
        for param in [Settings::on, Settings::play].map(|field| catalog().sequencer[field]) {
            self.patch.set(param, self.patch.get(param).max(playing.patch.get(param)));
        }
    }
}
