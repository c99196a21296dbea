//! What the knobs and the playing do to a table. Modes and noise bands are treated alike.

use super::drum::FittedDrum;
use super::loudness::MakeUp;
use super::settings::Settings;
use super::table::{NEPERS_IN_60_DB, SofterHit};
use crate::dsp::{MidSide, db_to_gain, fast, lerp, width_gains};
use crate::voices::common::muffled_seconds;
use crate::voices::{Articulation, Hit};

/// With the pedal down and at full effect, a hat falls 60 dB in this time.
const CLOSED_SECONDS: f32 = 0.15;
/// The other half of a closed hat also stops the modes that outlast the rest, in this time.
const CLAMPED_SECONDS: f32 = 0.3;
const MIN_FADE_SECONDS: f32 = 0.001;
/// At full stretch, each octave from the strongest mode grows by this share.
const STRETCH: f32 = 0.35;
/// At full damping, the loss that is added an octave above the centre, against the drum's own.
const DAMPING: f32 = 8.0;
/// How the highs tilt, in doublings of gain for each octave: at full hardness, and with no force.
const HARD_TILT: f32 = 0.7;
const SOFT_TILT: f32 = -0.7;
const MAX_BOOST_OCTAVES: f32 = 2.5;
/// The most that the modes or the noise are raised, when the other is taken away.
const MAX_MAKE_UP_GAIN: f32 = 6.0;
/// The share of its drop in pitch that a drum keeps with no force.
const MIN_DROP_SHARE: f32 = 0.5;
/// A drum with no pitch curve of its own drops over this share of its length.
const DROP_LENGTH: f32 = 0.05;
/// A drum that keeps its loudness falls 60 dB in no less than this many times its attack, for as long as it fades in.
const FADE_HOLD: f32 = 8.0;

/// One hit on one drum.
#[derive(Clone, Copy)]
pub struct Strike {
    pub force: f32,
    pub gain: f32,
}

/// What the knobs and the playing change in a table. Frequencies are in octaves above 1 Hz, and losses in nepers a
/// second.
#[derive(Clone, Copy, Default)]
pub struct Shaping {
    transposition: f32,
    stretch: f32,
    pitch_octaves: f32,
    centre_octaves: f32,
    damping_loss: f32,
    grab_loss: f32,
    hardness: f32,
    max_boost_octaves: f32,
    drop_semitones: f32,
    /// The factor for decay times.
    length: f32,
    /// The factor for decay times while a hit fades in.
    fading_length: f32,
    /// The factor by which chance makes the hit ring longer, and yet leaves its strikes and its end where they are.
    varied_length: f32,
    /// The decibels that the noise gains for each second of its table, by which it follows that factor.
    pub varied_db_per_second: f32,
    attack_seconds: f32,
    pub make_up: MakeUp,
    pub width: MidSide,
    /// The share of the side that the modes get. Their side colours each channel, so a table with a `loudness`
    /// widens its noise first.
    pub modes_side: f32,
}

/// Changes the settings to imitate a stroke that has no table of its own. Returns how many octaves the stroke is
/// transposed.
fn imitate(articulation: Articulation, c: &mut Settings) -> f32 {
    let (octaves, decay, hardness, noise) = match articulation {
        Articulation::SideStick => (1.25, 0.3, 0.3, -0.5),
        Articulation::Pedal => (0.0, 0.7, -0.4, 0.0),
        Articulation::China => (-0.5, 0.5, 0.2, 0.3),
        Articulation::Splash => (0.7, 0.25, 0.0, 0.0),
        Articulation::Bell => (0.4, 0.8, 0.0, -0.7),
        Articulation::Rim => (0.0, 1.0, 0.4, 0.0),
        Articulation::Edge => (0.0, 1.0, -0.2, 0.25),
        Articulation::Plain | Articulation::HalfOpen | Articulation::FootSplash => (0.0, 1.0, 0.0, 0.0),
    };
    c.fit_decay *= decay;
    c.fit_hardness += hardness;
    c.fit_noise = (c.fit_noise + noise).clamp(-1.0, 1.0);
    octaves
}

/// Returns the gains of the noise knob, for a table whose loudness has not been measured.
fn unmeasured_make_up(amount: f32, drum: &FittedDrum) -> MakeUp {
    let gain = |amount: f32, share: f32| {
        if amount < 0.0 {
            1.0 + amount
        } else {
            share.sqrt().recip().min(MAX_MAKE_UP_GAIN).powf(amount * amount)
        }
    };
    let gains = [gain(-amount, (1.0 - drum.noise_share).max(0.0)), gain(amount, drum.noise_share)];
    MakeUp { gains, strike_gain: 1.0 }
}

impl Shaping {
    /// `closed` is how far the hi-hat pedal has closed the hat, from 0 to 1.
    pub fn new(mut c: Settings, hit: &Hit, closed: f32, drum: &FittedDrum) -> Self {
        let octaves = imitate(hit.articulation, &mut c);
        let open_length = c.fit_decay * hit.length * drum.table.at_force(hit.force).length;
        let length = open_length * (CLOSED_SECONDS / (drum.seconds * open_length)).min(0.4).powf(closed);
        let transposition = hit.pitch.log2() + octaves;
        let noise_seconds = drum.table.noise.last().map_or(0.0, |last| last.seconds);
        let loudness = drum.table.loudness.as_ref();
        let varied_length = loudness.map_or(1.0, |_| hit.varied_length.exp2());
        Self {
            transposition,
            stretch: STRETCH * c.fit_stretch,
            pitch_octaves: drum.pitch_octaves,
            centre_octaves: drum.centre_octaves,
            damping_loss: DAMPING * c.fit_damping.powi(2) * NEPERS_IN_60_DB / (drum.seconds * length),
            grab_loss: NEPERS_IN_60_DB
                * (muffled_seconds(hit.grab).recip() + closed.powi(4) / CLAMPED_SECONDS),
            hardness: c.fit_hardness,
            max_boost_octaves: loudness
                .and_then(|loudness| loudness.max_boost_db)
                .map_or(MAX_BOOST_OCTAVES, |boost_db| db_to_gain(boost_db).log2().min(MAX_BOOST_OCTAVES)),
            drop_semitones: c.fit_drop,
            length,
            fading_length: if loudness.is_some() {
                length + FADE_HOLD * c.fit_attack / drum.seconds
            } else {
                length
            },
            varied_length,
            varied_db_per_second: 60.0 * (1.0 - varied_length.recip()) / drum.seconds.max(noise_seconds),
            attack_seconds: c.fit_attack,
            make_up: loudness.map_or_else(
                || unmeasured_make_up(c.fit_noise, drum),
                |loudness| loudness.make_up(c, 12.0 * transposition),
            ),
            width: width_gains(c.fit_width),
            modes_side: loudness.map_or(1.0, |_| c.fit_width),
        }
    }

    /// How many octaves a frequency of the table is moved.
    #[inline(always)]
    pub fn shift(&self, octaves: f32) -> f32 {
        self.transposition + self.stretch * (octaves - self.pitch_octaves)
    }

    /// What the damping and a hand add to the table's own loss.
    #[inline(always)]
    pub fn added_loss(&self, octaves: f32) -> f32 {
        self.grab_loss
            + self.damping_loss * (fast::exp2(octaves - self.centre_octaves) - 0.8).clamp(0.0, 30.0)
    }

    /// The tilt of a strike, for [`tilt_gain`](Self::tilt_gain). `nearest` is the table's hit for its force.
    pub fn tilt(&self, strike: Strike, nearest: &SofterHit) -> f32 {
        HARD_TILT * self.hardness + SOFT_TILT * (nearest.force - strike.force)
    }

    /// A shelf that is level in the lows, tilts in the highs, and leaves the centre as it is.
    #[inline(always)]
    pub fn tilt_gain(&self, tilt: f32, octaves: f32) -> f32 {
        let soft_ramp = |x: f32| 0.5 * (x + (x * x + 1.0).sqrt());
        let height = soft_ramp(octaves - self.centre_octaves + 1.0) - soft_ramp(1.0);
        fast::exp2((tilt * height).min(self.max_boost_octaves))
    }

    /// How far through the attack knob's fade a hit starts: all the way, if there is none.
    pub fn fade_at_start(&self) -> f32 {
        f32::from(self.attack_seconds == 0.0)
    }

    /// How far through the fade a hit is, `seconds` after it was at `progress`.
    #[inline]
    pub fn faded(&self, progress: f32, seconds: f32) -> f32 {
        (progress + seconds / self.attack_seconds.max(MIN_FADE_SECONDS)).min(1.0)
    }

    /// The factor for decay times, for a hit that is so far through its fade.
    #[inline]
    pub fn length(&self, fade: f32) -> f32 {
        if fade < 1.0 { self.fading_length } else { self.length }
    }

    /// The factor for the times of the table's curves.
    #[inline]
    pub fn slowness(&self, fade: f32) -> f32 {
        self.length(fade) / self.varied_length
    }

    /// The table's own pitch curve in semitones, at a time after a strike.
    pub fn own_drop(drum: &FittedDrum, seconds: f32, force: f32) -> f32 {
        lerp(MIN_DROP_SHARE, 1.0, force) * drum.table.pitch.at(seconds).unwrap_or(0.0)
    }

    /// The semitones that the drop knob adds. They have the shape of the table's curve, if that is a fall of a semitone
    /// or more.
    pub fn added_drop(&self, drum: &FittedDrum, seconds: f32, force: f32) -> f32 {
        if self.drop_semitones == 0.0 {
            return 0.0;
        }
        let pitch = &drum.table.pitch;
        let shape = match pitch.extreme().filter(|top| top.value >= 1.0) {
            Some(top) => pitch.at(seconds).unwrap_or(0.0) / top.value,
            None => {
                (1.001 * (-seconds / (DROP_LENGTH * drum.seconds).clamp(0.008, 0.2)).exp() - 0.001).max(0.0)
            }
        };
        lerp(MIN_DROP_SHARE, 1.0, force) * self.drop_semitones * shape
    }
}
