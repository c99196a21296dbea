//! Basses, which follow the note.

mod pluck;
mod saw;

use super::common::{self, BEND_RANGE};
use super::{Hit, Model};
use crate::dsp::{Progress, fast, key_to_hz};
use crate::params::Control;

pub const MODELS: &[Model] = &[Model::of::<saw::Saw>("saw"), Model::of::<pluck::Pluck>("pluck")];

const NOTE: Control = Control::midi_key("Note", 33).help("The note that the part plays in the kit.");
const GLIDE: Control = Control::seconds("Glide", [0.0, 4.0], 0.0)
    .help("How long the pitch takes to slide from the note before.");
const DECAY: Control = Control::seconds("Decay", [0.02, 30.0], 1.2)
    .help("How long a held note takes to die away, or to settle on its sustain.");
const RELEASE: Control = Control { default: 0.08, ..common::RELEASE };

/// The pitch of a note, with its slide from the one before.
#[derive(Default)]
struct Pitch {
    /// Fixed at the start of the note.
    key: Option<u8>,
    hz: f32,
    slide_octaves: f32,
    slide: Progress,
}

impl Pitch {
    fn set(&mut self, note: u8, glide_seconds: f32, bend_range: f32, hit: &Hit, rate: f32) {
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
    fn advance(&mut self, frames: usize) -> f32 {
        self.hz * fast::exp2(self.slide_octaves * (1.0 - self.slide.skip(frames)))
    }
}
