//! Eightfold oversampling in stereo. Its filters are all IIR, so it has no latency to report.
//!
//! The first octave has an elliptic low-pass, since a half-band filter would let aliases through just under half the
//! sample rate. The other two are polyphase half-band filters of all-pass sections (Valenzuela and Constantinides,
//! 1983). The chain is flat within 0.1 dB up to 0.42 of the sample rate, and 59 dB down from 0.5.

use super::{BLOCK_FRAMES, DENORMAL_GUARD, SILENCE, Stereo};

pub const OVERSAMPLING: usize = 8;

/// A left and a right sample.
type Frame = [f32; 2];

/// A biquad whose zeros lie on the unit circle, so that b0 and b2 are 1.
struct Biquad {
    b1: f32,
    a1: f32,
    a2: f32,
}

/// An elliptic low-pass of the eighth order, with a ripple of 0.05 dB.
const ELLIPTIC: [Biquad; 4] = [
    Biquad { b1: 1.793_826, a1: -0.891_768_04, a2: 0.251_995_74 },
    Biquad { b1: 0.875_401_5, a1: -0.698_462_2, a2: 0.485_580_9 },
    Biquad { b1: 0.286_855_07, a1: -0.508_168_2, a2: 0.737_549_8 },
    Biquad { b1: 0.061_479_893, a1: -0.420_659_72, a2: 0.921_202_9 },
];
const ELLIPTIC_GAIN: f32 = 0.010_141_655;
/// Each section has a coefficient for the even path and one for the odd.
const SECOND_OCTAVE: [[f32; 2]; 2] = [[0.042_454_71, 0.170_739_85], [0.393_319_9, 0.745_713_6]];
const THIRD_OCTAVE: [[f32; 2]; 1] = [[0.113_078_974, 0.541_894_9]];

#[derive(Clone, Copy, Default)]
struct Elliptic {
    /// Transposed direct form II: two states for each section.
    states: [[Frame; 2]; ELLIPTIC.len()],
}

impl Elliptic {
    #[inline(always)]
    fn process(&mut self, mut frame: Frame) -> Frame {
        for (Biquad { b1, a1, a2 }, [first, second]) in ELLIPTIC.iter().zip(&mut self.states) {
            for side in 0..2 {
                let (input, output) = (frame[side], frame[side] + first[side]);
                first[side] = (b1 * input + second[side]) - a1 * output;
                second[side] = input - a2 * output;
                frame[side] = output;
            }
        }
        frame
    }
}

/// Both paths of both channels run as four lanes.
#[derive(Clone, Copy)]
struct HalfBand<const SECTIONS: usize> {
    states: [[f32; 4]; SECTIONS],
}

impl<const SECTIONS: usize> Default for HalfBand<SECTIONS> {
    fn default() -> Self {
        Self { states: [[0.0; 4]; SECTIONS] }
    }
}

impl<const SECTIONS: usize> HalfBand<SECTIONS> {
    #[inline(always)]
    fn paths(&mut self, coefficients: &[[f32; 2]; SECTIONS], even: Frame, odd: Frame) -> [Frame; 2] {
        let mut lanes = [even[0], even[1], odd[0], odd[1]];
        for (&[even, odd], states) in coefficients.iter().zip(&mut self.states) {
            for ((lane, state), coefficient) in lanes.iter_mut().zip(states).zip([even, even, odd, odd]) {
                let output = coefficient * *lane + *state;
                *state = *lane - coefficient * output;
                *lane = output;
            }
        }
        [[lanes[0], lanes[1]], [lanes[2], lanes[3]]]
    }

    #[inline(always)]
    fn double(&mut self, coefficients: &[[f32; 2]; SECTIONS], frame: Frame) -> [Frame; 2] {
        self.paths(coefficients, frame, frame)
    }

    #[inline(always)]
    fn halve(&mut self, coefficients: &[[f32; 2]; SECTIONS], [early, late]: [Frame; 2]) -> Frame {
        let [even, odd] = self.paths(coefficients, late, early);
        [0.5 * (even[0] + odd[0]), 0.5 * (even[1] + odd[1])]
    }
}

#[derive(Clone, Copy, Default)]
struct Filters {
    first: Elliptic,
    second: HalfBand<{ SECOND_OCTAVE.len() }>,
    third: HalfBand<{ THIRD_OCTAVE.len() }>,
}

#[derive(Clone, Copy, Default)]
pub struct Oversampler {
    up: Filters,
    down: Filters,
}

impl Oversampler {
    /// Lets `change` work on the oversampled frames of each frame in turn. `audio` is no longer than a block.
    #[inline(always)]
    pub fn process(&mut self, audio: &mut Stereo, change: impl FnMut(&mut [Frame; OVERSAMPLING])) {
        let mut buffer = [[[0.0; 2]; OVERSAMPLING]; BLOCK_FRAMES];
        let buffer = &mut buffer[..audio.frames().min(BLOCK_FRAMES)];
        // Copies can stay in registers.
        let Self { mut up, mut down } = *self;
        for (frames, (left, right)) in buffer.iter_mut().zip(audio.left.iter().zip(audio.right.iter())) {
            let stuffed = [[2.0 * ELLIPTIC_GAIN * left, 2.0 * ELLIPTIC_GAIN * right], [DENORMAL_GUARD; 2]];
            for (four, frame) in frames.as_chunks_mut::<4>().0.iter_mut().zip(stuffed) {
                let [early, late] = up.second.double(&SECOND_OCTAVE, up.first.process(frame));
                let ([a, b], [c, d]) =
                    (up.third.double(&THIRD_OCTAVE, early), up.third.double(&THIRD_OCTAVE, late));
                *four = [a, b, c, d];
            }
        }
        buffer.iter_mut().for_each(change);
        for (frames, (left, right)) in buffer.iter().zip(audio.left.iter_mut().zip(audio.right.iter_mut())) {
            let mut last = [0.0; 2];
            for &[a, b, c, d] in frames.as_chunks::<4>().0 {
                let pair = [down.third.halve(&THIRD_OCTAVE, [a, b]), down.third.halve(&THIRD_OCTAVE, [c, d])];
                last = down.first.process(down.second.halve(&SECOND_OCTAVE, pair));
            }
            *left = ELLIPTIC_GAIN * last[0];
            *right = ELLIPTIC_GAIN * last[1];
        }
        self.up = up;
        self.down = down;
    }

    /// Whether what still rings in the filters is under -100 dB.
    pub fn is_quiet(&self) -> bool {
        let is_quiet = |filter: &Elliptic, gain: f32| {
            filter.states.as_flattened().as_flattened().iter().all(|state| gain * state.abs() < SILENCE)
        };
        is_quiet(&self.up.first, 1.0) && is_quiet(&self.down.first, ELLIPTIC_GAIN)
    }
}
