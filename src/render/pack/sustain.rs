//! Giving a held sound a loop, so that it lasts as long as its key.

use std::ops::Range;

use crate::dsp::{Stereo, db_to_gain, smoothstep};
use crate::render::frame_at;

/// A loop lasts the power of two of beats that is nearest to this, so that what moves with the tempo stays in step.
const LOOP_SECONDS: f64 = 2.0;
const CROSSFADE_SECONDS: f64 = 0.25;
/// The start of the loop may move this far either way, which is a cycle of the lowest note.
const SEARCH_SECONDS: f64 = 0.02;
const COMPARED_SECONDS: f64 = 0.1;
/// A sound whose loop would be this far below its peak has ended.
const ENDED_DB: f32 = -60.0;

#[derive(Clone, Copy)]
pub struct Sustain {
    loop_seconds: f64,
    rate: u32,
}

impl Sustain {
    pub fn new(beats_per_minute: f64, rate: u32) -> Self {
        let beat_seconds = 60.0 / beats_per_minute;
        Self { loop_seconds: beat_seconds * (LOOP_SECONDS / beat_seconds).log2().round().exp2(), rate }
    }

    /// Returns the frames for which to hold a note that takes some time to settle.
    pub fn held_frames(self, settling_seconds: f64) -> u64 {
        let spans = [settling_seconds, SEARCH_SECONDS, CROSSFADE_SECONDS, self.loop_seconds];
        spans.map(|seconds| frame_at(seconds, self.rate)).iter().sum()
    }

    /// Fades the end of a held note into what comes before its loop, and returns the loop, unless the note has ended.
    pub fn close_loop(self, audio: &mut Stereo) -> Option<Range<usize>> {
        let frames = |seconds: f64| frame_at(seconds, self.rate) as usize;
        let (end, fade, search) = (audio.frames(), frames(CROSSFADE_SECONDS), frames(SEARCH_SECONDS));
        let usual_start =
            end.checked_sub(frames(self.loop_seconds)).filter(|&start| start >= fade + search)?;
        if audio.slice(usual_start..end).peak() <= audio.peak() * db_to_gain(ENDED_DB) {
            return None;
        }
        let scored = (usual_start - search..usual_start + search)
            .map(|start| (start, correlation(audio, start, end, frames(COMPARED_SECONDS))));
        let (start, _) = scored.max_by(|(_, a), (_, b)| a.total_cmp(b))?;

        // The fade keeps the power level, however alike its two sounds are.
        let likeness = correlation(audio, start, end, fade).max(0.0);
        for side in [&mut *audio.left, &mut *audio.right] {
            for frame in 0..fade {
                let rising = smoothstep((frame + 1) as f32 / fade as f32);
                let falling = 1.0 - rising;
                let power = rising * rising + falling * falling + 2.0 * likeness * rising * falling;
                let ending = end - fade + frame;
                side[ending] = (falling * side[ending] + rising * side[start - fade + frame]) / power.sqrt();
            }
        }
        Some(start..end)
    }
}

/// Returns how alike the `frames` before two places are, from -1 to 1.
fn correlation(audio: &Stereo, one: usize, other: usize, frames: usize) -> f32 {
    let [mut both, mut own, mut others] = [0.0; 3];
    for side in [&*audio.left, &*audio.right] {
        for (a, b) in side[one - frames..one].iter().zip(&side[other - frames..other]) {
            both += a * b;
            own += a * a;
            others += b * b;
        }
    }
    both / (own.sqrt() * others.sqrt()).max(f32::MIN_POSITIVE)
}
