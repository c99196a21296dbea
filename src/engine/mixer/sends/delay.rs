//! The delay's send.
//!
//! ```text
//! send ─ stereo delay ─ delay level ─ main output
//! ```

use super::effect::{SendEffect, Tail};
use crate::dsp::{Ramp, Stereo, StereoDelay, StereoDelaySettings, smoothstep};
use crate::engine::mixer::settings::MixerSettings;
use crate::engine::modulation::cycles::{CycleCounter, Speed, Timing};
use crate::engine::modulation::glide::GLIDE_SECONDS;
use crate::kit::DelaySettings;
use crate::params::Control;

/// The echoes' fade is a little longer than the notes' fade, so that no note is echoed.
const CUT_SECONDS: f32 = 0.03;

pub struct DelaySend {
    rate: f32,
    settings: DelaySettings,
    /// The tempo that the delay was last set for, or `None` if the settings are newer.
    beats_per_frame: Option<f64>,
    delay: StereoDelay,
    swing: CycleCounter,
    level: Ramp<f32>,
    /// The frames left in the fade, while the echoes are being faded out.
    frames_to_cut: Option<usize>,
}

impl DelaySend {
    pub fn new(rate: f32, settings: &MixerSettings) -> Self {
        Self {
            rate,
            settings: settings.delay,
            beats_per_frame: None,
            delay: StereoDelay::new(rate),
            swing: CycleCounter::default(),
            level: Ramp::default(),
            frames_to_cut: None,
        }
    }

    fn apply_level(&mut self, audio: &mut Stereo) {
        audio.map(|[left, right]| {
            let mut level = self.level.next();
            if let Some(frames) = &mut self.frames_to_cut {
                *frames -= 1;
                level *= smoothstep(*frames as f32 / (CUT_SECONDS * self.rate));
            }
            [left * level, right * level]
        });
    }

    /// Returns the delay time. A note value that is too long for the delay is halved until it fits, which keeps the
    /// echoes in time.
    fn seconds(&self, beats_per_frame: f64) -> f64 {
        let Some(beats) = self.settings.delay_sync.beats else { return self.settings.delay_time.into() };
        let seconds = beats / (beats_per_frame * f64::from(self.rate));
        let halvings = (seconds / f64::from(StereoDelaySettings::MAX_SECONDS) - 1e-9).log2().ceil().max(0.0);
        seconds / halvings.exp2()
    }
}

impl SendEffect for DelaySend {
    fn reset(&mut self) {
        self.delay.clear();
        self.swing = CycleCounter::default();
        self.frames_to_cut = None;
    }

    fn set(&mut self, settings: &MixerSettings) {
        self.settings = settings.delay;
        self.beats_per_frame = None;
        self.level.move_to(Control::gain(self.settings.delay_level), (GLIDE_SECONDS * self.rate) as usize);
    }

    fn set_timing(&mut self, timing: &Timing) {
        let c = self.settings;
        self.swing.set_speed(Speed::CyclesPerFrame(f64::from(c.delay_rate) / f64::from(self.rate)), timing);
        if self.beats_per_frame.replace(timing.beats_per_frame) != Some(timing.beats_per_frame) {
            self.delay.set(StereoDelaySettings {
                seconds: self.seconds(timing.beats_per_frame),
                depth_seconds: c.delay_depth,
                feedback: c.delay_feedback,
                ping_pong: c.delay_ping_pong,
                low_cut_hz: c.delay_low_cut,
                high_cut_hz: c.delay_high_cut,
            });
        }
    }

    fn tail(&self) -> Tail {
        if self.delay.is_asleep() && self.frames_to_cut.is_none() { Tail::None } else { Tail::Sounding }
    }

    fn process(&mut self, audio: &mut Stereo, clock: u64) -> bool {
        let until_cut = self.frames_to_cut.unwrap_or(usize::MAX).min(audio.frames());
        for frames in [0..until_cut, until_cut..audio.frames()] {
            let start = clock + frames.start as u64;
            let mut audio = audio.slice(frames);
            self.delay.process(&mut audio, |frame| self.swing.in_song(start + frame as u64));
            self.apply_level(&mut audio);
            if self.frames_to_cut.take_if(|frames| *frames == 0).is_some() {
                self.delay.clear();
            }
        }
        true
    }

    fn skip(&mut self, frames: usize) {
        self.level.skip(frames);
    }

    fn finish_glides(&mut self) {
        self.level.finish();
    }

    fn cut_tail(&mut self) {
        if !self.delay.is_asleep() {
            self.frames_to_cut.get_or_insert((CUT_SECONDS * self.rate) as usize);
        }
    }
}
