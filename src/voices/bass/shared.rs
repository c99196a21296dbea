//! What the bass models have in common.

use crate::dsp::{Progress, fast, key_to_hz};
use crate::params::{Control, Group, Role};
use crate::voices::{Hit, common};

pub const BEND_RANGE: Control = common::BEND_RANGE.group(Group::Pitch);
pub const NOTE: Control = Control::midi_key("Note", 33)
    .group(Group::Pitch)
    .role(Role::RootNote)
    .help("The note that the part plays in the kit.");
pub const GLIDE: Control = Control::seconds("Glide", [0.0, 4.0], 0.0)
    .group(Group::Pitch)
    .role(Role::Playing)
    .help("How long the pitch takes to slide from the note before.");
pub const DECAY: Control = Control::seconds("Decay", [0.02, 30.0], 1.2)
    .main(6)
    .help("How long a held note takes to die away, or to settle on its sustain.");
pub const RELEASE: Control = Control { default: 0.08, ..common::RELEASE }.main(7).group(Group::Shape);

/// The pitch of a note, with its slide from the one before.
#[derive(Default)]
pub struct Pitch {
    /// Fixed at the start of the note.
    key: Option<u8>,
    pub hz: f32,
    slide_octaves: f32,
    slide: Progress,
}

impl Pitch {
    pub fn set(&mut self, note: u8, glide_seconds: f32, bend_range: f32, hit: &Hit, rate: f32) {
        if self.key.is_none() && glide_seconds > 0.0 {
            let from = hit.keys.previous.zip(hit.keys.played);
            self.slide_octaves =
                from.map_or(0.0, |(previous, played)| (f32::from(previous) - f32::from(played)) / 12.0);
        }
        let key = *self.key.get_or_insert(hit.keys.played.unwrap_or(note));
        self.hz = key_to_hz(key.into()) * hit.bent_pitch(bend_range);
        self.slide.set(glide_seconds, rate);
    }

    /// Returns the pitch, then moves the slide on by `frames`.
    pub fn advance(&mut self, frames: usize) -> f32 {
        self.hz * fast::exp2(self.slide_octaves * (1.0 - self.slide.skip(frames)))
    }
}
