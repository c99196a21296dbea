//! Envelopes. Each keeps its level as its state, so changing a time while it runs changes the
//! slope and never the level. They count in `f64`: a long decay at a high rate moves by less
//! each sample than `f32` can resolve.

/// Runs from 0 to 1 at a steady speed and stays there.
#[derive(Clone, Copy, Default)]
pub struct Progress {
    position: f64,
    step: f64,
}

impl Progress {
    pub fn set(&mut self, seconds: f32, rate: f32) {
        self.step = 1.0 / f64::from(seconds * rate).max(1.0);
    }

    #[inline]
    pub fn next(&mut self) -> f32 {
        self.skip(1)
    }

    /// Returns the position, then moves on by `frames`.
    #[inline]
    pub fn skip(&mut self, frames: usize) -> f32 {
        let position = self.position;
        self.position = (position + self.step * frames as f64).min(1.0);
        position as f32
    }

    pub fn is_done(&self) -> bool {
        self.position >= 1.0
    }
}

/// Falls exponentially from 1.
#[derive(Clone, Copy)]
pub struct Decay {
    level: f64,
    factor: f64,
}

impl Default for Decay {
    fn default() -> Self {
        Self { level: 1.0, factor: 1.0 }
    }
}

impl Decay {
    /// The level at which the decay is done: -100 dB.
    const SILENCE: f64 = 1e-5;
    /// The lowest level, far below hearing and far above the denormal numbers.
    const FLOOR: f64 = 1e-15;

    /// Falls 60 dB in `seconds`.
    pub fn set(&mut self, seconds: f32, rate: f32) {
        self.set_fall_to(0.001, seconds, rate);
    }

    /// Falls by the factor `level` in `seconds`.
    pub fn set_fall_to(&mut self, level: f32, seconds: f32, rate: f32) {
        self.factor = (f64::from(level).ln() / f64::from(seconds * rate)).exp();
    }

    #[inline]
    pub fn next(&mut self) -> f32 {
        let level = self.level;
        self.level = (level * self.factor).max(Self::FLOOR);
        level as f32
    }

    pub fn skip(&mut self, frames: u64) {
        self.level = (self.level * self.factor.powf(frames as f64)).max(Self::FLOOR);
    }

    pub fn level(&self) -> f32 {
        self.level as f32
    }

    pub fn is_done(&self) -> bool {
        self.level < Self::SILENCE
    }
}

/// One segment of a [`Percussive`] envelope, as the recurrence `level * factor + offset`.
#[derive(Clone, Copy, Default)]
struct CurveSegment {
    factor: f64,
    offset: f64,
}

impl CurveSegment {
    /// Follows `(1 - e^(curve·x)) / (1 - e^curve)` from `from` to `to` as x goes from 0 to 1.
    fn new(from: f64, to: f64, frames: f32, curve: f32) -> Self {
        // The formula is 0/0 for a straight line, so a bend too slight to hear stands in for one.
        let curve = f64::from(if curve.abs() < 1e-3 { -1e-3 } else { curve });
        let growth = (curve / f64::from(frames).max(1.0)).exp_m1();
        let asymptote = from - (to - from) / curve.exp_m1();
        Self { factor: 1.0 + growth, offset: -asymptote * growth }
    }
}

/// Rises to 1 and falls to exactly 0, in the shape of SuperCollider's `Env.perc`.
#[derive(Clone, Copy, Default)]
pub struct Percussive {
    rise: CurveSegment,
    fall: CurveSegment,
    level: f64,
    falling: bool,
}

impl Percussive {
    /// An envelope that has already ended.
    pub fn done() -> Self {
        Self { falling: true, ..Self::default() }
    }

    /// The highest level still to come.
    pub fn peak_to_come(&self) -> f32 {
        if self.falling { self.level as f32 } else { 1.0 }
    }

    /// A `curve` of 0 gives straight lines; below that, each segment moves fastest at its start.
    pub fn set(&mut self, attack_seconds: f32, decay_seconds: f32, curve: f32, rate: f32) {
        self.rise = CurveSegment::new(0.0, 1.0, attack_seconds * rate, curve);
        self.fall = CurveSegment::new(1.0, 0.0, decay_seconds * rate, curve);
    }

    #[inline]
    pub fn next(&mut self) -> f32 {
        if self.falling {
            self.level = (self.level * self.fall.factor + self.fall.offset).max(0.0);
        } else {
            self.level = (self.level * self.rise.factor + self.rise.offset).min(1.0);
            self.falling = self.level >= 1.0;
        }
        self.level as f32
    }

    pub fn is_done(&self) -> bool {
        self.falling && self.level <= 0.0
    }
}
