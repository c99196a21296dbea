//! The envelopes of grains, as Curtis Roads names them in *Microsound*.

use std::f32::consts::{LOG2_E, TAU};

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16, i32x16};

use crate::dsp::lanes::{LANES, SteadySine, ramp, sine};
use crate::dsp::{fast, line_at};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum WindowShape {
    /// A bell, within 0.04 of a Gaussian whose deviation is a sixth of the length, that ends on zero.
    #[default]
    Gabor,
    /// The two halves of the Gabor bell, with a level part between them.
    Flat,
    Linear,
    Welch,
    /// A rise in a tenth of the length and a fall in the rest, each segment fastest at its start.
    Percussive,
    ReversedPercussive,
    /// A fall of 60 dB from full level.
    Decay,
    ReversedDecay,
    /// A main lobe, with three on each side.
    Sinc,
    /// Points joined by straight lines.
    Drawn,
}

impl WindowShape {
    /// The shapes that need no drawing.
    pub const BUILT_IN: [Self; 9] = [
        Self::Gabor,
        Self::Flat,
        Self::Linear,
        Self::Welch,
        Self::Percussive,
        Self::ReversedPercussive,
        Self::Decay,
        Self::ReversedDecay,
        Self::Sinc,
    ];
}

const PERCUSSIVE_RISE: f32 = 0.1;
const PERCUSSIVE_OCTAVES: f32 = 4.0 * LOG2_E;
const DECAY_OCTAVES: f32 = 9.966;
const SINC_CROSSINGS: f32 = 4.0;

#[derive(Clone, Copy)]
pub struct Window {
    pub shape: WindowShape,
    /// How much of `Flat` is level.
    pub width: f32,
}

impl Window {
    /// Writes the levels at `first`, `first + step` and so on. The window spans 0 to 1, and only the first and the
    /// last vector may reach outside it.
    #[inline(always)]
    pub(super) fn fill<S: Simd>(
        self,
        simd: S,
        drawing: &[f32],
        first: f32,
        step: f32,
        levels: &mut [f32x16<S>],
    ) {
        // In a very short grain, a curve changes too fast for one vector to be worked out from the last.
        let run = if step * LANES as f32 > 0.25 { 1 } else { levels.len().max(1) };
        for (vector, levels) in (0..).step_by(run).zip(levels.chunks_mut(run)) {
            self.fill_run(simd, drawing, first + (vector * LANES) as i32 as f32 * step, step, levels);
        }
    }

    #[inline(always)]
    fn fill_run<S: Simd>(self, simd: S, drawing: &[f32], first: f32, step: f32, levels: &mut [f32x16<S>]) {
        let (forwards, backwards) = (Line { first, step }, Line { first: 1.0 - first, step: -step });
        let from_centre = forwards.between(0.5, 1.0);
        let one = f32x16::splat(simd, 1.0);
        match self.shape {
            WindowShape::Gabor => from_centre.fill(
                simd,
                levels,
                #[inline(always)]
                |x| bell(x),
            ),
            WindowShape::Flat => {
                let steepness = 1.0 / (1.0 - self.width).max(1e-4);
                from_centre.fill(
                    simd,
                    levels,
                    #[inline(always)]
                    |x| bell((x.abs() - self.width).max(0.0) * steepness),
                );
            }
            WindowShape::Linear => from_centre.fill(
                simd,
                levels,
                #[inline(always)]
                |x| one - x.abs(),
            ),
            WindowShape::Welch => from_centre.fill(
                simd,
                levels,
                #[inline(always)]
                |x| (-x).mul_add(x, one),
            ),
            WindowShape::Percussive | WindowShape::ReversedPercussive => {
                let line = if self.shape == WindowShape::Percussive { forwards } else { backwards };
                let mut rise = Fall::new(simd, line.between(0.0, PERCUSSIVE_RISE), PERCUSSIVE_OCTAVES);
                let mut fall = Fall::new(simd, line.between(PERCUSSIVE_RISE, 1.0), PERCUSSIVE_OCTAVES);
                // Each segment is above 1 during the other.
                for level in &mut *levels {
                    *level = (one - rise.next()).min(fall.next());
                }
            }
            WindowShape::Decay | WindowShape::ReversedDecay => {
                let line = if self.shape == WindowShape::Decay { forwards } else { backwards };
                let mut fall = Fall::new(simd, line, DECAY_OCTAVES);
                for level in &mut *levels {
                    *level = fall.next();
                }
            }
            WindowShape::Sinc => fill_sinc(simd, forwards.between(0.5, 0.5 + 1.0 / SINC_CROSSINGS), levels),
            WindowShape::Drawn => fill_drawn(simd, drawing, forwards, levels),
        }
        let last = levels.len().saturating_sub(1);
        for (vector, reaches_outside) in
            [(0, first < 0.0), (last, first + ((last + 1) * LANES) as i32 as f32 * step >= 1.0)]
        {
            if let Some(level) = levels.get_mut(vector).filter(|_| reaches_outside) {
                let x = forwards.vector(simd, vector);
                let inside = (x.simd_ge(0.0) & x.simd_lt(1.0)).to_vector();
                *level = (level.bitcast::<i32x16<S>>() & inside).bitcast();
            }
        }
    }

    /// The level of a built-in shape at one position.
    pub fn at(self, position: f32) -> f32 {
        dispatch!(Level::new(), simd => {
            let mut level = [f32x16::splat(simd, 0.0)];
            self.fill(simd, &[], position, 0.0, &mut level);
            level[0][0]
        })
    }

    /// The mean of the window's square.
    pub fn power(self, drawing: &[f32]) -> f32 {
        const BELL: f32 = 0.3;
        match self.shape {
            WindowShape::Gabor => BELL,
            WindowShape::Flat => self.width + BELL * (1.0 - self.width),
            WindowShape::Linear => 0.333,
            WindowShape::Welch => 0.533,
            WindowShape::Percussive | WindowShape::ReversedPercussive => 0.175,
            WindowShape::Decay | WindowShape::ReversedDecay => 0.072,
            WindowShape::Sinc => 0.122,
            WindowShape::Drawn => match drawing {
                [only] => only * only,
                _ => {
                    let lines = drawing.array_windows().map(|[from, to]| from * from + from * to + to * to);
                    lines.sum::<f32>() / (3 * drawing.len().saturating_sub(1)).max(1) as f32
                }
            },
        }
    }
}

#[inline(always)]
fn bell<S: Simd>(from_centre: f32x16<S>) -> f32x16<S> {
    let parabola = (-from_centre).mul_add(from_centre, 1.0);
    (parabola * parabola) * (parabola * parabola)
}

/// A value for each frame.
#[derive(Clone, Copy)]
struct Line {
    first: f32,
    step: f32,
}

impl Line {
    /// Returns the line scaled so that `zero` becomes 0 and `one` becomes 1.
    #[inline(always)]
    fn between(self, zero: f32, one: f32) -> Self {
        let scale = 1.0 / (one - zero);
        Self { first: (self.first - zero) * scale, step: self.step * scale }
    }

    #[inline(always)]
    fn vector<S: Simd>(self, simd: S, vector: usize) -> f32x16<S> {
        ramp(simd, self.first + (vector * LANES) as i32 as f32 * self.step, self.step)
    }

    #[inline(always)]
    fn fill<S: Simd>(self, simd: S, levels: &mut [f32x16<S>], mut shape: impl FnMut(f32x16<S>) -> f32x16<S>) {
        let mut x = self.vector(simd, 0);
        for level in levels {
            *level = shape(x);
            x += self.step * LANES as f32;
        }
    }
}

/// An exponential fall, from 1 where a line is 0 to exactly 0 where it is 1. Each vector is a multiple of the last.
struct Fall<S: Simd> {
    power: f32x16<S>,
    ratio: f32,
    scale: f32,
}

impl<S: Simd> Fall<S> {
    #[inline(always)]
    fn new(simd: S, line: Line, depth: f32) -> Self {
        let octaves = Line { first: -depth * line.first, step: -depth * line.step };
        let ratio = fast::exp2(octaves.step * LANES as f32);
        Self { power: exp2(octaves.vector(simd, 0)), ratio, scale: 1.0 / (1.0 - fast::exp2(-depth)) }
    }

    #[inline(always)]
    fn next(&mut self) -> f32x16<S> {
        let level = self.power.mul_add(self.scale, 1.0 - self.scale);
        self.power *= self.ratio;
        level
    }
}

#[inline(always)]
fn fill_sinc<S: Simd>(simd: S, cycles: Line, levels: &mut [f32x16<S>]) {
    let last = cycles.first + (levels.len() * LANES) as i32 as f32 * cycles.step;
    if cycles.first > 0.2 || last < -0.2 {
        let mut sine = SteadySine::new(simd, cycles.first, cycles.step);
        let angles = cycles.between(0.0, 1.0 / TAU);
        return angles.fill(
            simd,
            levels,
            #[inline(always)]
            |angle| sine.next() / angle,
        );
    }
    // Near the centre, the division would magnify the error of the quicker `SteadySine`.
    cycles.fill(
        simd,
        levels,
        #[inline(always)]
        |cycles| {
            let cycles = cycles + 1e-12;
            sine(cycles) / (cycles * TAU)
        },
    );
}

#[inline(always)]
fn exp2<S: Simd>(mut x: f32x16<S>) -> f32x16<S> {
    x.as_mut_slice().iter_mut().for_each(
        #[inline(always)]
        |x| *x = fast::exp2(*x),
    );
    x
}

#[inline(always)]
fn fill_drawn<S: Simd>(simd: S, points: &[f32], position: Line, levels: &mut [f32x16<S>]) {
    let lines = points.len() as i32 - 1;
    let index = Line { first: position.first * lines as f32, step: position.step * lines as f32 };
    if lines < 2 || index.step * LANES as f32 > 1.0 {
        return position.fill(
            simd,
            levels,
            #[inline(always)]
            |x| f32x16::from_fn(simd, |lane| line_at(points, x[lane])),
        );
    }
    // A vector passes no more than one point, so it lies on two lines.
    let mut past_corner = index.vector(simd, 0);
    let mut corner = 0;
    let mut to_next = -index.first;
    let (mut at, mut slope, mut bend) = (0.0, 0.0, 0.0);
    for level in levels {
        if to_next <= 0.0 || corner == 0 {
            let next = (corner + 1 - to_next as i32).clamp(1, lines - 1);
            let Some(&[before, own, after]) = points[next as usize - 1..].first_chunk() else { return };
            at = own;
            slope = own - before;
            bend = after - 2.0 * own + before;
            past_corner -= (next - corner) as f32;
            to_next += (next - corner) as f32;
            corner = next;
        }
        *level = past_corner.max(0.0).mul_add(bend, past_corner.mul_add(slope, at));
        past_corner += index.step * LANES as f32;
        to_next -= index.step * LANES as f32;
    }
}
