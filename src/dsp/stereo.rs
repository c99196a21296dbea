//! Stereo buffers and gain laws.

use std::f32::consts::{FRAC_PI_4, SQRT_2};
use std::ops::Range;

use fearless_simd::{Level, dispatch};

use super::{Ramp, Ramped, ramped};

/// Audio in two channels of the same length.
pub struct Stereo<'a> {
    pub left: &'a mut [f32],
    pub right: &'a mut [f32],
}

impl<'a> Stereo<'a> {
    /// Cuts the longer channel to the length of the shorter.
    pub fn new(left: &'a mut [f32], right: &'a mut [f32]) -> Self {
        let frames = left.len().min(right.len());
        Self { left: &mut left[..frames], right: &mut right[..frames] }
    }

    pub fn frames(&self) -> usize {
        self.left.len()
    }

    pub fn slice(&mut self, frames: Range<usize>) -> Stereo<'_> {
        Stereo { left: &mut self.left[frames.clone()], right: &mut self.right[frames] }
    }

    pub fn clear(&mut self) {
        self.left.fill(0.0);
        self.right.fill(0.0);
    }

    /// Replaces each frame with what `change` makes of it, from first to last.
    #[inline]
    pub fn map(&mut self, mut change: impl FnMut([f32; 2]) -> [f32; 2]) {
        for (left, right) in self.left.iter_mut().zip(self.right.iter_mut()) {
            [*left, *right] = change([*left, *right]);
        }
    }

    #[inline]
    pub fn fill(&mut self, mut next: impl FnMut() -> [f32; 2]) {
        self.map(|_| next());
    }

    #[inline]
    pub fn fill_mono(&mut self, mut next: impl FnMut() -> f32) {
        self.map(|_| [next(); 2]);
    }

    #[inline]
    pub fn add(&mut self, other: &Stereo) {
        for (sums, samples) in [(&mut *self.left, &*other.left), (&mut *self.right, &*other.right)] {
            for (sum, sample) in sums.iter_mut().zip(samples) {
                *sum += sample;
            }
        }
    }

    /// Gives each sample of the left and of the right a gain of its own.
    #[inline]
    pub fn multiply(&mut self, gains: [&[f32]; 2]) {
        for (samples, gains) in [&mut *self.left, &mut *self.right].into_iter().zip(gains) {
            samples.iter_mut().zip(gains).for_each(|(sample, gain)| *sample *= gain);
        }
    }

    /// Adds `other` under a ramp, which `gains` turns into a gain for the left and for the right.
    #[inline]
    pub fn add_ramped<T: Ramped>(
        &mut self,
        other: &Stereo,
        ramp: &mut Ramp<T>,
        gains: impl Fn(T) -> [f32; 2],
    ) {
        // Both arms give the same sum; with constant gains the compiler can do several frames at once.
        match ramp.settled().map(&gains) {
            Some(settled) => self.add_scaled(other, || settled),
            None => {
                // A copy can stay in registers.
                let mut moving = *ramp;
                self.add_scaled(other, || gains(moving.next()));
                *ramp = moving;
            }
        }
    }

    #[inline]
    fn add_scaled(&mut self, other: &Stereo, mut gains: impl FnMut() -> [f32; 2]) {
        let sums = self.left.iter_mut().zip(self.right.iter_mut());
        for ((left_sum, right_sum), (left, right)) in sums.zip(other.left.iter().zip(other.right.iter())) {
            let [left_gain, right_gain] = gains();
            *left_sum += left * left_gain;
            *right_sum += right * right_gain;
        }
    }

    /// A product of several tiny levels can be denormal, which would slow down whatever a host sends it to.
    pub fn flush_denormals(&mut self) {
        for side in [&mut *self.left, &mut *self.right] {
            side.iter_mut()
                .for_each(|sample| *sample = if sample.abs() < f32::MIN_POSITIVE { 0.0 } else { *sample });
        }
    }

    pub fn peaks(&self) -> [f32; 2] {
        [&*self.left, &*self.right].map(|side| side.iter().fold(0.0, |peak, sample| sample.abs().max(peak)))
    }

    /// The largest magnitude of any sample, or NaN if any sample is NaN.
    #[inline]
    pub fn peak(&self) -> f32 {
        // Magnitudes order as their bits do, and whole numbers can be compared several at once.
        let size = |sample: &f32| sample.abs().to_bits() as i32;
        let frames = self.left.iter().zip(self.right.iter());
        let bits = dispatch!(Level::new(), _ => frames.fold(0, |peak, (left, right)| size(left).max(size(right)).max(peak)));
        f32::from_bits(bits as u32)
    }

    pub fn is_zero(&self) -> bool {
        self.left.iter().chain(self.right.iter()).fold(true, |all, sample| all & (*sample == 0.0))
    }

    pub fn first_sounding_frame(&self) -> Option<usize> {
        self.left.iter().zip(self.right.iter()).position(|(left, right)| *left != 0.0 || *right != 0.0)
    }

    /// Carries on a count of the frames since a sample was last as large as `limit`.
    pub fn quiet_frames_after(&self, earlier: usize, limit: f32) -> usize {
        let is_loud = |(left, right): (&f32, &f32)| left.abs() >= limit || right.abs() >= limit;
        self.left.iter().zip(self.right.iter()).rev().position(is_loud).unwrap_or(earlier + self.frames())
    }

    /// Whether every sample is a number smaller than `limit`.
    #[inline]
    pub fn is_within(&self, limit: f32) -> bool {
        // `&` has no early exit, which lets the compiler check several samples at once.
        let within = |samples: &[f32]| samples.iter().fold(true, |all, sample| all & (sample.abs() < limit));
        within(self.left) && within(self.right)
    }
}

/// Constant-power gains for a `position` from -1 (left) to 1 (right); both are 1 at the centre.
pub fn pan_gains(position: f32) -> [f32; 2] {
    let position = position.clamp(-1.0, 1.0);
    [1.0 - position, 1.0 + position].map(|side| SQRT_2 * (side * FRAC_PI_4).sin())
}

ramped! {
    /// A gain for each channel of mid/side stereo.
    pub struct MidSide {
        mid: f32,
        side: f32,
    }
}

impl MidSide {
    #[inline]
    pub fn scaled(self, gain: f32) -> Self {
        Self { mid: gain * self.mid, side: gain * self.side }
    }

    /// Returns the left and the right sample, from a mid and a side sample at these gains.
    #[inline]
    pub fn mix(self, [mid, side]: [f32; 2]) -> [f32; 2] {
        let (mid, side) = (mid * self.mid, side * self.side);
        [mid + side, mid - side]
    }
}

/// Gains for two unrelated signals, used as mid and side, that keep their power constant. At a
/// `width` of 0 the channels are the same; at 1 they are unrelated.
pub fn width_gains(width: f32) -> MidSide {
    let (side, mid) = (width * FRAC_PI_4).sin_cos();
    MidSide { mid, side }
}
