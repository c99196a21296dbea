//! What becomes of the patterns when a preset from the library replaces the sound.

use serde::{Deserialize, Serialize};

use super::factory_preset;
use crate::preset::Preset;

/// What the browser takes from a preset.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum LoadMode {
    #[default]
    Whole,
    Sounds,
    Patterns,
    Part,
}

/// Returns whether a preset's patterns are only a factory preset's demo, which the user has neither changed nor
/// switched on.
fn has_only_demo(preset: &Preset) -> bool {
    !preset.patch.sequencer().on && factory_preset(&preset.name).is_ok_and(|own| own.song == preset.song)
}

/// Makes a named preset ready to replace the `playing` one as a whole, and returns whether it keeps that one's patterns.
///
/// The user's patterns give way only to a song, which plays on if they were playing, and to `init`.
pub fn prepare_to_replace(preset: &mut Preset, playing: &Preset) -> bool {
    let has_song = |preset: &Preset| preset.song.has_hits() && !has_only_demo(preset);
    let keeps_patterns = has_song(playing) && !has_song(preset) && preset.name != "init";
    if keeps_patterns {
        preset.take_patterns(playing);
    } else if has_song(preset) && has_song(playing) {
        preset.keep_running(playing);
    }
    keeps_patterns
}
