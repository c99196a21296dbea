//! What a note or a bus keeps for each of its values.

use super::glide::Glide;

/// How far modulation has moved a value, as a share of its travel.
#[derive(Clone, Copy, Default)]
pub struct Offset {
    pub now: f32,
    /// The distance of `now` from what the routes ask for, since their last jump. The distance glides to 0.
    pub lag: f32,
    pub glide: Glide,
}

impl Offset {
    pub fn start_lag(&mut self, wanted: f32, glide_frames: usize) {
        self.lag = self.now - wanted;
        self.glide.frames_left = if self.lag == 0.0 { 0 } else { glide_frames };
    }

    pub fn step(&mut self, wanted: f32, frames: usize) {
        self.lag *= 1.0 - self.glide.advance(frames);
        self.now = wanted + self.lag;
    }
}

/// One resolved value, with its glide and its modulation.
#[derive(Clone, Copy, Default)]
pub struct ValueState {
    pub value: f32,
    /// The value without modulation.
    pub base: f32,
    pub is_locked: bool,
    pub glide: Glide,
    pub changed_at: Option<u64>,
    pub offset: Offset,
    pub has_jumped: bool,
    /// Whether the value has a source that moves with no event.
    pub is_moving: bool,
}
