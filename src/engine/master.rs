//! The master section.
//!
//! ```text
//! sends ─ reverb ─ gate ─ reverb level ─ main output
//! every output ─ level ─ ceiling
//! ```

use super::outputs::Mix;
use crate::dsp::{Ramp, Reverb, Room, SOFT_LIMIT_KNEE, lerp, smoothstep, soft_limit};
use crate::kit::{MasterSettings, Patch, Values, catalog};
use crate::params::Control;

const GLIDE_SECONDS: f32 = 0.012;
const GATE_OPENING_SECONDS: f32 = 0.002;
const GATE_CLOSING_SECONDS: f32 = 0.025;
const HUSHED_DECAY_SECONDS: f32 = 0.05;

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

pub struct Master {
    rate: f32,
    reverb: Reverb,
    gate: ReverbGate,
    /// Whether "all sound off" has cut the reverb short until the next hit.
    hushed: bool,
    /// The reverb's level, and how far the gate is in use.
    reverb_gains: Ramp<2>,
    /// The level, and how far the ceiling is in use.
    output_gains: Ramp<2>,
}

fn settings(patch: &Patch) -> MasterSettings {
    patch.read(catalog().master.clone())
}

impl Master {
    pub fn new(rate: f32, patch: &Patch) -> Self {
        let mut master = Self {
            rate,
            reverb: Reverb::new(rate),
            gate: ReverbGate::default(),
            hushed: false,
            reverb_gains: Ramp::default(),
            output_gains: Ramp::default(),
        };
        master.set(patch);
        master
    }

    pub fn reset(&mut self, patch: &Patch) {
        self.reverb.clear();
        (self.gate, self.hushed) = (ReverbGate::default(), false);
        self.set(patch);
    }

    pub fn set(&mut self, patch: &Patch) {
        let c = settings(patch);
        self.reverb.set(Room {
            size: c.reverb_size,
            decay_seconds: if self.hushed { HUSHED_DECAY_SECONDS } else { c.reverb_decay },
            damping_hz: c.reverb_damping,
            predelay_seconds: c.reverb_predelay,
        });
        let frames = (GLIDE_SECONDS * self.rate) as usize;
        self.reverb_gains.move_to([Control::gain(c.reverb_level), f32::from(c.reverb_gate)], frames);
        self.output_gains.move_to([Control::gain(c.level), f32::from(c.ceiling)], frames);
    }

    /// For the first hit after silence, which should not hear a glide that nothing else did.
    pub fn finish_glides(&mut self) {
        self.reverb_gains.finish();
        self.output_gains.finish();
    }

    pub fn is_silent(&self) -> bool {
        self.reverb.is_asleep()
    }

    pub fn hush(&mut self, patch: &Patch) {
        self.hushed = true;
        self.set(patch);
    }

    /// For a hit that is sent to the reverb.
    pub fn open_gate(&mut self, patch: &Patch, clock: u64) {
        let c = settings(patch);
        self.gate.open(clock as f64 / f64::from(self.rate), c.reverb_predelay + c.reverb_gate_time);
        if std::mem::take(&mut self.hushed) {
            self.set(patch);
        }
    }

    pub fn process(&mut self, mix: &mut Mix, clock: u64) {
        self.add_reverb(mix, clock);
        for mut buffer in mix.buffers() {
            let mut gains = self.output_gains;
            // In the usual case the ceiling has nothing to do.
            if let Some([level, _]) = gains
                .settled()
                .filter(|[level, _]| buffer.is_within(0.99 * SOFT_LIMIT_KNEE / level.max(1e-6)))
            {
                if level != 1.0 {
                    buffer.map(|[left, right]| [left * level, right * level]);
                }
                continue;
            }
            buffer.map(|frame| {
                let [level, ceiling] = gains.next();
                frame.map(|sample| {
                    let limited = soft_limit(sample * level);
                    limited + (sample * level - limited) * (1.0 - ceiling)
                })
            });
        }
        self.output_gains.skip(mix.frames());
    }

    fn add_reverb(&mut self, mix: &mut Mix, mut clock: u64) {
        let (mut send, _) = mix.sends(0);
        if self.reverb.is_asleep() && send.is_zero() {
            self.reverb_gains.skip(send.frames());
            return;
        }
        send.map(|frame| {
            let [mut level, gated] = self.reverb_gains.next();
            if gated > 0.0 {
                level *=
                    lerp(1.0, smoothstep(self.gate.position(clock as f64 / f64::from(self.rate))), gated);
            }
            clock += 1;
            self.reverb.process(frame).map(|sample| sample * level)
        });
        mix.return_send();
    }
}
