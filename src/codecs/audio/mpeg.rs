//! Finding the first whole frame of an MPEG audio stream that was cut out of a longer one.

/// Chance alone does not give this many headers in a row, each where the last one says.
const FRAMES_IN_A_ROW: usize = 4;

/// In kilobits a second, by the index in the header, for layers 2 and 3.
const MPEG_1_LAYER_2: [usize; 14] = [32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384];
const MPEG_1_LAYER_3: [usize; 14] = [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
const MPEG_2: [usize; 14] = [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];

/// The length of the frame that starts `bytes`, if one does.
fn frame_length(bytes: &[u8]) -> Option<usize> {
    let &[0xff, second @ 0xe0..=0xff, third, _] = bytes.first_chunk()? else { return None };
    let (version, layer) = (second >> 3 & 3, second >> 1 & 3);
    let (bit_rates, bytes_per_kilobit) = match (version, layer) {
        (3, 2) => (MPEG_1_LAYER_2, 144_000),
        (3, 1) => (MPEG_1_LAYER_3, 144_000),
        (0 | 2, 2) => (MPEG_2, 144_000),
        (0 | 2, 1) => (MPEG_2, 72_000),
        _ => return None,
    };
    let rate =
        [44_100, 48_000, 32_000].get(usize::from(third >> 2 & 3))? / [4, 0, 2, 1][usize::from(version)];
    Some(
        bytes_per_kilobit * bit_rates.get(usize::from(third >> 4).checked_sub(1)?)? / rate
            + usize::from(third >> 1 & 1),
    )
}

/// `bytes` are the start of the file.
pub fn first_frame(bytes: &[u8]) -> Option<usize> {
    (0..bytes.len()).find(|&start| {
        let next = |at: usize, _| {
            Some(at + frame_length(bytes.get(at..)?).filter(|_| bytes[at + 1] == bytes[start + 1])?)
        };
        (0..FRAMES_IN_A_ROW).try_fold(start, next).is_some()
    })
}
