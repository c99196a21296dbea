//! How a voice is being played.

use crate::params::choices;

choices! {
    /// A way of playing that a key of the kit or a step asks for. `Pedal` is a hi-hat closed with the foot.
    pub enum Articulation {
        Plain = "plain",
        SideStick = "side_stick",
        Pedal = "pedal",
        China = "china",
        Splash = "splash",
        Bell = "bell",
        Rim = "rim",
        Edge = "edge",
        HalfOpen = "half_open",
        FootSplash = "foot_splash",
    }
}

/// The square root of the gain of a hit with no force.
const MIN_GAIN_ROOT: f32 = 0.1;

/// Returns the [force](Hit::force) of a hit. The velocity and the sensitivity both run from 0 to 1.
pub fn force_for_velocity(velocity: f32, sensitivity: f32) -> f32 {
    crate::dsp::lerp(1.0, velocity.clamp(0.0, 1.0), sensitivity)
}

pub fn gain_for_force(force: f32) -> f32 {
    crate::dsp::lerp(MIN_GAIN_ROOT, 1.0, force).powi(2)
}

/// The inverse of [`gain_for_force`].
pub fn force_for_gain(gain: f32) -> f32 {
    (gain.sqrt() - MIN_GAIN_ROOT) / (1.0 - MIN_GAIN_ROOT)
}

/// What the keyboard tells a part that plays notes rather than hits.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct KeyboardState {
    /// The key of this note, or `None` when the part is played as one of the kit.
    pub played: Option<u8>,
    /// The key of the part's note before this one.
    pub previous: Option<u8>,
    /// A bit for each key that is down, or held by the sustain pedal.
    pub held: u128,
    /// The pitch wheel, from -1 to 1.
    pub bend: f32,
    /// The wheel's range in semitones, if MIDI has set one.
    pub bend_range: Option<f32>,
    /// Whether the key chose the pitch, with key 60 as the part's own.
    pub is_chromatic: bool,
}

/// The tempo and the metre. A beat is a quarter note.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct MusicalTime {
    pub beats_per_second: f32,
    pub beats_per_bar: f32,
    /// How many beats into its bar the hit fell, if the song was playing.
    pub struck_at: Option<f32>,
    /// When the hit fell: in the song if the song was playing, and else since the engine was reset.
    pub seconds: f64,
    /// Whether no player chose the hit's time, so that a rhythm should keep to the song's beat and not start there.
    pub keeps_to_beat: bool,
}

/// The other end of a fitted drum's morph. The stroke asks other things of the table there, and those fields are as in
/// [`Hit`].
#[derive(Clone, Copy, PartialEq)]
pub struct Morph {
    /// The index of the pairing of the two tables.
    pub pairing: usize,
    /// How far the morph has gone, from 0 to 1.
    pub share: f32,
    pub articulation: Articulation,
    pitch: f32,
    length: f32,
    force: f32,
    gain: f32,
}

impl Morph {
    pub fn new(
        pairing: usize,
        share: f32,
        Hit { articulation, pitch, length, force, gain, .. }: Hit,
    ) -> Self {
        Self { pairing, share, articulation, pitch, length, force, gain }
    }
}

/// All that a voice knows besides its controls. Level and pan are left to the engine.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Hit {
    /// The articulation, which is plain if the table was made for the stroke.
    pub articulation: Articulation,
    /// The index of the table that a fitted voice plays.
    pub table: Option<usize>,
    pub morph: Option<Morph>,
    /// The index of the layer that a sampler plays.
    pub layer: usize,
    /// The factor for every frequency: the tuning, the variation and, for a drum, the key.
    pub pitch: f32,
    /// The factor for decay times, which is a little different for each hit.
    pub length: f32,
    /// How much of that factor is chance, as a binary logarithm.
    pub varied_length: f32,
    /// Velocity after the sensitivity control, from 0 to 1. At 1 the controls mean just what
    /// they say; below it a voice grows duller.
    pub force: f32,
    /// How far to filter a sound that has no brightness of its own: 0 at velocity 100 and above, up to 1.
    pub softness: f32,
    /// The gain that velocity and variation give this hit. The engine applies it, except for a
    /// [shared](super::Voice::SHARED) voice.
    pub gain: f32,
    /// The hi-hat pedal, from 0 (up) to 1 (down).
    pub pedal: f32,
    /// How firmly a hand holds the cymbal, from 0 to 1.
    pub grab: f32,
    pub keys: KeyboardState,
    pub time: MusicalTime,
}

impl Hit {
    /// Returns the hit as the other end of its morph gets it.
    pub fn at_other_end(&self) -> Self {
        let Some(Morph { articulation, pitch, length, force, gain, .. }) = self.morph else { return *self };
        Self { articulation, pitch, length, force, gain, ..*self }
    }

    /// A multiplier that is 1 at full force and `softest` at none.
    pub fn by_force(&self, softest: f32) -> f32 {
        softest.powf(1.0 - self.force)
    }

    /// Returns [`pitch`](Self::pitch), with the pitch wheel. MIDI's range takes the place of the part's, unless that is
    /// 0.
    pub fn bent_pitch(&self, range_semitones: f32) -> f32 {
        let range_semitones =
            self.keys.bend_range.filter(|_| range_semitones > 0.0).unwrap_or(range_semitones);
        self.pitch * crate::dsp::semitones_to_ratio(self.keys.bend * range_semitones)
    }
}
