//! Keeping a drum's loudness as its knobs turn.
//!
//! A tilt can raise a drum or silence it, and modes that cancel each other come apart when they are tuned. So a fit
//! measures what each knob does to the modes and to the noise, and the voice makes up for that.

use super::curve::Curve;
use super::settings::Settings;
use crate::dsp::db_to_gain;

/// The most that a drum is lowered and raised to make up for its knobs: 60 and 24 dB.
const MAKE_UP_GAINS: [f32; 2] = [0.001, 16.0];
/// Where the modes or the noise are too slight to stand for the drum, enough of the other stays to keep this share of
/// the power: -1 dB.
const MIN_POWER: f32 = 0.8;
/// A smaller share would be lost to rounding, so it simply fades as the knob turns.
const SLIGHT_SHARE: f32 = 1e-3;

/// A value for the modes, and one for the noise.
pub type ModesAndNoise<T> = [T; 2];

/// A knob whose effect on the loudness is measured.
#[derive(Clone, Copy, PartialEq)]
pub enum LoudnessKnob {
    Tune,
    Hardness,
    Attack,
    Damping,
    Stretch,
    Drop,
}

impl LoudnessKnob {
    pub const ALL: [Self; 6] =
        [Self::Tune, Self::Hardness, Self::Attack, Self::Damping, Self::Stretch, Self::Drop];
    pub const KEYS: [&str; 6] = ["tune", "hardness", "attack", "damping", "stretch", "drop"];

    /// Returns the knob's place among the settings and the transposition.
    pub fn value<'a>(self, settings: &'a mut Settings, semitones: &'a mut f32) -> &'a mut f32 {
        match self {
            Self::Tune => semitones,
            Self::Hardness => &mut settings.fit_hardness,
            Self::Attack => &mut settings.fit_attack,
            Self::Damping => &mut settings.fit_damping,
            Self::Stretch => &mut settings.fit_stretch,
            Self::Drop => &mut settings.fit_drop,
        }
    }

    /// Returns whether the knob shapes a hit as it starts, and leaves alone what already rings.
    fn acts_on_strike(self) -> bool {
        matches!(self, Self::Hardness | Self::Attack)
    }
}

/// All of these are in decibels.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Loudness {
    /// How loud each is alone.
    pub balance: ModesAndNoise<f32>,
    /// How far each can be raised before it peaks too high.
    pub headroom: ModesAndNoise<f32>,
    /// The most that the hardness knob raises the highs.
    pub max_boost_db: Option<f32>,
    /// For each [`LoudnessKnob`], how much louder each gets, by the knob's value.
    pub changes: [ModesAndNoise<Curve>; LoudnessKnob::ALL.len()],
}

/// The gains that the noise knob and the making up come to.
#[derive(Clone, Copy, Default)]
pub struct MakeUp {
    pub gains: ModesAndNoise<f32>,
    /// A gain for new hits alone.
    pub strike_gain: f32,
}

impl Loudness {
    /// Returns each one's share of the power.
    pub fn shares(&self) -> ModesAndNoise<f32> {
        let powers = self.balance.map(|level_db| db_to_gain(2.0 * level_db));
        powers.map(|power| power / (powers[0] + powers[1]))
    }

    pub fn make_up(&self, mut settings: Settings, mut semitones: f32) -> MakeUp {
        let gains = self.noise_knob_gains(settings.fit_noise);
        let shares = self.shares();
        let wanted = [0, 1].map(|half| shares[half] * gains[half].powi(2));
        let (mut ringing, mut struck) = (wanted, wanted);
        for (knob, curves) in LoudnessKnob::ALL.into_iter().zip(&self.changes) {
            let value = *knob.value(&mut settings, &mut semitones);
            for (half, curve) in curves.iter().enumerate() {
                let factor = db_to_gain(2.0 * curve.at(value).unwrap_or(0.0));
                struck[half] *= factor;
                ringing[half] *= if knob.acts_on_strike() { 1.0 } else { factor };
            }
        }
        let [ringing, struck] = [ringing, struck].map(|[modes, noise]| {
            let gain = ((wanted[0] + wanted[1]) / (modes + noise)).sqrt();
            if gain.is_nan() { 1.0 } else { gain.clamp(MAKE_UP_GAINS[0], MAKE_UP_GAINS[1]) }
        });
        MakeUp { gains: gains.map(|gain| gain * ringing), strike_gain: struck / ringing }
    }

    /// Raises the noise or the modes, as far as their headroom goes, and lowers the other by the power that is gained.
    fn noise_knob_gains(&self, amount: f32) -> ModesAndNoise<f32> {
        if amount == 0.0 {
            return [1.0; 2];
        }
        let shares = self.shares();
        let raised = usize::from(amount > 0.0);
        let max_factor = db_to_gain(2.0 * self.headroom[raised]).min(shares[raised].recip());
        let power = (max_factor * shares[raised]).max(MIN_POWER).powf(amount.abs());
        let factor = max_factor.powf(amount.abs());
        let left = match shares[1 - raised] {
            ..SLIGHT_SHARE => 1.0 - amount.abs(),
            share => ((power - factor * shares[raised]) / share).clamp(0.0, 1.0),
        };
        let mut gains =
            [if amount.abs() < 1.0 || max_factor * shares[raised] < MIN_POWER { left.sqrt() } else { 0.0 };
                2];
        gains[raised] = factor.sqrt();
        gains
    }
}
