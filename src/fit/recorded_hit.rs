//! Finding the hit in a recording: where it starts, where it is struck again, and where it ends. Of a loop, that is the
//! first hit.

use super::onsets;
use super::signal::{RATE, dot, energy, frames_in, peak};
use crate::dsp::Sample;
use crate::files::Error;

pub const MAX_SECONDS: f32 = 10.0;
/// The length that is searched, from the first sound in the file.
const SEARCHED_SECONDS: f32 = 30.0;
/// A recording with a lower peak (-80 dBFS) is silent.
const SILENT_PEAK: f32 = 1e-4;
const MIN_SECONDS: f32 = 0.002;
/// A hit starts this long before it first comes within 40 dB of its peak.
const LEAD_SECONDS: f32 = 0.001;
const ONSET_LEVEL: f32 = 0.01;
/// The end of a tail is found from the power in frames of this length.
const TAIL_FRAME_SECONDS: f32 = 0.02;
/// A hit keeps this many of its strikes, which are the strongest.
const MAX_STRIKES: usize = 24;
/// A quiet sound is apart from the hit if it starts this long before it.
const MIN_APART_SECONDS: f32 = 0.06;
/// A swell that is too long keeps its climax, and this much after it.
const AFTER_CLIMAX_SECONDS: f32 = 1.0;
/// A sound that is 26 dB under the loudest is not the hit that was meant.
const MIN_FIRST_HIT_LEVEL: f32 = 0.05;
/// The tail ends 75 dB under the peak.
const TAIL_POWER: f32 = 3e-8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ending {
    DiedAway,
    EndOfFile,
    NextHit,
    TooLong,
}

pub struct RecordedHit {
    /// The louder channel, with a peak of 1.
    pub samples: Vec<f32>,
    /// The hit's peak in the file.
    pub peak: f32,
    pub start_seconds: f32,
    pub ending: Ending,
    pub is_from_loop: bool,
    /// The frames at which the hit is struck, as a flam is twice. The first is 0.
    pub strikes: Vec<usize>,
    /// The stereo width, on the scale of the width knob.
    pub width: f32,
}

impl RecordedHit {
    pub fn find(recording: &Sample) -> Result<Self, Error> {
        let skipped_seconds = (recording.onset() as f64 / recording.rate() - 1.0).max(0.0);
        let [louder, other] = channels(recording, skipped_seconds);
        let loudest = peak(&louder);
        if loudest < SILENT_PEAK {
            return Err(Error::new("it is silent, so there is nothing to fit"));
        }
        let mut start = start_of_hit(&louder);
        let searched = &louder[start..];
        let next =
            onsets::second_hit_of_loop(&onsets::find(searched)).filter(|&next| next < frames_in(MAX_SECONDS));
        if next.is_none() {
            let climax = searched.iter().position(|sample| sample.abs() >= 0.9 * loudest).unwrap_or(0);
            start += (climax + frames_in(AFTER_CLIMAX_SECONDS))
                .min(searched.len())
                .saturating_sub(frames_in(MAX_SECONDS));
        }
        let (length, ending) = match next {
            Some(next) => (next, Ending::NextHit),
            None if louder.len() - start > frames_in(MAX_SECONDS) => {
                (frames_in(MAX_SECONDS), Ending::TooLong)
            }
            None => (louder.len() - start, Ending::EndOfFile),
        };
        if length < frames_in(MIN_SECONDS) {
            return Err(Error::new("it is too short to be a drum hit"));
        }
        let (length, ending) =
            tail_end(&louder[start..][..length]).map_or((length, ending), |end| (end, Ending::DiedAway));
        let [hit, other] = [&louder, &other].map(|channel| &channel[start..][..length]);
        let peak = peak(hit).max(f32::MIN_POSITIVE);
        let both = (energy(hit) * energy(other)).sqrt();
        let correlation =
            if energy(other) > 0.01 * energy(hit) { (dot(hit, other) / both).abs().min(1.0) } else { 1.0 };
        Ok(Self {
            samples: hit.iter().map(|sample| sample / peak).collect(),
            peak,
            start_seconds: skipped_seconds as f32 + start as f32 / RATE,
            ending,
            is_from_loop: next.is_some(),
            strikes: strikes_of(hit),
            width: correlation.acos() * std::f32::consts::FRAC_2_PI,
        })
    }

    pub fn seconds(&self) -> f32 {
        self.samples.len() as f32 / RATE
    }
}

/// The louder channel and then the other, without any offset. Their sum could cancel.
fn channels(recording: &Sample, skipped_seconds: f64) -> [Vec<f32>; 2] {
    let step = recording.rate() / f64::from(RATE);
    let first = (skipped_seconds * recording.rate()).round();
    let frames = (((recording.frames() as f64 - first) / step) as usize).min(frames_in(SEARCHED_SECONDS));
    let frames = (0..frames).map(|frame| <(f32, f32)>::from(recording.at(first + frame as f64 * step, step)));
    let mut channels = <[Vec<f32>; 2]>::from(frames.unzip::<_, _, Vec<_>, Vec<_>>());
    for channel in channels.iter_mut().filter(|channel| !channel.is_empty()) {
        // The hit itself pulls the mean, but it leaves the median alone.
        let offset = *channel.clone().select_nth_unstable_by(channel.len() / 2, f32::total_cmp).1;
        let tail = &channel[channel.len() * 7 / 8..];
        let moved: Vec<_> = tail.iter().map(|sample| sample - offset).collect();
        if energy(&moved) < 0.9 * energy(tail) {
            channel.iter_mut().for_each(|sample| *sample -= offset);
        }
    }
    channels.sort_by(|a, b| energy(b).total_cmp(&energy(a)));
    channels
}

fn onset(signal: &[f32]) -> usize {
    let loudest = peak(signal);
    let first_over = |level: f32| signal.iter().position(|sample| sample.abs() >= level).unwrap_or(0);
    // Hiss or hum before the hit is steady, where the start of a slow sound grows.
    let lead = &signal[..first_over(0.25 * loudest).saturating_sub(frames_in(0.01))];
    let (early, late) = lead.split_at(lead.len() / 2);
    let is_steady = lead.len() >= frames_in(0.03) && (0.6..1.7).contains(&(energy(late) / energy(early)));
    let floor = if is_steady { 1.5 * peak(lead) } else { 0.0 };
    let onset = first_over(floor.clamp(ONSET_LEVEL * loudest, 0.25 * loudest));
    // A hit that has been trimmed keeps its timing.
    if onset <= 2 * frames_in(LEAD_SECONDS) { 0 } else { onset - frames_in(LEAD_SECONDS) }
}

/// Returns the first frame of the hit that was meant, which is after any quiet sounds that stand apart from it.
fn start_of_hit(signal: &[f32]) -> usize {
    let start = onset(signal);
    let level = MIN_FIRST_HIT_LEVEL * peak(signal);
    let loud_from = signal[start..].iter().position(|sample| sample.abs() >= level).unwrap_or(0);
    if loud_from < frames_in(MIN_APART_SECONDS) {
        return start;
    }
    let frames = onsets::find(&signal[start..]).into_iter().map(|onset| onset.frame);
    let near = frames.filter(|&frame| frame <= loud_from && loud_from - frame < frames_in(MIN_APART_SECONDS));
    start + near.max().unwrap_or(0)
}

fn strikes_of(hit: &[f32]) -> Vec<usize> {
    let mut onsets = onsets::find(hit);
    onsets[1..].sort_by(|a, b| b.share.total_cmp(&a.share));
    let mut frames = Vec::from_iter(onsets.iter().take(MAX_STRIKES).map(|onset| onset.frame));
    frames.sort_unstable();
    frames
}

/// The frame at which the hit sinks into silence or into the recording's own noise, or `None` if it never does.
fn tail_end(signal: &[f32]) -> Option<usize> {
    let frame = frames_in(TAIL_FRAME_SECONDS);
    let powers: Vec<_> = signal.chunks(frame).map(|frame| energy(frame) / frame.len() as f32).collect();
    let mean = |powers: &[f32]| powers.iter().sum::<f32>() / powers.len() as f32;
    let loudest = peak(signal).powi(2);
    let late = &powers[powers.len() / 2..];
    let [earlier, last] = <[_; 2]>::from(late.split_at(late.len() / 2)).map(mean);
    let is_hiss = late.len() >= 8 && earlier < 1.5 * last && last < 1e-4 * loudest;
    let floor = (TAIL_POWER * loudest).max(if is_hiss { 2.5 * earlier.max(last) } else { 0.0 });
    let end = (powers.iter().rposition(|&power| power > floor)? + 2) * frame;
    (end < signal.len()).then_some(end)
}
