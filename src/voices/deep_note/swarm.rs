//! The oscillators of the swarm, each with its own glide to the chord.

use super::chord;
use super::settings::Motion;
use crate::dsp::{
    MAX_OSCILLATORS, OscillatorValues, PerOscillator, Random, fast, key_to_hz, lerp, pan_gains,
};

/// The share of the glide for which a wandering swarm stays in its cluster.
const WANDERING_SHARE: f32 = 0.35;
/// How many time constants of its smoother a wandering swarm is then pulled through.
const PULL_OCTAVES: f32 = 3.0;
const MAX_DRIFT_HZ: f32 = 2.0;

/// What every oscillator needs to know at one moment. Pitches are in octaves above 1 Hz.
#[derive(Default)]
pub struct SwarmStep {
    pub motion: Motion,
    pub seconds_per_step: f32,
    pub progress: f32,
    /// The position, if it is set by hand.
    pub position: Option<f32>,
    /// The stagger, the swell and the spread of the landing, as shares of the glide.
    pub stagger: f32,
    pub swell: f32,
    pub land_spread: f32,
    /// The curve of the glide, which starts slowly above 1.
    pub curve: f32,
    pub cluster_low: f32,
    pub cluster_high: f32,
    pub wander: f32,
    pub wander_rate_hz: f32,
    /// The coefficients of the one-pole smoothers, for this step.
    pub wander_coefficient: f32,
    pub chord_coefficient: f32,
    pub drift_coefficient: f32,
    pub rise_coefficient: f32,
    pub detune: f32,
    pub drift: f32,
    pub pitch: f32,
    pub level: f32,
}

/// A structure of arrays, so that the loops over it compile to SIMD.
pub struct Swarm {
    count: usize,
    pub hz: PerOscillator,
    /// Each oscillator's note, and the note that it has reached so far after a change of chord.
    note: PerOscillator,
    smoothed_note: PerOscillator,
    level: PerOscillator,
    /// How far each oscillator has come in, from 0 to 1.
    fade_in: PerOscillator,
    /// Each oscillator's place in the stereo field, from -1 to 1.
    side: PerOscillator,
    pan: [PerOscillator; 2],
    entry_order: PerOscillator,
    earliness: PerOscillator,
    detune: PerOscillator,
    /// Places in the cluster, from 0 to 1.
    start_place: PerOscillator,
    wander_place: PerOscillator,
    wander_target: PerOscillator,
    /// A countdown for each oscillator, at whose end it picks a new target.
    wander_timer: PerOscillator,
    drift_phase: PerOscillator,
    drift_hz: PerOscillator,
    drift: PerOscillator,
}

impl Swarm {
    pub fn empty() -> Self {
        let zeros = [0.0; MAX_OSCILLATORS];
        Self {
            count: 0,
            hz: zeros,
            note: zeros,
            smoothed_note: zeros,
            level: zeros,
            fade_in: zeros,
            side: zeros,
            pan: [zeros; 2],
            entry_order: zeros,
            earliness: zeros,
            detune: zeros,
            start_place: zeros,
            wander_place: zeros,
            wander_target: zeros,
            wander_timer: zeros,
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

    /// Draws the random values of `count` oscillators, and gives each the phase that it starts on.
    pub fn populate(
        &mut self,
        count: usize,
        motion: Motion,
        phases: &mut PerOscillator,
        random: &mut Random,
    ) {
        self.count = count;
        for (index, phase) in phases.iter_mut().enumerate().take(count) {
            let rank = self.rank(index);
            // As published, the low notes start at the bottom of the cluster, so they fall cleanly.
            self.start_place[index] =
                random.unit() * if motion == Motion::Glide { chord::relative_pitch(rank) } else { 1.0 };
            *phase = random.unit();
            // Neighbours take opposite sides, and the bass stays near the centre.
            let side = lerp(0.3, 1.0, random.unit()) * (4.0 * rank).min(1.0);
            self.side[index] = if index.is_multiple_of(2) { side } else { -side };
            self.level[index] = chord::level(rank);
            self.entry_order[index] = index as f32 / (count - 1).max(1) as f32;
            self.earliness[index] = random.unit();
            self.detune[index] = random.bipolar();
            self.drift_hz[index] = MAX_DRIFT_HZ * random.unit();
        }
        self.wander_place = self.start_place;
    }

    pub fn set_width(&mut self, width: f32) {
        for index in 0..self.count() {
            [self.pan[0][index], self.pan[1][index]] = pan_gains(width * self.side[index]);
        }
    }

    /// `pitch_at` gives the key, perhaps fractional, on which the oscillator of a rank lands.
    pub fn set_chord(&mut self, pitch_at: impl Fn(f32) -> f32, is_first: bool) {
        for index in 0..self.count() {
            self.note[index] = key_to_hz(pitch_at(self.rank(index))).log2();
        }
        if is_first {
            self.smoothed_note = self.note;
        }
    }

    /// Moves on by one step, and returns where the oscillators should be by its end.
    #[inline(always)]
    pub fn advance(&mut self, now: &SwarmStep, rate: f32, random: &mut Random) -> OscillatorValues {
        for index in 0..self.count() {
            self.wander_timer[index] -= now.seconds_per_step * now.wander_rate_hz;
            if self.wander_timer[index] < 0.0 {
                self.wander_target[index] = random.unit();
                self.wander_timer[index] = 0.5 + random.unit();
            }
        }
        let OscillatorValues { mut steps, gains: [mut left, mut right] } = OscillatorValues::ZERO;
        // Whole vectors are quicker than a remainder, and the spare oscillators have no level.
        for index in 0..self.count.next_multiple_of(16).min(MAX_OSCILLATORS) {
            let entry = now.stagger * self.entry_order[index];
            let octave = lerp(
                self.next_in_cluster(index, now),
                self.next_note(index, now),
                self.glide_position(index, now),
            );
            let fade_in = ((now.progress - entry) / (now.swell - entry).max(1e-4)).clamp(0.0, 1.0);
            let smoothed = lerp(self.fade_in[index], fade_in, now.rise_coefficient);
            self.fade_in[index] = if smoothed > 1e-9 { smoothed } else { 0.0 };
            let level = now.level * self.level[index] * self.fade_in[index];
            self.hz[index] = fast::exp2(octave) * now.pitch;
            steps[index] = (self.hz[index] / rate).min(0.499);
            left[index] = level * self.pan[0][index];
            right[index] = level * self.pan[1][index];
        }
        OscillatorValues { steps, gains: [left, right] }
    }

    /// How far an oscillator is from the cluster to its note, from 0 to 1.
    #[inline(always)]
    fn glide_position(&self, index: usize, now: &SwarmStep) -> f32 {
        let (entry, landing) =
            (now.stagger * self.entry_order[index], 1.0 - now.land_spread * self.earliness[index]);
        let glide = now.position.unwrap_or((now.progress - entry) / (landing - entry)).clamp(0.0, 1.0);
        let glide = glide / (glide + now.curve * (1.0 - glide));
        let pulled = ((glide - WANDERING_SHARE) / (1.0 - WANDERING_SHARE)).max(0.0);
        let wandering = (1.0 - fast::exp2(-PULL_OCTAVES * pulled)) / (1.0 - fast::exp2(-PULL_OCTAVES));
        if (now.motion == Motion::Wander) & now.position.is_none() & (glide < 1.0) {
            wandering
        } else {
            glide
        }
    }

    #[inline(always)]
    fn next_in_cluster(&mut self, index: usize, now: &SwarmStep) -> f32 {
        self.wander_place[index] +=
            (self.wander_target[index] - self.wander_place[index]) * now.wander_coefficient;
        lerp(
            now.cluster_low,
            now.cluster_high,
            lerp(self.start_place[index], self.wander_place[index], now.wander),
        )
    }

    /// The published drift is a saw that only sharpens. The wandering one goes both ways.
    #[inline(always)]
    fn next_note(&mut self, index: usize, now: &SwarmStep) -> f32 {
        let phase = self.drift_phase[index] + now.seconds_per_step * self.drift_hz[index];
        let phase = if phase >= 1.0 { phase - 1.0 } else { phase };
        let wanted = if now.motion == Motion::Glide { phase } else { 0.5 * fast::sine(phase - 0.5) };
        self.drift_phase[index] = phase;
        self.drift[index] += (wanted - self.drift[index]) * now.drift_coefficient;
        self.smoothed_note[index] += (self.note[index] - self.smoothed_note[index]) * now.chord_coefficient;
        self.smoothed_note[index] + now.detune * self.detune[index] + now.drift * self.drift[index]
    }
}
