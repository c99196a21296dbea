//! The oscillators of the swarm, each with its own way to the chord.

use super::chord::{self, Voicing};
use super::settings::Motion;
use crate::dsp::{Aim, MAX_OSCILLATORS, PerOscillator, Random, fast, key_to_hz, lerp, pan_gains};

/// The share of the way for which a wandering swarm stays in its cluster.
const WANDERING_SHARE: f32 = 0.35;
/// How many time constants of its smoother it is then pulled through.
const PULL_OCTAVES: f32 = 3.0;
const FASTEST_DRIFT_HZ: f32 = 2.0;

/// What every member needs to know at one moment. Pitches are in octaves above 1 Hz.
#[derive(Default)]
pub struct SwarmState {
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
    pub rise_speed: f32,
    pub detune: f32,
    pub drift: f32,
    pub pitch: f32,
    pub level: f32,
}

/// A column for each thing that a member has, so that many move at once.
pub struct Members {
    count: usize,
    pub hz: PerOscillator,
    /// Where its note is, and where it has got to in following a change of chord.
    note: PerOscillator,
    smoothed_note: PerOscillator,
    level: PerOscillator,
    /// How far it has come in, from 0 to 1.
    risen: PerOscillator,
    /// From -1 to 1.
    side: PerOscillator,
    pan: [PerOscillator; 2],
    order: PerOscillator,
    earliness: PerOscillator,
    detune: PerOscillator,
    /// Places in the cluster, from 0 to 1.
    home: PerOscillator,
    roaming: PerOscillator,
    heading: PerOscillator,
    /// It picks a new heading when this runs out.
    patience: PerOscillator,
    drift_phase: PerOscillator,
    drift_hz: PerOscillator,
    drift: PerOscillator,
}

impl Members {
    pub fn none() -> Self {
        let zeros = [0.0; MAX_OSCILLATORS];
        Self {
            count: 0,
            hz: zeros,
            note: zeros,
            smoothed_note: zeros,
            level: zeros,
            risen: zeros,
            side: zeros,
            pan: [zeros; 2],
            order: zeros,
            earliness: zeros,
            detune: zeros,
            home: zeros,
            roaming: zeros,
            heading: zeros,
            patience: zeros,
            drift_phase: zeros,
            drift_hz: zeros,
            drift: zeros,
        }
    }

    pub fn count(&self) -> usize {
        self.count.min(MAX_OSCILLATORS)
    }

    fn rank(&self, index: usize) -> f32 {
        (index as f32 + 0.5) / self.count as f32
    }

    /// Also gives each member the phase that it starts on.
    pub fn gather(&mut self, count: usize, motion: Motion, phases: &mut PerOscillator, random: &mut Random) {
        self.count = count;
        for (index, phase) in phases.iter_mut().enumerate().take(count) {
            let rank = self.rank(index);
            // As published, the low notes start at the bottom of the cluster, so they fall cleanly.
            self.home[index] =
                random.unit() * if motion == Motion::Glide { chord::height(rank) } else { 1.0 };
            *phase = random.unit();
            // Neighbours take opposite sides, and the bass stays near the centre.
            let side = lerp(0.3, 1.0, random.unit()) * (4.0 * rank).min(1.0);
            self.side[index] = if index.is_multiple_of(2) { side } else { -side };
            self.level[index] = chord::level(rank);
            self.order[index] = index as f32 / (count - 1).max(1) as f32;
            self.earliness[index] = random.unit();
            self.detune[index] = random.bipolar();
            self.drift_hz[index] = FASTEST_DRIFT_HZ * random.unit();
        }
        self.roaming = self.home;
    }

    pub fn spread(&mut self, width: f32) {
        for index in 0..self.count() {
            [self.pan[0][index], self.pan[1][index]] = pan_gains(width * self.side[index]);
        }
    }

    pub fn head_for(&mut self, voicing: Voicing, is_first: bool) {
        for index in 0..self.count() {
            self.note[index] = key_to_hz(voicing.key(self.rank(index))).log2();
        }
        if is_first {
            self.smoothed_note = self.note;
        }
    }

    /// Moves on by one step, and says where the oscillators should be by its end.
    #[inline(always)]
    pub fn advance(&mut self, now: &SwarmState, rate: f32, random: &mut Random) -> Aim {
        for index in 0..self.count() {
            self.patience[index] -= now.seconds_per_step * now.wander_rate_hz;
            if self.patience[index] < 0.0 {
                (self.heading[index], self.patience[index]) = (random.unit(), 0.5 + random.unit());
            }
        }
        let [mut steps, mut left, mut right] = [[0.0; MAX_OSCILLATORS]; 3];
        // Whole vectors are quicker than a remainder, and the spare members have no level.
        for index in 0..self.count.next_multiple_of(16).min(MAX_OSCILLATORS) {
            let entry = now.stagger * self.order[index];
            let octave =
                lerp(self.next_in_cluster(index, now), self.next_note(index, now), self.pull(index, now));
            let risen = ((now.progress - entry) / (now.swell - entry).max(1e-4)).clamp(0.0, 1.0);
            let smoothed = lerp(self.risen[index], risen, now.rise_speed);
            self.risen[index] = if smoothed > 1e-9 { smoothed } else { 0.0 };
            let level = now.level * self.level[index] * self.risen[index];
            self.hz[index] = fast::exp2(octave) * now.pitch;
            steps[index] = (self.hz[index] / rate).min(0.499);
            (left[index], right[index]) = (level * self.pan[0][index], level * self.pan[1][index]);
        }
        [steps, left, right]
    }

    /// How far a member is from the cluster to its note, from 0 to 1.
    #[inline(always)]
    fn pull(&self, index: usize, now: &SwarmState) -> f32 {
        let (entry, landing) =
            (now.stagger * self.order[index], 1.0 - now.land_spread * self.earliness[index]);
        let way = now.position.unwrap_or((now.progress - entry) / (landing - entry)).clamp(0.0, 1.0);
        let way = way / (way + now.bend * (1.0 - way));
        let pulled = ((way - WANDERING_SHARE) / (1.0 - WANDERING_SHARE)).max(0.0);
        let wandering = (1.0 - fast::exp2(-PULL_OCTAVES * pulled)) / (1.0 - fast::exp2(-PULL_OCTAVES));
        if (now.motion == Motion::Wander) & now.position.is_none() & (way < 1.0) { wandering } else { way }
    }

    #[inline(always)]
    fn next_in_cluster(&mut self, index: usize, now: &SwarmState) -> f32 {
        self.roaming[index] += (self.heading[index] - self.roaming[index]) * now.wander_speed;
        lerp(now.cluster[0], now.cluster[1], lerp(self.home[index], self.roaming[index], now.wander))
    }

    /// The published drift is a saw that only sharpens. The wandering one goes both ways.
    #[inline(always)]
    fn next_note(&mut self, index: usize, now: &SwarmState) -> f32 {
        let phase = self.drift_phase[index] + now.seconds_per_step * self.drift_hz[index];
        let phase = if phase >= 1.0 { phase - 1.0 } else { phase };
        let wanted = if now.motion == Motion::Glide { phase } else { 0.5 * fast::sine(phase - 0.5) };
        self.drift_phase[index] = phase;
        self.drift[index] += (wanted - self.drift[index]) * now.drift_speed;
        self.smoothed_note[index] += (self.note[index] - self.smoothed_note[index]) * now.chord_speed;
        self.smoothed_note[index] + now.detune * self.detune[index] + now.drift * self.drift[index]
    }
}
