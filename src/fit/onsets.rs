//! Finding where a sound is struck again, and telling the hits of a loop from the strokes of one sound.

use super::signal::{RATE, RunningSum, frames_in};
use crate::dsp::{BUTTERWORTH_Q, Svf};

/// Onsets are found from the energy in spans of this length, and in runs of this many spans.
const SPAN_SECONDS: f32 = 0.002_5;
const RUN_SPANS: usize = 4;
/// Strokes closer than this gap are left to the noise's bursts, as the hands of a clap are.
const MIN_GAP_SPANS: usize = 7;
/// An onset raises the energy of the lows, the middle or the highs this many times over what they had for this long.
const JUMP: f32 = 4.5;
const MEMORY_SPANS: [usize; 3] = [14, 9, 7];
/// A sound that is rising already, as a shaker does, needs a larger jump.
const RISING_JUMP: f32 = 25.0;
/// An onset comes within 27 dB of its band's peak.
const MIN_SHARE: f32 = 0.002;
/// The smallest energy of an onset in each band, against the loudest of the bands. A hi-hat has little energy beside a
/// kick.
const MIN_BAND_SHARES: [f32; 3] = [3e-3, 3e-4, 3e-5];

/// The hits of a loop lie at least this far apart, come within 17 dB of their band's peak, and grow little
/// for this long.
const MIN_BEAT_SECONDS: f32 = 0.06;
const MIN_BEAT_SHARE: f32 = 0.02;
const SUDDEN_SPANS: usize = 18;
/// Hits that go on for the first time are a loop if they keep to a grid, and for the second in any case.
const LOOP_SECONDS: [f32; 2] = [0.45, 1.3];
/// Two hits are two takes if they lie this far apart.
const TAKES_SECONDS: f32 = 0.7;
const GRID_TOLERANCE_SECONDS: f32 = 0.02;
/// Hits die away, as echoes do, if the later half of them have less than this share of the earlier half's energy.
const ECHO_SHARE: f32 = 0.2;

#[derive(Clone, Copy)]
pub struct Onset {
    pub frame: usize,
    /// The energy just after the onset, in the band in which it comes nearest to that band's peak, against that peak.
    pub share: f32,
    /// The energy just after the onset, in all the bands.
    energy: f32,
    /// Whether the sound is near its peak at once, as a drum is and a tremolo is not.
    is_sudden: bool,
}

/// Returns the energy of the lows, the middle and the highs, in the run that starts at each span.
fn band_energies(signal: &[f32]) -> [Vec<f32>; 3] {
    let (mut low, mut high) = (Svf::default(), Svf::default());
    low.set(200.0, BUTTERWORTH_Q, RATE);
    high.set(4_000.0, BUTTERWORTH_Q, RATE);
    let of_span = |span: &[f32]| {
        span.iter().fold([0.0; 3], |[lows, mids, highs], &sample| {
            let (below, above) = (low.process(sample), high.process(sample));
            [lows + below.low.powi(2), mids + (below.high - above.high).powi(2), highs + above.high.powi(2)]
        })
    };
    let spans = Vec::from_iter(signal.chunks_exact(frames_in(SPAN_SECONDS)).map(of_span));
    [0, 1, 2]
        .map(|band| spans.windows(RUN_SPANS).map(|run| run.iter().map(|span| span[band]).sum()).collect())
}

/// Returns the frame that best parts a stretch into a quiet and a loud half, by Akaike's criterion (Maeda, 1985).
fn change_in(stretch: &[f32]) -> usize {
    // The differences weigh the highs, which rise soonest.
    let energies = RunningSum::new(stretch.windows(2).map(|pair| (pair[1] - 0.97 * pair[0]).powi(2)));
    let end = (stretch.len() - 1) as f32;
    let cost = |&frame: &usize| {
        let [before, after] = [frame as f32, end - frame as f32];
        let [early, late] = [energies.between(0.0, before) / before, energies.between(before, end) / after];
        if late > early { before * (early + 1e-4 * late).ln() + after * late.ln() } else { f32::MAX }
    };
    (8..stretch.len() - 8)
        .step_by(2)
        .map(|frame| (frame, cost(&frame)))
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map_or(0, |best| best.0)
}

/// Returns the onsets of a signal that starts with its first.
pub fn find(signal: &[f32]) -> Vec<Onset> {
    let bands = band_energies(signal);
    let max_of = |energies: &[f32]| energies.iter().copied().fold(f32::MIN_POSITIVE, f32::max);
    let peaks = bands.each_ref().map(|energies| max_of(energies));
    let loudest = max_of(&peaks);
    let jumps = |span: usize, band: usize| {
        let (energies, last) = (&bands[band], span - RUN_SPANS);
        let before = max_of(&energies[span.saturating_sub(MEMORY_SPANS[band])..=last]);
        let is_rising = energies[last] > 1.8 * energies[last.saturating_sub(RUN_SPANS)];
        let floor = (MIN_SHARE * peaks[band]).max(MIN_BAND_SHARES[band] * loudest);
        energies[span] > floor.max(before * if is_rising { RISING_JUMP } else { JUMP })
    };
    let onset = |span: usize, frame: usize| {
        let after = bands.each_ref().map(|all| max_of(&all[span..all.len().min(span + MIN_GAP_SPANS)]));
        let shares =
            [0, 1, 2].map(|band| after[band] / peaks[band].max(100.0 * MIN_BAND_SHARES[band] * loudest));
        let is_sudden = (0..3).any(|band| {
            let later = max_of(&bands[band][span..bands[band].len().min(span + SUDDEN_SPANS)]);
            shares[band] > MIN_BEAT_SHARE && after[band] > 0.7 * later
        });
        Onset { frame, share: max_of(&shares), energy: after.iter().sum(), is_sudden }
    };
    let mut onsets = vec![onset(0, 0)];
    let span_frames = frames_in(SPAN_SECONDS);
    let mut span = MIN_GAP_SPANS;
    while span + 2 < bands[0].len() {
        if (0..3).any(|band| jumps(span, band)) {
            let from = (span - 1) * span_frames;
            let frame = from + change_in(&signal[from..(span + RUN_SPANS + 1) * span_frames]) - 4;
            onsets.push(onset(span, frame));
            span = frame / span_frames + MIN_GAP_SPANS;
        }
        span += 1;
    }
    onsets
}

/// Returns the onsets that could be the hits of a loop.
fn beats(onsets: &[Onset]) -> Vec<Onset> {
    let mut beats = vec![onsets[0]];
    for &onset in onsets.iter().filter(|onset| onset.is_sudden) {
        match beats.last_mut().filter(|last| onset.frame < last.frame + frames_in(MIN_BEAT_SECONDS)) {
            Some(last) => last.energy = last.energy.max(onset.energy),
            None => beats.push(onset),
        }
    }
    beats
}

/// Returns the frame of the second hit, if the onsets are those of a loop or of several takes. The strokes of one sound
/// are few and close, or die away, or only grow.
pub fn second_hit_of_loop(onsets: &[Onset]) -> Option<usize> {
    let beats = beats(onsets);
    let gaps = Vec::from_iter(beats.windows(2).map(|pair| (pair[1].frame - pair[0].frame) as f32 / RATE));
    let (seconds, shortest) = (gaps.iter().sum::<f32>(), gaps.iter().copied().reduce(f32::min)?);
    let is_on_grid = shortest > 1.5 * MIN_BEAT_SECONDS
        && gaps.iter().all(|gap| (gap - (gap / shortest).round() * shortest).abs() < GRID_TOLERANCE_SECONDS);
    let is_long = match gaps.len() {
        1 => seconds > TAKES_SECONDS,
        _ => seconds > LOOP_SECONDS[usize::from(!is_on_grid)],
    };
    let [earlier, later] = <[_; 2]>::from(beats.split_at(beats.len() / 2))
        .map(|half| half.iter().map(|beat| beat.energy).fold(0.0, f32::max));
    let only_falls = beats.windows(2).all(|pair| pair[1].energy < 0.8 * pair[0].energy) && beats.len() > 2;
    let grows = earlier < ECHO_SHARE * later;
    let second = onsets.iter().map(|onset| onset.frame).find(|&frame| frame >= frames_in(MIN_BEAT_SECONDS));
    second.filter(|_| is_long && later > ECHO_SHARE * earlier && !only_falls && !grows)
}
