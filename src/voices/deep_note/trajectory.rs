//! The timing of a note: the glide to the chord, the hold and the fade.

use super::settings::{Settings, Timing};
use crate::dsp::lerp;
use crate::voices::MusicalTime;

/// How fast a swarm that had begun to fade comes back when keys join it.
const RECOVERY_SECONDS: f32 = 0.1;
/// How fast the level rises when the position is set by hand.
const MANUAL_RISE_SECONDS: f32 = 0.05;

pub struct Trajectory {
    timing: Timing,
    /// The beats that are added to `land_beats` to land the swarm on the beat.
    extra_beats: f32,
    /// The progress from 0 to 1 over the glide to the chord; in manual timing, over the rise.
    progress: f64,
    held_seconds: f64,
    landed_seconds: f32,
    fade: f64,
    pub is_released: bool,
}

impl Trajectory {
    pub fn new(c: &Settings, time: &MusicalTime) -> Self {
        let beats = c.land_beats as f32;
        let grid = if beats % time.beats_per_bar == 0.0 { time.beats_per_bar } else { 1.0 };
        let extra_beats =
            time.struck_at.map_or(0.0, |start| ((start + beats) / grid).round() * grid - start - beats);
        Self {
            timing: c.timing,
            extra_beats,
            progress: 0.0,
            held_seconds: 0.0,
            landed_seconds: 0.0,
            fade: 0.0,
            is_released: false,
        }
    }

    pub fn is_manual(&self) -> bool {
        self.timing == Timing::Manual
    }

    /// The length of the glide, at the present tempo.
    pub fn seconds(&self, c: &Settings, time: &MusicalTime) -> f32 {
        match self.timing {
            Timing::Seconds => c.land_time,
            Timing::Beats => (c.land_beats as f32 + self.extra_beats).max(0.25) / time.beats_per_second,
            Timing::Manual => MANUAL_RISE_SECONDS,
        }
    }

    pub fn advance(&mut self, seconds: f32, c: &Settings, time: &MusicalTime) {
        self.progress = (self.progress + f64::from(seconds / self.seconds(c, time))).min(1.0);
        let has_landed = self.progress >= 1.0 && !self.is_manual();
        if has_landed {
            self.held_seconds += f64::from(seconds);
            self.landed_seconds += seconds;
        }
        let is_fading = self.is_released || (has_landed && self.held_seconds >= f64::from(c.hold));
        let speed = if is_fading { 1.0 / c.fade } else { -1.0 / RECOVERY_SECONDS };
        self.fade = (self.fade + f64::from(seconds * speed)).clamp(0.0, 1.0);
    }

    /// Starts the hold again, unless the swarm has mostly faded.
    pub fn resume(&mut self) -> bool {
        let is_present = self.fade < 0.25;
        if is_present {
            self.is_released = false;
            self.held_seconds = 0.0;
        }
        is_present
    }

    pub fn progress(&self) -> f32 {
        self.progress as f32
    }

    pub fn landed_seconds(&self) -> f32 {
        self.landed_seconds
    }

    /// The level of the whole swarm: it doubles slowly, as published, and fades.
    pub fn level(&self) -> f32 {
        let growth =
            if self.is_manual() { 0.8 } else { 0.55 * self.progress() + 0.09 * self.landed_seconds.min(5.0) };
        let fade = self.fade as f32;
        lerp(0.5, 1.0, growth) * (1.0 - fade) * (1.0 - 0.6 * fade)
    }

    pub fn is_over(&self) -> bool {
        self.fade >= 1.0
    }
}
