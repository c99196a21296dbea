//! A stereo three-band equaliser: a low shelf, a bell and a high shelf.
//!
//! Each band adds some of a state-variable filter's outputs to its input, as in Andrew Simper's "Solving the
//! continuous SVF equations using trapezoidal integration". A flat band adds nothing.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x4};

use super::filter::integrator_gain;
use super::{BUTTERWORTH_Q, DENORMAL_GUARD, Ramp, SILENCE, Stereo, SvfTuning, db_to_gain, ramped};

/// A shelf has half of its gain in decibels at its frequency.
const LOW_HZ: f32 = 150.0;
const HIGH_HZ: f32 = 5_000.0;
/// The bell is about an octave and a half wide.
const MID_Q: f32 = 0.9;

#[derive(Clone, Copy, Default, PartialEq)]
pub struct EqualiserSettings {
    pub low_db: f32,
    pub mid_db: f32,
    pub mid_hz: f32,
    pub high_db: f32,
}

ramped! {
    struct Band {
        /// Simper's a1, a2 and a3.
        gains: [f32; 3],
        /// How much of the input, the band-pass and the low-pass comes out.
        shares: [f32; 3],
    }
}

impl Band {
    const FLAT: [f32; 3] = [1.0, 0.0, 0.0];

    fn new(integrator_gain: f32, damping: f32, shares: [f32; 3]) -> Self {
        Self { gains: SvfTuning { integrator_gain, damping }.gains(), shares }
    }

    /// In the shelves and the bell, `a` is the square root of the gain.
    fn low_shelf(db: f32, rate: f32) -> Self {
        let a = db_to_gain(0.5 * db);
        let damping = 1.0 / BUTTERWORTH_Q;
        Self::new(integrator_gain(LOW_HZ, rate) / a.sqrt(), damping, [1.0, damping * (a - 1.0), a * a - 1.0])
    }

    fn bell(db: f32, hz: f32, rate: f32) -> Self {
        let a = db_to_gain(0.5 * db);
        let damping = 1.0 / (MID_Q * a);
        Self::new(integrator_gain(hz, rate), damping, [1.0, damping * (a * a - 1.0), 0.0])
    }

    fn high_shelf(db: f32, rate: f32) -> Self {
        let a = db_to_gain(0.5 * db);
        let damping = 1.0 / BUTTERWORTH_Q;
        Self::new(
            integrator_gain(HIGH_HZ, rate) * a.sqrt(),
            damping,
            [a * a, damping * a * (1.0 - a), 1.0 - a * a],
        )
    }
}

/// The band-pass and the low-pass, each with the left and the right in its first two lanes.
type Integrators = [[f32; 4]; 2];

#[inline(always)]
fn filter<S: Simd>([band_state, low_state]: &mut [f32x4<S>; 2], band: Band, input: f32x4<S>) -> f32x4<S> {
    let Band { gains: [a, b, c], shares } = band;
    let drive = input - *low_state;
    let band = drive.mul_add(b, *band_state * a);
    let low = drive.mul_add(c, band_state.mul_add(b, *low_state));
    *band_state = band.mul_sub(2.0, *band_state - DENORMAL_GUARD);
    *low_state = low.mul_sub(2.0, *low_state);
    low.mul_add(shares[2], band.mul_add(shares[1], input * shares[0]))
}

#[derive(Default)]
pub struct Equaliser {
    /// The settings that were last given.
    settings: Option<EqualiserSettings>,
    bands: [Ramp<Band>; 3],
    states: [Integrators; 3],
}

impl Equaliser {
    /// Ramps to the settings over `frames`.
    pub fn set(&mut self, c: EqualiserSettings, frames: usize, rate: f32) {
        if self.is_flat() {
            self.clear();
        }
        let before = self.settings.replace(c);
        let [low, mid, high] = &mut self.bands;
        if before.is_none_or(|before| before.low_db != c.low_db) {
            low.move_to(Band::low_shelf(c.low_db, rate), frames);
        }
        if before.is_none_or(|before| (before.mid_db, before.mid_hz) != (c.mid_db, c.mid_hz)) {
            mid.move_to(Band::bell(c.mid_db, c.mid_hz, rate), frames);
        }
        if before.is_none_or(|before| before.high_db != c.high_db) {
            high.move_to(Band::high_shelf(c.high_db, rate), frames);
        }
    }

    pub fn is_flat(&self) -> bool {
        self.bands.iter().all(|band| band.settled().is_some_and(|band| band.shares == Band::FLAT))
    }

    pub fn is_quiet(&self) -> bool {
        self.is_flat() || self.states.iter().flatten().flatten().all(|own| own.abs() < 0.1 * SILENCE)
    }

    pub fn clear(&mut self) {
        self.states = Default::default();
    }

    /// Advances the ramps in place of `process`, while the equaliser is clear and has no input.
    pub fn skip(&mut self, frames: usize) {
        self.bands.iter_mut().for_each(|band| band.skip(frames));
    }

    pub fn process(&mut self, audio: &mut Stereo) {
        if !self.is_flat() {
            dispatch!(Level::new(), simd => self.process_with(simd, audio));
        }
    }

    /// The bands share one loop, so that the processor can work on one while it waits for another.
    #[inline(always)]
    fn process_with<S: Simd>(&mut self, simd: S, audio: &mut Stereo) {
        let mut states = [[f32x4::splat(simd, 0.0); 2]; 3];
        for (state, stored) in states.as_flattened_mut().iter_mut().zip(self.states.as_flattened()) {
            *state = f32x4::from_slice(simd, stored);
        }
        let [low, mid, high] = &mut states;
        let [low_band, mid_band, high_band] = &mut self.bands;
        for (left, right) in audio.left.iter_mut().zip(audio.right.iter_mut()) {
            let frame = filter(low, low_band.next(), f32x4::from_slice(simd, &[*left, *right, 0.0, 0.0]));
            let frame = filter(high, high_band.next(), filter(mid, mid_band.next(), frame));
            *left = frame[0];
            *right = frame[1];
        }
        for (state, stored) in states.as_flattened().iter().zip(self.states.as_flattened_mut()) {
            state.store_slice(stored);
        }
    }
}
