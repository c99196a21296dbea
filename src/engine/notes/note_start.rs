//! What is settled when a note starts, and how its voice is played as a result.

use super::expression::{Controllers, Expression};
use crate::dsp::{Random, db_to_gain, semitones_to_ratio};
use crate::engine::input::channels::ChannelExpression;
use crate::engine::input::event::{NoteId, Notes};
use crate::engine::input::keyboard::PressNumber;
use crate::engine::modulation::NoteSources;
use crate::engine::modulation::resolve::LockedPatch;
use crate::engine::state::SoundState;
use crate::kit::{FamilyParams, Patch, Root, StripSettings, Stroke};
use crate::sequencer::Locks;
use crate::voices::{
    Articulation, Hit, KeyPitches, KeyboardState, MusicalTime, force_for_velocity, gain_for_force,
};

/// How far a hit can differ from the controls with `variation` at full.
const VARIATION_SEMITONES: f32 = 1.0;
const VARIATION_DB: f32 = 3.0;
const VARIATION_LENGTH_OCTAVES: f32 = 0.5;
/// The furthest that keys and `tune` can transpose a note together. A host's bend goes no further.
const MAX_SEMITONES: f32 = 120.0;
/// The lowest velocity that is not filtered. It is the sequencer's default, and a usual one in hosts.
const UNFILTERED_VELOCITY: f32 = 100.0 / 127.0;

/// Returns the [softness](Hit::softness) for a velocity.
pub fn softness(strip: &StripSettings, velocity: f32) -> f32 {
    (1.0 - force_for_velocity(velocity, strip.velocity))
        .min(2.0 * strip.velocity * (UNFILTERED_VELOCITY - velocity))
        .max(0.0)
}

/// What an articulation does to a hit of any model. The models do the rest themselves.
struct Touch {
    /// A factor on the force that sets the brightness.
    force: f32,
    length: f32,
    level_db: f32,
}

impl Touch {
    fn of(articulation: Articulation) -> Self {
        let (force, length, level_db) = match articulation {
            Articulation::Rim => (1.4, 0.85, 2.0),
            Articulation::Edge => (1.0, 1.2, 1.0),
            Articulation::HalfOpen => (1.0, 0.4, 0.0),
            Articulation::FootSplash => (0.5, 0.7, -3.0),
            _ => (1.0, 1.0, 0.0),
        };
        Self { force, length, level_db }
    }
}

#[derive(Clone, Copy, Default)]
pub struct NoteStart {
    pub channel: u8,
    pub key: u8,
    pub id: Option<NoteId>,
    /// The press that holds the note, for a part that follows its notes.
    pub press: PressNumber,
    pub stroke: Stroke,
    pub velocity: f32,
    pub seed: u64,
    pub locks: Locks,
    /// The index of the layer to play, for a family that has layers.
    pub layer: usize,
    pub time: MusicalTime,
    /// The key of the part's previous note.
    pub previous_key: Option<u8>,
    /// The key that stands for the note's pitch. For most parts, 60 is their own pitch.
    pub pitch_key: u8,
    /// The tuning's offset for the note, in semitones. A voice that is given a key tunes that key itself.
    pub detune: f32,
}

impl NoteStart {
    pub fn new(channel: u8, key: u8, stroke: Stroke, velocity: f32) -> Self {
        Self { channel, key, stroke, velocity, ..Self::default() }
    }

    pub fn is_among(&self, notes: Notes) -> bool {
        notes.include(self.channel, self.key, self.id)
    }

    /// Returns the patch with the note's locks.
    pub fn values<'a>(&'a self, patch: &'a Patch) -> LockedPatch<'a> {
        LockedPatch { patch, locks: &self.locks }
    }

    /// Returns the note's sources of modulation, for a strike at the present frame.
    pub fn sources(&self, controllers: &Controllers, state: &SoundState) -> NoteSources {
        let ChannelExpression { pressure, timbre, .. } = controllers.channel(self.channel).expression;
        let mut sources =
            NoteSources { pressure, timbre, ..state.sources.for_note(self.velocity, self.seed, state.clock) };
        sources.set_key(self.pitch_key);
        sources
    }

    /// Finds the note's pitch in a family. There is no note if the tuning leaves its key out.
    pub fn tuned(self, family: &FamilyParams, patch: &Patch, pitches: &KeyPitches) -> Option<Self> {
        let stroke = self.stroke;
        let root = family.root(&self.values(patch));
        let pitch_key = root.key_of(stroke);
        let is_tuned = family.spec.follows_note || stroke.is_chromatic;
        let is_by_key = stroke.key.is_some() || stroke.is_chromatic || stroke.semitones != 0;
        if is_tuned && is_by_key && pitches.is_silent(pitch_key) {
            return None;
        }
        let is_transposed = is_tuned && root == Root::OwnPitch;
        let detune = if is_transposed { pitches.get(pitch_key) - f32::from(pitch_key) } else { 0.0 };
        Some(Self { pitch_key, detune, ..self })
    }

    /// Applies the tuning, the velocity sensitivity and the variation. `seconds` is the note's age. What depends on
    /// the assets is left to the caller.
    pub fn hit(
        &self,
        strip: &StripSettings,
        varies_pitch: bool,
        seconds: f64,
        expression: &Expression,
        controllers: &Controllers,
    ) -> Hit {
        let mut random = Random::new(!self.seed);
        let [pitch, level, length] = [(); 3].map(|()| random.bipolar() * strip.variation);
        let varied_semitones = if varies_pitch { pitch * VARIATION_SEMITONES } else { 0.0 };
        let semitones = f32::from(self.stroke.semitones)
            + strip.tune
            + varied_semitones
            + self.detune
            + expression.semitones(seconds);
        let force = force_for_velocity(self.velocity, strip.velocity);
        let touch = Touch::of(self.stroke.articulation);
        Hit {
            articulation: self.stroke.articulation,
            table: None,
            morph: None,
            layer: self.layer,
            pitch: semitones_to_ratio(semitones.clamp(-MAX_SEMITONES, MAX_SEMITONES)),
            length: touch.length * (length * VARIATION_LENGTH_OCTAVES).exp2(),
            varied_length: length * VARIATION_LENGTH_OCTAVES,
            force: (force * touch.force).min(1.0),
            softness: 0.0,
            gain: gain_for_force(force) * db_to_gain(level * VARIATION_DB + touch.level_db),
            pedal: expression.hat_pedal.value,
            grab: expression.grab.value,
            keys: KeyboardState {
                played: self.stroke.key,
                previous: self.previous_key,
                held: controllers.chord,
                is_chromatic: self.stroke.is_chromatic,
                bend_range: controllers.channel(self.channel).wheel.range,
                bend: expression.bend.value,
            },
            time: MusicalTime { beats_per_second: controllers.beats_per_second, ..self.time },
        }
    }
}
