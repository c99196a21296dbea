//! The root key and the loop that a WAV or an AIFF file gives a sampler. Whatever is damaged is left out.

use super::chunks::Chunk;
use crate::dsp::{LoopPoints, SampleMapping};

/// Editors write a root key of 0 when they know of none.
fn root_key(key: u64, cents_above: f32) -> Option<f32> {
    (1..128).contains(&key).then(|| key as f32 + cents_above / 100.0)
}

/// Both formats' instrument chunks start with a key and the cents by which to retune the sound to it.
fn instrument_root(instrument: &Chunk) -> Option<f32> {
    root_key(instrument.number(0, 1).ok()?, -f32::from(instrument.number(1, 1).ok()? as i8))
}

pub fn from_wave(sampler: Option<&Chunk>, instrument: Option<&Chunk>) -> SampleMapping {
    let field = |offset: usize| sampler?.number(offset, 4).ok();
    let root = || root_key(field(12)?, 100.0 * field(16)? as f32 / 2f32.powi(32));
    // The end is the last frame that is played.
    let points = || {
        Some(LoopPoints { frames: field(44)? as usize..field(48)? as usize + 1, alternates: field(40)? == 1 })
    };
    SampleMapping {
        root_key: root().or_else(|| instrument_root(instrument?)),
        loop_points: field(28).filter(|&count| count > 0).and_then(|_| points()),
    }
}

pub fn from_aiff(instrument: Option<&Chunk>, markers: Option<&Chunk>) -> SampleMapping {
    let marker = |id: u64| {
        let markers = markers?;
        let mut offset = 2;
        // Each marker has an id, a frame, and a name that is padded to an even length with its count.
        while markers.number(offset, 2).ok()? != id {
            offset += 6 + (markers.number(offset + 6, 1).ok()? as usize + 1).next_multiple_of(2);
        }
        Some(markers.number(offset + 2, 4).ok()? as usize)
    };
    let field = |offset: usize| instrument?.number(offset, 2).ok();
    let points = |mode: u64| {
        Some(LoopPoints { frames: marker(field(10)?)?..marker(field(12)?)?, alternates: mode == 2 })
    };
    SampleMapping {
        root_key: instrument.and_then(instrument_root),
        loop_points: field(8).filter(|&mode| mode != 0).and_then(points),
    }
}
