//! Waveshapers.

/// Soft clipping along `x / √(1 + x²)`.
///
/// It averages the curve between one sample and the next, which lowers aliasing (Parker,
/// Zavalishin and Le Bivic, DAFx 2016). For this curve the average needs no special case.
#[derive(Clone, Copy, Default)]
pub struct Saturator {
    previous: f32,
}

impl Saturator {
    #[inline]
    pub fn process(&mut self, input: f32, gain: f32) -> f32 {
        let (now, before) = (input * gain, self.previous * gain);
        self.previous = input;
        (now + before) / ((1.0 + now * now).sqrt() + (1.0 + before * before).sqrt())
    }
}

/// -1 dBFS.
pub const SOFT_LIMIT_KNEE: f32 = 0.891_251;

/// Passes everything up to -1 dBFS untouched, and bends the rest to stay under -0.1 dBFS.
#[inline]
pub fn soft_limit(sample: f32) -> f32 {
    const ROOM: f32 = 0.988 - SOFT_LIMIT_KNEE;
    let excess = sample.abs() - SOFT_LIMIT_KNEE;
    if excess <= 0.0 { sample } else { (SOFT_LIMIT_KNEE + ROOM * (excess / ROOM).tanh()).copysign(sample) }
}
