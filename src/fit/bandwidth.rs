//! Finding where a recording's spectrum ends, as that of an old drum machine does well within hearing. The bands of
//! noise are too wide to follow such an edge.

use super::signal::{RATE, RunningSum, Transforms, frames_in, significant};
use crate::dsp::smoothstep;

const HZ: [f32; 2] = [3_000.0, 17_000.0];
/// The spectrum is compared over this ratio of frequencies on either side of an edge.
const REACH: f32 = 1.08;
/// Past an edge and its reach, the spectrum has less than this share of the power before it: -17 dB.
const MAX_SHARE: f32 = 0.02;
/// The edge itself is where the spectrum has last had this share.
const EDGE_SHARE: f32 = 0.3;

pub fn limit_hz(hit: &[f32], transforms: &Transforms) -> Option<f32> {
    // A cut at either end would fill the spectrum.
    let fade = |frames: usize| smoothstep(frames as f32 / frames_in(0.001) as f32);
    let faded = hit.iter().enumerate().map(|(frame, sample)| sample * fade(frame.min(hit.len() - frame)));
    let size = hit.len().next_power_of_two().max(2_048);
    let powers = RunningSum::new(transforms.forward(faded.collect(), size).iter().map(|bin| bin.norm_sqr()));
    let density =
        |from: f32, to: f32| powers.between(from * size as f32 / RATE, to * size as f32 / RATE) / (to - from);
    let steps = |from: f32| std::iter::successors(Some(from), |hz| Some(1.01 * hz));
    let before = |hz: f32| density(hz / REACH, hz);
    let share = |hz: f32| {
        let after = steps(hz * REACH * REACH).take_while(|&hz| hz < 21_000.0).map(before);
        // A resonance falls as steeply, but it does so on both sides.
        after.fold(0.0, f32::max) / before(hz).min(before(hz / REACH.powi(3)))
    };
    let edges = steps(HZ[0]).take_while(|&hz| hz < HZ[1]).map(|hz| (hz, share(hz)));
    let (hz, _) = edges.filter(|&(_, share)| share < MAX_SHARE).min_by(|a, b| a.1.total_cmp(&b.1))?;
    let level = density(hz / (REACH * REACH), hz / REACH);
    let is_loud = |hz: &f32| density(0.99 * hz, 1.01 * hz) > EDGE_SHARE * level;
    let edge = steps(hz / REACH).take_while(|&own| own < hz * REACH).filter(is_loud).last();
    Some(significant(edge.unwrap_or(hz / REACH), 3))
}
