//! The fixed block in which grains, modes and oscillator banks are rendered.

pub const BLOCK_FRAMES: usize = 32;

pub type Block = [f32; BLOCK_FRAMES];
