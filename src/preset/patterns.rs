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

    /// Returns whether the preset is loaded for its patterns too. If not it has none, or only a demo that waits for the
    /// sequencer to be switched on.
    pub fn is_song(&self) -> bool {
        let has_demo = self.category.eq_ignore_ascii_case("kit") || self.main_part().is_some();
        self.song.has_hits() && (self.patch.sequencer().on || !has_demo)
    }

    /// Makes the preset ready to replace the `playing` one as a whole, and returns whether it has taken over that one's
    /// patterns. Only a song replaces patterns, unless they `are_disposable`, and it plays on if they were playing.
    pub fn follow_on_from(&mut self, playing: &Self, are_disposable: bool) -> bool {
        let keeps_patterns = playing.song.has_hits() && !are_disposable && !self.is_song();
        if keeps_patterns {
            self.take_patterns(playing);
        } else if self.is_song() {
            self.keep_running(playing);
        }
        keeps_patterns
    }

    /// Keeps the sequencer going if it is in the `playing` preset.
    pub fn keep_running(&mut self, playing: &Self) {
        for param in [Settings::on, Settings::play].map(|field| catalog().sequencer[field]) {
            self.patch.set(param, self.patch.get(param).max(playing.patch.get(param)));
        }
    }
}
