//! Phase and the sine wave.

/// A position in a cycle. As a wrapping integer it loses no precision however long it runs.
#[derive(Clone, Copy, Default)]
pub struct Phase(u32);

impl Phase {
    const CYCLE: f32 = 4_294_967_296.0;

    pub fn from_cycles(cycles: f32) -> Self {
        Self((cycles * Self::CYCLE) as i64 as u32)
    }

    /// Returns the position, then moves on by `cycles`, which may be negative.
    #[inline]
    pub fn advance(&mut self, cycles: f32) -> Self {
        let before = *self;
        self.0 = self.0.wrapping_add(Self::from_cycles(cycles).0);
        before
    }

    /// The position in cycles, from -0.5 up to 0.5.
    #[inline]
    pub fn cycles(self) -> f32 {
        self.0 as i32 as f32 / Self::CYCLE
    }

    #[inline]
    pub fn cosine(self) -> f32 {
        sine(Self(self.0.wrapping_add(1 << 30)))
    }

    #[inline]
    pub(super) fn bits(self) -> u32 {
        self.0
    }
}

#[inline]
pub fn sine(phase: Phase) -> f32 {
    super::fast::sine(phase.cycles())
}
