//! The reverb's send.
//!
//! ```text
//! send ─ reverb ─ gate ─ reverb level ─ main output
//! ```

use super::effect::{SendEffect, Tail};
use crate::dsp::{Ramp, Reverb, ReverbSettings, Stereo, lerp, ramped, smoothstep};
use crate::engine::glide::GLIDE_SECONDS;
use crate::kit::{MasterSettings, Patch, catalog};
use crate::params::Control;

const GATE_OPENING_SECONDS: f32 = 0.002;
const GATE_CLOSING_SECONDS: f32 = 0.025;
const CUT_DECAY_SECONDS: f32 = 0.05;

/// A gate whose level is a function of the engine's clock, so it needs no running while the
/// reverb sleeps.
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

    /// Opens from wherever the gate stands.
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

pub struct ReverbSend {
    rate: f32,
    settings: MasterSettings,
    reverb: Reverb,
    gate: ReverbGate,
    is_tail_cut: bool,
    gains: Ramp<Gains>,
}

impl ReverbSend {
    pub fn new(rate: f32, patch: &Patch) -> Self {
        Self {
            rate,
            settings: catalog().master.read(patch),
            reverb: Reverb::new(rate),
            gate: ReverbGate::default(),
            is_tail_cut: false,
            gains: Ramp::default(),
        }
    }

    fn apply(&mut self) {
        let c = &self.settings;
        self.reverb.set(ReverbSettings {
            size: c.reverb_size,
            decay_seconds: if self.is_tail_cut { CUT_DECAY_SECONDS } else { c.reverb_decay },
            damping_hz: c.reverb_damping,
            predelay_seconds: c.reverb_predelay,
        });
        let gains = Gains { level: Control::gain(c.reverb_level), gated: c.reverb_gate.into() };
        self.gains.move_to(gains, (GLIDE_SECONDS * self.rate) as usize);
    }
}

impl SendEffect for ReverbSend {
    fn reset(&mut self) {
        self.reverb.clear();
        (self.gate, self.is_tail_cut) = (ReverbGate::default(), false);
        self.apply();
    }

    fn set(&mut self, patch: &Patch) {
        self.settings = catalog().master.read(patch);
        self.apply();
    }

    fn tail(&self) -> Tail {
        if self.reverb.is_asleep() { Tail::None } else { Tail::Sounding }
    }

    fn process(&mut self, audio: &mut Stereo, mut clock: u64) -> bool {
        audio.map(|frame| {
            let Gains { mut level, gated } = self.gains.next();
            if gated > 0.0 {
                level *=
                    lerp(1.0, smoothstep(self.gate.position(clock as f64 / f64::from(self.rate))), gated);
            }
            clock += 1;
            self.reverb.process(frame).map(|sample| sample * level)
        });
        true
    }

    fn skip(&mut self, frames: usize) {
        self.gains.skip(frames);
    }

    fn finish_glides(&mut self) {
        self.gains.finish();
    }

    fn take_hit(&mut self, clock: u64) {
        let hold_seconds = self.settings.reverb_predelay + self.settings.reverb_gate_time;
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
