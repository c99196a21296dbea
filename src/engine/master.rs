//! The master section.
//!
//! ```text
//! every output ─ level ─ ceiling
//! ```

use super::glide::GLIDE_SECONDS;
use super::mix::Mix;
use crate::dsp::{Ramp, SOFT_LIMIT_KNEE, ramped, soft_limit};
use crate::kit::{Patch, catalog};
use crate::params::Control;

ramped! {
    struct Gains {
        level: f32,
        /// How far the ceiling is in use.
        ceiling: f32,
    }
}

pub struct Master {
    rate: f32,
    gains: Ramp<Gains>,
}

impl Master {
    pub fn new(rate: f32, patch: &Patch) -> Self {
        let mut master = Self { rate, gains: Ramp::default() };
        master.set(patch);
        master
    }

    pub fn set(&mut self, patch: &Patch) {
        let c = catalog().master.read(patch);
        let gains = Gains { level: Control::gain(c.level), ceiling: c.ceiling.into() };
        self.gains.move_to(gains, (GLIDE_SECONDS * self.rate) as usize);
    }

    pub fn finish_glides(&mut self) {
        self.gains.finish();
    }

    pub fn process(&mut self, mix: &mut Mix) {
        for mut buffer in mix.buffers() {
            let mut gains = self.gains;
            // In the usual case the ceiling has nothing to do.
            if let Some(Gains { level, .. }) = gains.settled()
                && buffer.is_within(0.99 * SOFT_LIMIT_KNEE / level.max(1e-6))
            {
                if level != 1.0 {
                    buffer.map(|[left, right]| [left * level, right * level]);
                }
                continue;
            }
            buffer.map(|frame| {
                let Gains { level, ceiling } = gains.next();
                frame.map(|sample| {
                    let limited = soft_limit(sample * level);
                    limited + (sample * level - limited) * (1.0 - ceiling)
                })
            });
        }
        self.gains.skip(mix.frames());
    }
}
