//! How a voice is being played.

/// A way of playing that a key of the kit asks for.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Articulation {
    #[default]
    Plain,
    SideStick,
    /// A hi-hat closed with the foot.
    Pedal,
    China,
    Splash,
    Bell,
}

/// All that a voice knows besides its controls. Level and pan are left to the engine.
#[derive(Clone, Copy, Default)]
pub struct Hit {
    pub articulation: Articulation,
    /// Multiplies every frequency: the key, the tuning and the variation together.
    pub pitch: f32,
    /// Multiplies decay times, a little differently for each hit.
    pub length: f32,
    /// Velocity after the sensitivity control, from 0 to 1. At 1 the controls mean just what
    /// they say; below it a voice grows duller.
    pub force: f32,
    /// The hi-hat pedal, from 0 (up) to 1 (down).
    pub pedal: f32,
    /// How firmly a hand holds the cymbal, from 0 to 1.
    pub grab: f32,
}

impl Hit {
    /// A multiplier that is 1 at full force and `softest` at none.
    pub fn by_force(&self, softest: f32) -> f32 {
        softest.powf(1.0 - self.force)
    }
}
