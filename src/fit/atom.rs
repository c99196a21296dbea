//! Fitting one damped sine to a subband: its amplitude and phase by least squares, and its frequency and decay
//! by Gauss-Newton steps.

use std::f32::consts::{LOG2_E, TAU};

use super::signal::{dot, rounded, significant};
use super::subband::Subband;
use crate::dsp::{LANES, fast};
use crate::voices::fitted::{NEPERS_IN_60_DB, TableMode};

/// An atom is drawn until it has fallen 74 dB.
const DRAWN_NEPERS: f32 = 8.5;
/// A mode must swing for about a cycle and a half: its loss is at most this many times its frequency.
const MAX_LOSS_PER_HZ: f32 = 4.4;
/// The ridge term keeps the amplitude of an atom small where the signal hardly shows it.
const RIDGE: f32 = 1e-4;

#[derive(Clone, Copy, Default)]
pub struct Atom {
    pub hz: f32,
    /// The rate of decay, in nepers a second.
    pub loss: f32,
    pub cosine: f32,
    pub sine: f32,
    /// The weighted energy that the atom explains.
    pub energy: f32,
}

impl Atom {
    pub fn to_mode(self) -> TableMode {
        TableMode {
            hz: rounded(self.hz, if self.loss < 50.0 { 2 } else { 1 }),
            decay_seconds: significant(NEPERS_IN_60_DB / self.loss, 3),
            level_db: rounded(20.0 * self.cosine.hypot(self.sine).log10(), 1).clamp(-140.0, 36.0),
            phase_degrees: rounded((-self.sine).atan2(self.cosine).to_degrees(), 0),
            delay_seconds: 0.0,
        }
    }
}

/// Fits atoms to a band's residual, and subtracts them from it.
pub struct AtomFitter {
    pub band: Subband,
    /// The smallest and the largest loss.
    losses: [f32; 2],
    /// The two parts of the atom that was last tried.
    cosines: Vec<f32>,
    sines: Vec<f32>,
    scratch: [Vec<f32>; 3],
}

impl AtomFitter {
    pub fn new(band: Subband, losses: [f32; 2]) -> Self {
        Self { band, losses, cosines: Vec::new(), sines: Vec::new(), scratch: Default::default() }
    }

    pub fn losses(&self) -> [f32; 2] {
        [self.losses[0], self.max_loss(self.band.hz.end)]
    }

    pub fn max_loss(&self, hz: f32) -> f32 {
        self.losses[1].min(MAX_LOSS_PER_HZ * hz).max(self.losses[0])
    }

    fn draw(&mut self, atom: Atom) {
        let frames = self.band.frames_to_fall(DRAWN_NEPERS, atom.loss);
        self.cosines.resize(frames, 0.0);
        self.sines.resize(frames, 0.0);
        let cycles = f64::from(atom.hz - self.band.shift_hz) / f64::from(self.band.rate);
        let band = &self.band;
        let cosines = &mut self.cosines;
        let sines = &mut self.sines;
        fast::vectorized(
            #[inline(always)]
            || {
                // Each stretch is the first one, turned to its own phase. That is quick, and keeps the precision.
                const STRETCH: usize = 8 * LANES;
                let (mut first_cosines, mut first_sines) = ([0.0; STRETCH], [0.0; STRETCH]);
                for index in 0..STRETCH {
                    let phase = fast::wrap(cycles as f32 * index as i32 as f32);
                    [first_cosines[index], first_sines[index]] =
                        [fast::sine(0.25 - phase), fast::sine(phase)];
                }
                let inputs = band.window.chunks(STRETCH).zip(band.seconds.chunks(STRETCH));
                let outputs = cosines.chunks_mut(STRETCH).zip(sines.chunks_mut(STRETCH));
                for (stretch, ((window, seconds), (cosines, sines))) in inputs.zip(outputs).enumerate() {
                    let [cosine, sine] =
                        fast::cos_sin(fast::wrap(((stretch * STRETCH) as f64 * cycles).fract() as f32));
                    let frames =
                        cosines.len().min(sines.len()).min(window.len()).min(seconds.len()).min(STRETCH);
                    for index in 0..frames {
                        let level = window[index] * fast::exp2(-LOG2_E * atom.loss * seconds[index]);
                        cosines[index] = level * (cosine * first_cosines[index] - sine * first_sines[index]);
                        sines[index] = level * (sine * first_cosines[index] + cosine * first_sines[index]);
                    }
                }
            },
        );
    }

    /// The best atom of a frequency and a loss.
    fn solve(&mut self, hz: f32, loss: f32) -> Atom {
        let hz = hz.clamp(0.97 * self.band.hz.start, 1.02 * self.band.hz.end);
        let atom = Atom { hz, loss: loss.clamp(self.losses[0], self.max_loss(hz)), ..Atom::default() };
        self.draw(atom);
        let c = &self.cosines;
        let s = &self.sines;
        let residual = &self.band.residual;
        let [cc, cs, ss, rc, rs] =
            [dot(c, c), dot(c, s), dot(s, s), dot(residual, c), dot(residual, s)].map(f64::from);
        let ridge = f64::from(RIDGE) * (cc + ss) + 1e-12;
        let determinant = (cc + ridge) * (ss + ridge) - cs * cs;
        let (cosine, sine) =
            ((rc * (ss + ridge) - rs * cs) / determinant, (rs * (cc + ridge) - rc * cs) / determinant);
        Atom { cosine: cosine as f32, sine: sine as f32, energy: (cosine * rc + sine * rs) as f32, ..atom }
    }

    /// The changes of frequency and of loss that should fit better, for the atom that was last drawn.
    fn gauss_newton_step(&mut self, atom: Atom) -> (f32, f32) {
        let frames = self.cosines.len();
        self.scratch.iter_mut().for_each(|scratch| scratch.resize(frames, 0.0));
        let [model, quadrature, error] = self.scratch.each_mut().map(|scratch| &mut scratch[..frames]);
        let (cosines, sines) = (&self.cosines[..frames], &self.sines[..frames]);
        let residual = &self.band.residual[..frames];
        let seconds = &self.band.seconds[..frames];
        let period = self.band.rate.recip();
        for index in 0..frames {
            model[index] = atom.cosine * cosines[index] + atom.sine * sines[index];
            quadrature[index] = atom.sine * cosines[index] - atom.cosine * sines[index];
            error[index] = residual[index] - model[index];
        }
        // The amplitudes absorb what a change does at the atom's mean time, so only the rest of the change counts.
        let mut step = |part: &[f32], time: &dyn Fn(&mut [f32])| {
            self.sines.copy_from_slice(part);
            time(&mut self.sines);
            let spread = dot(&self.sines, &self.sines) - dot(&self.sines, part).powi(2) / dot(part, part);
            if spread > 0.0 { dot(error, &self.sines) / spread } else { 0.0 }
        };
        let radians = step(quadrature, &|part| {
            part.iter_mut().zip(0..).for_each(|(value, frame)| *value *= frame as f32 * period)
        });
        let growth =
            step(model, &|part| part.iter_mut().zip(seconds).for_each(|(value, seconds)| *value *= seconds));
        (radians / TAU, -growth)
    }

    /// Refines an atom that has not been subtracted from the residual, and subtracts it.
    pub fn fit_and_subtract(&mut self, guess: Atom, steps: usize) -> Atom {
        let mut best = self.solve(guess.hz, guess.loss);
        for _ in 0..steps {
            let (hz, loss) = self.gauss_newton_step(best);
            let mut better = [1.0, 0.3].into_iter().map(|share| {
                self.solve(
                    best.hz + share * hz,
                    (best.loss + share * loss).clamp(best.loss / 3.0, 3.0 * best.loss),
                )
            });
            let Some(next) = better.find(|next| next.energy > best.energy) else {
                self.draw(best);
                break;
            };
            if 1.002 * std::mem::replace(&mut best, next).energy > next.energy {
                break;
            }
        }
        self.add_drawn(best, -1.0);
        best
    }

    /// Undoes [`fit_and_subtract`](Self::fit_and_subtract).
    pub fn add_back(&mut self, atom: Atom) {
        self.draw(atom);
        self.add_drawn(atom, 1.0);
    }

    fn add_drawn(&mut self, atom: Atom, sign: f32) {
        for ((sample, cosine), sine) in self.band.residual.iter_mut().zip(&self.cosines).zip(&self.sines) {
            *sample += sign * (atom.cosine * cosine + atom.sine * sine);
        }
    }
}
