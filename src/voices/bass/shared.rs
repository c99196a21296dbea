//! What the bass models have in common.

use crate::dsp::{Progress, fast, key_to_hz};
use crate::params::{Control, Group, Role};
use crate::voices::{Hit, KeyPitches, common};

pub const BEND_RANGE: Control = common::BEND_RANGE.group(Group::Pitch);
pub const NOTE: Control = Control::midi_key("Note", 33)
    .group(Group::Pitch)
    .role(Role::RootNote)
    .help("The note that the part plays in the kit.");
pub const GLIDE: Control = Control::seconds("Glide", [0.0, 4.0], 0.0)
    .group(Group::Pitch)
    .role(Role::Playing)
    .help("How long the pitch takes to slide from the note before.");
pub const LEGATO: Control = Control::switch("Legato", false)
    .group(Group::Pitch)
    .role(Role::Legato)
    .help("Plays one note at a time. Tied notes glide without a new attack, and others do not glide.");
pub const DECAY: Control = Control::seconds("Decay", [0.02, 30.0], 1.2)
    .main(6)
    .help("How long a held note takes to die away, or to settle on its sustain.");
pub const RELEASE: Control = Control { default: 0.08, ..common::RELEASE }.main(7).group(Group::Shape);

pub struct PitchSettings {
    pub note: u8,
    pub glide_seconds: f32,
    pub bend_range: f32,
    pub is_legato: bool,
}

/// The pitch of a note, with its slide from the one before.
#[derive(Default)]
pub struct Pitch {
    /// The key, which is fixed at the start of the note, until a tied note takes over.
    key: Option<u8>,
    pub keys: KeyPitches,
    pub hz: f32,
    slide_octaves: f32,
    slide: Progress,
}

impl Pitch {
    pub fn set(&mut self, c: PitchSettings, hit: &Hit, rate: f32) {
        let PitchSettings { note, glide_seconds, bend_range, is_legato } = c;
        let from = self.key.or(hit.keys.previous.filter(|_| !is_legato));
        if let Some((from, to)) = from.zip(hit.keys.played).filter(|(from, to)| from != to) {
            let still_to_go = self.slide_octaves * (1.0 - self.slide.skip(0));
            let octaves = still_to_go + (self.keys.get(from) - self.keys.get(to)) / 12.0;
            self.slide_octaves = if glide_seconds > 0.0 { octaves } else { 0.0 };
            self.slide = Progress::default();
        }
        let key = *self.key.insert(hit.keys.played.or(self.key).unwrap_or(note));
        self.hz = key_to_hz(self.keys.get(key)) * hit.bent_pitch(bend_range);
        self.slide.set(glide_seconds, rate);
    }

    /// Returns the pitch, then moves the slide on by `frames`.
    pub fn advance(&mut self, frames: usize) -> f32 {
        self.hz * fast::exp2(self.slide_octaves * (1.0 - self.slide.skip(frames)))
    }
}
