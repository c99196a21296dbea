//! The envelope by which one part's hits turn the others down. Hits trigger it, and not sound, so the part may be
//! muted.

use crate::dsp::{lerp, smoothstep};

const ATTACK_SECONDS: f32 = 0.005;

/// The envelope is a function of the engine's clock, so every bus can read it and it needs no processing.
#[derive(Clone, Copy, Default)]
pub struct Ducker {
    struck_at: u64,
    ends_at: u64,
    /// The depth at the time of the last strike.
    from: f32,
    attack_step: f32,
    release_step: f32,
}

impl Ducker {
    pub fn strike(&mut self, clock: u64, release_seconds: f32, rate: f32) {
        *self = Self {
            struck_at: clock,
            ends_at: clock + ((ATTACK_SECONDS + release_seconds) * rate) as u64,
            from: self.depth(clock, 0),
            attack_step: 1.0 / (ATTACK_SECONDS * rate),
            release_step: 1.0 / (release_seconds * rate),
        };
    }

    pub fn is_over(&self, clock: u64) -> bool {
        clock >= self.ends_at
    }

    /// Returns the depth, from 0 to 1, at `offset` frames after `clock`. The two are added in whole frames, so the
    /// depth does not depend on the blocks.
    #[inline(always)]
    pub fn depth(&self, clock: u64, offset: usize) -> f32 {
        let within = |frames: u64| frames.min(1 << 30) as i32;
        let since = (within(clock - self.struck_at) + offset as i32) as f32;
        let until = (within(self.ends_at.saturating_sub(clock)) - offset as i32) as f32;
        let attack = lerp(self.from, 1.0, smoothstep(since * self.attack_step));
        let release = smoothstep(until * self.release_step);
        if attack < release { attack } else { release }
    }
}
