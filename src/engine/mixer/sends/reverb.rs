//! The sends of the reverb and of the gated reverb.
//!
//! ```text
//! send ─ reverb ─ gate ─ reverb level ─ main output
//! ```

use super::effect::{SendEffect, Tail};
use crate::dsp::{Ramp, Reverb, ReverbSettings, Stereo, lerp, ramped, smoothstep};
use crate::engine::mixer::settings::MixerSettings;
use crate::engine::modulation::glide::GLIDE_SECONDS;
use crate::params::Control;

const GATE_OPENING_SECONDS: f32 = 0.002;
const GATE_CLOSING_SECONDS: f32 = 0.025;
const CUT_DECAY_SECONDS: f32 = 0.05;

/// A gate whose level is a function of the engine's clock, so it needs no processing while the reverb sleeps.
#[derive(Clone, Copy, Default)]
struct ReverbGate {
    opens_at: f64,
    shut_at: f64,
}

impl ReverbGate {
    fn position(&self, seconds: f64) -> f32 {
        let opened = (seconds - self.opens_at) as f32 / GATE_OPENING_SECONDS;
        let left = (self.shut_at - seconds) as f32 / GATE_CLOSING_SECONDS;
        opened.min(left).clamp(0.0, 1.0)
    }

    /// Opens the gate from its present position.
    fn open(&mut self, seconds: f64, hold_seconds: f32) {
        self.opens_at = seconds - f64::from(self.position(seconds) * GATE_OPENING_SECONDS);
        self.shut_at = seconds + f64::from(hold_seconds + GATE_CLOSING_SECONDS);
    }
}

ramped! {
    struct Gains {
        level: f32,
        /// How far the gate is in use.
        gated: f32,
    }
}

pub struct ReverbSendSettings {
    pub reverb: ReverbSettings,
    level_db: f32,
    is_gated: bool,
    gate_seconds: f32,
}

impl ReverbSendSettings {
    pub fn of_reverb(settings: &MixerSettings) -> Self {
        let c = &settings.master;
        let reverb = ReverbSettings {
            size: c.reverb_size,
            decay_seconds: c.reverb_decay,
            damping_hz: c.reverb_damping,
            predelay_seconds: c.reverb_predelay,
        };
        Self { reverb, level_db: c.reverb_level, is_gated: c.reverb_gate, gate_seconds: c.reverb_gate_time }
    }

    pub fn of_gated(settings: &MixerSettings) -> Self {
        let c = &settings.gated;
        let reverb = ReverbSettings {
            size: c.gated_size,
            decay_seconds: c.gated_decay,
            damping_hz: c.gated_damping,
            predelay_seconds: c.gated_predelay,
        };
        Self { reverb, level_db: c.gated_level, is_gated: true, gate_seconds: c.gated_time }
    }
}

pub struct ReverbSend {
    rate: f32,
    read: fn(&MixerSettings) -> ReverbSendSettings,
    settings: ReverbSendSettings,
    reverb: Reverb,
    gate: ReverbGate,
    is_tail_cut: bool,
    gains: Ramp<Gains>,
}

impl ReverbSend {
    pub fn new(rate: f32, settings: &MixerSettings, read: fn(&MixerSettings) -> ReverbSendSettings) -> Self {
        Self {
            rate,
            read,
            settings: read(settings),
            reverb: Reverb::new(rate),
            gate: ReverbGate::default(),
            is_tail_cut: false,
            gains: Ramp::default(),
        }
    }

    fn apply(&mut self) {
        let c = &self.settings;
        let decay_seconds = if self.is_tail_cut { CUT_DECAY_SECONDS } else { c.reverb.decay_seconds };
        self.reverb.set(ReverbSettings { decay_seconds, ..c.reverb });
        let gains = Gains { level: Control::gain(c.level_db), gated: c.is_gated.into() };
        self.gains.move_to(gains, (GLIDE_SECONDS * self.rate) as usize);
    }
}

impl SendEffect for ReverbSend {
    fn reset(&mut self) {
        self.reverb.clear();
        self.gate = ReverbGate::default();
        self.is_tail_cut = false;
        self.apply();
    }

    fn set(&mut self, settings: &MixerSettings) {
        self.settings = (self.read)(settings);
        self.apply();
    }

    fn tail(&self) -> Tail {
        if self.reverb.is_asleep() { Tail::None } else { Tail::Sounding }
    }

    fn process(&mut self, audio: &mut Stereo, mut clock: u64) -> bool {
        self.reverb.process(audio);
        let gate = self.gate;
        let rate = f64::from(self.rate);
        let level_at = |Gains { level, gated }: Gains, clock: u64| {
            if gated > 0.0 {
                level * lerp(1.0, smoothstep(gate.position(clock as f64 / rate)), gated)
            } else {
                level
            }
        };
        let [start, end] = [clock, clock + audio.frames() as u64].map(|clock| clock as f64 / rate);
        let is_still = start >= gate.shut_at || (gate.position(start) == 1.0 && gate.position(end) == 1.0);
        match self.gains.settled().filter(|gains| gains.gated == 0.0 || is_still) {
            Some(gains) => {
                let level = level_at(gains, clock);
                audio.map(|frame| frame.map(|sample| sample * level));
            }
            None => audio.map(|frame| {
                let level = level_at(self.gains.next(), clock);
                clock += 1;
                frame.map(|sample| sample * level)
            }),
        }
        true
    }

    fn skip(&mut self, frames: usize) {
        self.gains.skip(frames);
    }

    fn finish_glides(&mut self) {
        self.gains.finish();
    }

    fn handle_hit(&mut self, clock: u64) {
        let hold_seconds = self.settings.reverb.predelay_seconds + self.settings.gate_seconds;
        self.gate.open(clock as f64 / f64::from(self.rate), hold_seconds);
        if std::mem::take(&mut self.is_tail_cut) {
            self.apply();
        }
    }

    fn cut_tail(&mut self) {
        self.is_tail_cut = true;
        self.apply();
    }
}
