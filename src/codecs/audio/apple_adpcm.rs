//! Apple's form of IMA ADPCM (`ima4`), which Audacity and QuickTime write.
//!
//! symphonia's decoder rounds differently, and drops the low bits of the level at each block,
//! which adds a buzz at about -50 dB.

pub const BLOCK_BYTES: usize = 34;
pub const BLOCK_FRAMES: usize = 64;

/// The IMA standard's tables.
#[rustfmt::skip]
const STEPS: [i32; 89] = [
    7, 8, 9, 10, 11, 12, 13, 14, 16, 17, 19, 21, 23, 25, 28, 31, 34, 37, 41, 45, 50, 55, 60, 66, 73, 80, 88, 97, 107,
    118, 130, 143, 157, 173, 190, 209, 230, 253, 279, 307, 337, 371, 408, 449, 494, 544, 598, 658, 724, 796, 876, 963,
    1060, 1166, 1282, 1411, 1552, 1707, 1878, 2066, 2272, 2499, 2749, 3024, 3327, 3660, 4026, 4428, 4871, 5358, 5894,
    6484, 7132, 7845, 8630, 9493, 10442, 11487, 12635, 13899, 15289, 16818, 18500, 20350, 22385, 24623, 27086, 29794,
    32767,
];
const INDEX_CHANGES: [isize; 8] = [-1, -1, -1, -1, 2, 4, 6, 8];

#[derive(Clone, Copy, Default)]
pub struct Channel {
    level: i32,
    index: usize,
}

impl Channel {
    /// A block gives only the top nine bits of its level. If those bits agree with the old level, that level stands.
    fn begin_block(&mut self, [high, low]: [u8; 2]) {
        let level = i32::from(i16::from_be_bytes([high, low & 0x80]));
        let index = usize::from(low & 0x7f).min(STEPS.len() - 1);
        if index != self.index || (level - self.level).abs() > 0x7f {
            *self = Self { level, index };
        }
    }

    fn next(&mut self, code: u8) -> f32 {
        let step = STEPS[self.index];
        let change =
            (step >> 3) + (0..3).filter(|bit| code & (4 >> bit) != 0).map(|bit| step >> bit).sum::<i32>();
        self.level = (self.level + if code & 8 == 0 { change } else { -change }).clamp(-32_768, 32_767);
        self.index =
            self.index.saturating_add_signed(INDEX_CHANGES[usize::from(code & 7)]).min(STEPS.len() - 1);
        self.level as f32 / 32_768.0
    }
}

/// Decodes whole blocks, one for each channel in turn, into interleaved samples.
pub fn decode(bytes: &[u8], channels: &mut [Channel]) -> Vec<f32> {
    let count = channels.len();
    let mut samples = vec![0.0; bytes.len() / BLOCK_BYTES * BLOCK_FRAMES];
    for (number, [high, low, codes @ ..]) in bytes.as_chunks::<BLOCK_BYTES>().0.iter().enumerate() {
        let channel = &mut channels[number % count];
        channel.begin_block([*high, *low]);
        let places =
            samples[number / count * count * BLOCK_FRAMES + number % count..].iter_mut().step_by(count);
        for (code, sample) in codes.iter().flat_map(|byte| [byte & 15, byte >> 4]).zip(places) {
            *sample = channel.next(code);
        }
    }
    samples
}
