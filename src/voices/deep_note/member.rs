//! One oscillator of the swarm, and its own way to the chord.

use super::chord;
use super::settings::Motion;
use crate::dsp::{Random, SweptOscillator, fast, lerp};

/// The share of the way for which a wandering swarm stays in its cluster.
const WANDERING_SHARE: f32 = 0.35;
/// How many time constants of its smoother it is then pulled through.
const PULL_OCTAVES: f32 = 3.0;
const FASTEST_DRIFT_HZ: f32 = 2.0;

/// What every member needs to know at one moment. Pitches are in octaves above 1 Hz.
#[derive(Default)]
pub struct Moment {
    pub motion: Motion,
    pub seconds_per_step: f32,
    pub progress: f32,
    /// The position set by hand, if it is.
    pub position: Option<f32>,
    /// Shares of the way.
    pub stagger: f32,
    pub swell: f32,
    pub land_spread: f32,
    /// Above 1 the glide starts slowly.
    pub bend: f32,
    pub cluster: [f32; 2],
    pub wander: f32,
    pub wander_rate_hz: f32,
    /// How far the smoothers move in this step.
    pub wander_speed: f32,
    pub chord_speed: f32,
    pub drift_speed: f32,
    pub detune: f32,
    pub drift: f32,
    pub pitch: f32,
    pub level: f32,
}

#[derive(Default)]
pub struct Member {
    pub rank: f32,
    pub hz: f32,
    pub oscillator: SweptOscillator,
    /// Where its note is, and where it has got to in following a change of chord.
    pub note: f32,
    smoothed_note: Option<f32>,
    /// From -1 to 1.
    pub side: f32,
    pub pan: [f32; 2],
    order: f32,
    earliness: f32,
    detune: f32,
    /// Places in the cluster, from 0 to 1.
    home: f32,
    roaming: f32,
    heading: f32,
    /// It picks a new heading when this runs out.
    patience: f32,
    drift_phase: f32,
    drift_hz: f32,
    drift: f32,
}

impl Member {
    pub fn new(index: usize, count: usize, motion: Motion, random: &mut Random) -> Self {
        let rank = (index as f32 + 0.5) / count as f32;
        // As published, the low notes start at the bottom of the cluster, so they fall cleanly.
        let home = random.unit() * if motion == Motion::Glide { chord::height(rank) } else { 1.0 };
        Self {
            rank,
            oscillator: SweptOscillator::new(random.unit()),
            // Neighbours take opposite sides, and the bass stays near the centre.
            side: lerp(0.3, 1.0, random.unit())
                * (4.0 * rank).min(1.0)
                * if index.is_multiple_of(2) { 1.0 } else { -1.0 },
            order: index as f32 / (count - 1).max(1) as f32,
            earliness: random.unit(),
            detune: random.bipolar(),
            home,
            roaming: home,
            drift_hz: FASTEST_DRIFT_HZ * random.unit(),
            ..Self::default()
        }
    }

    /// Moves on by one step, and returns the frequency and the level.
    #[inline(always)]
    pub fn advance(&mut self, now: &Moment, random: &mut Random) -> (f32, f32) {
        let entry = now.stagger * self.order;
        let landing = 1.0 - now.land_spread * self.earliness;
        let way = now.position.unwrap_or((now.progress - entry) / (landing - entry)).clamp(0.0, 1.0);
        let way = way / (way + now.bend * (1.0 - way));
        let pull = match now.motion {
            Motion::Wander if now.position.is_none() && way < 1.0 => {
                let pulled = ((way - WANDERING_SHARE) / (1.0 - WANDERING_SHARE)).max(0.0);
                (1.0 - fast::exp2(-PULL_OCTAVES * pulled)) / (1.0 - fast::exp2(-PULL_OCTAVES))
            }
            _ => way,
        };
        let note = self.smoothed_note.get_or_insert(self.note);
        *note += (self.note - *note) * now.chord_speed;
        let note = *note + now.detune * self.detune + now.drift * self.next_drift(now);
        let octave = lerp(self.next_in_cluster(now, random), note, pull);
        let risen = ((now.progress - entry) / (now.swell - entry).max(1e-4)).clamp(0.0, 1.0);
        (fast::exp2(octave) * now.pitch, now.level * chord::level(self.rank) * risen)
    }

    fn next_in_cluster(&mut self, now: &Moment, random: &mut Random) -> f32 {
        self.patience -= now.seconds_per_step * now.wander_rate_hz;
        if self.patience < 0.0 {
            (self.heading, self.patience) = (random.unit(), 0.5 + random.unit());
        }
        self.roaming += (self.heading - self.roaming) * now.wander_speed;
        lerp(now.cluster[0], now.cluster[1], lerp(self.home, self.roaming, now.wander))
    }

    /// The published drift is a saw that only sharpens. The wandering one goes both ways.
    fn next_drift(&mut self, now: &Moment) -> f32 {
        self.drift_phase += now.seconds_per_step * self.drift_hz;
        self.drift_phase -= f32::from(self.drift_phase >= 1.0);
        let wanted = if now.motion == Motion::Glide {
            self.drift_phase
        } else {
            0.5 * fast::sine(self.drift_phase - 0.5)
        };
        self.drift += (wanted - self.drift) * now.drift_speed;
        self.drift
    }
}
