//! Band-limited interpolation by a windowed sinc, after Smith and Gossett (1984).
//!
//! It is flat to 0.41 of the lower of the two rates, and about 90 dB down from 0.59 of it. So all
//! that can alias lands above 18 kHz at 44.1 kHz. At a whole position it returns that sample.

use std::f64::consts::PI;
use std::sync::LazyLock;

use crate::dsp::fast;

/// Zero crossings on each side of the centre.
pub const REACH: usize = 16;
/// Silence on both ends of each channel, so that interpolation needs no special case there.
pub const MARGIN: usize = 4 * REACH + 8;
const POINTS_PER_CROSSING: usize = 512;
const KAISER_BETA: f64 = 9.0;

const POINTS: usize = REACH * POINTS_PER_CROSSING;

/// Half the kernel: each point, with the step to the next. The last stands for all beyond its reach.
static KERNEL: LazyLock<Box<[[f32; 2]]>> = LazyLock::new(|| {
    let point = |index: usize| kernel(index as f64 / POINTS_PER_CROSSING as f64) as f32;
    (0..POINTS).map(|index| [point(index), point(index + 1) - point(index)]).chain([[0.0; 2]]).collect()
});

/// Builds the table, so that the audio thread never has to.
pub fn prepare() {
    LazyLock::force(&KERNEL);
}

fn kernel(x: f64) -> f64 {
    let bessel = |x: f64| {
        (1..25)
            .scan(1.0, |term, k| Some(std::mem::replace(term, *term * (0.5 * x / f64::from(k)).powi(2))))
            .sum::<f64>()
    };
    let window =
        bessel(KAISER_BETA * (1.0 - (x / REACH as f64).powi(2)).max(0.0).sqrt()) / bessel(KAISER_BETA);
    if x == 0.0 { 1.0 } else { window * (PI * x).sin() / (PI * x) }
}

/// Reads up to two channels at an index. A `stretch` of 1 to 2 lowers the cutoff by that factor.
#[inline]
pub fn read(channels: [Option<&[f32]>; 2], index: f64, stretch: f32) -> [f32; 2] {
    let (whole, fraction) = (index as usize, index.fract() as f32);
    if fraction == 0.0 && stretch == 1.0 {
        return channels
            .map(|channel| channel.and_then(|samples| samples.get(whole)).copied().unwrap_or(0.0));
    }
    let (kernel, reach) = (&KERNEL[..=POINTS], (REACH as f32 * stretch).ceil() as usize);
    let (mut weights, mut indices) = ([0.0; 4 * REACH], [0; 4 * REACH]);
    let weights = &mut weights[..2 * reach.min(2 * REACH)];
    let points_per_tap = POINTS_PER_CROSSING as f32 / stretch;
    // In two passes, of which the first can take several taps at once.
    for (tap, (between, index)) in weights.iter_mut().zip(&mut indices).enumerate() {
        let point = ((tap as i32 + 1 - reach as i32) as f32 - fraction).abs() * points_per_tap;
        (*index, *between) = fast::split(point);
    }
    for (weight, index) in weights.iter_mut().zip(indices) {
        let [value, step] = kernel[(index as usize).min(POINTS)];
        *weight = value + step * *weight;
    }
    let first = (whole + 1).wrapping_sub(reach);
    channels.map(|channel| {
        channel
            .and_then(|samples| samples.get(first..)?.get(..weights.len()))
            .map_or(0.0, |samples| dot(samples, weights) / stretch)
    })
}

/// In eight running sums, which the compiler can keep in one vector.
#[inline(always)]
fn dot(a: &[f32], b: &[f32]) -> f32 {
    let ((a_chunks, a_rest), (b_chunks, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let sums = a_chunks
        .iter()
        .zip(b_chunks)
        .fold([0.0; 8], |sums, (a, b)| std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]));
    sums.iter().sum::<f32>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f32>()
}

/// The same sound at half the rate. The input has its margins; the output has none.
pub fn halve(samples: &[f32]) -> Vec<f32> {
    let taps: [f32; 4 * REACH] =
        std::array::from_fn(|tap| 0.5 * kernel(0.5 * tap as f64 - REACH as f64) as f32);
    let frames = (samples.len() - 2 * MARGIN).div_ceil(2);
    samples[MARGIN - 2 * REACH..]
        .windows(taps.len())
        .step_by(2)
        .take(frames)
        .map(|window| dot(window, &taps))
        .collect()
}
