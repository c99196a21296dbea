//! The fixed block in which grains, modes and oscillator banks are rendered.

pub const BLOCK_FRAMES: usize = 32;

pub type Block = [f32; BLOCK_FRAMES];

/// Makes a block from each frame's number.
#[inline(always)]
pub fn each_frame(value: impl Fn(f32) -> f32) -> Block {
    let mut block = [0.0; BLOCK_FRAMES];
    for (frame, sample) in block.iter_mut().enumerate() {
        *sample = value(frame as f32);
    }
    block
}
