//! The sources of modulation that each note has for itself.

use crate::kit::LFOS;

/// One note's sources. The default value stands for no note, before any has been played.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct NoteSources {
    pub velocity: f32,
    /// The key, as 0 on key 60 and 1 five octaves above.
    pub key: f32,
    pub random: f32,
    pub pressure: f32,
    pub timbre: f32,
    pub seed: u64,
    /// The frames of the strike and of the release, on the engine's clock.
    pub struck_at: Option<u64>,
    pub released_at: Option<u64>,
    /// How many cycles each LFO had made when the note was struck.
    pub lfo_starts: [f64; LFOS],
}

impl NoteSources {
    pub fn set_key(&mut self, key: u8) {
        self.key = (f32::from(key) / 60.0 - 1.0).min(1.0);
    }
}
