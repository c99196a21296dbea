//! Finding the first hit in a recording: where it starts, and where it ends or the next begins.

use super::signal::{RATE, dot, energy, frames_in, peak};
use crate::dsp::{BUTTERWORTH_Q, Sample, Svf};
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
/// Hits are found from the energy in frames of this length.
const FRAME_SECONDS: f32 = 0.005;
/// Strikes closer than this gap are one hit, as in a clap or a scrape.
const MIN_GAP_FRAMES: usize = 12;
const MEMORY_FRAMES: usize = 9;
/// A new hit raises the energy of a band this many times over, to within 17 dB of that band's peak.
const JUMP: f32 = 5.0;
const MIN_HIT_SHARE: f32 = 0.02;
/// The smallest energy of a hit in the lows, the middle and the highs, against the loudest of those bands. A hi-hat has
/// little energy beside a kick.
const MIN_BAND_SHARES: [f32; 3] = [1e-2, 1e-3, 3e-5];
/// A shaker can take this long to reach its peak.
const SWELLING_FRAMES: usize = 20;
/// Early on, a new hit needs a larger jump, since a hi-hat or a tambourine strikes itself again.
const RATTLING_FRAMES: usize = 50;
const RATTLING_JUMP: f32 = 12.0;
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
    pub has_more_hits: bool,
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
        let mut start = onset(&louder);
        let next = loop {
            let searched = &louder[start..louder.len().min(start + frames_in(MAX_SECONDS))];
            match next_hit(searched) {
                Some(next) if peak(&searched[..next]) < MIN_FIRST_HIT_LEVEL * loudest => {
                    start += next + onset(&louder[start + next..]);
                }
                next => break next,
            }
        };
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
            has_more_hits: next.is_some(),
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

/// The frame at which a second hit starts, if there is one.
fn next_hit(signal: &[f32]) -> Option<usize> {
    let (mut low, mut high) = (Svf::default(), Svf::default());
    low.set(200.0, BUTTERWORTH_Q, RATE);
    high.set(4_000.0, BUTTERWORTH_Q, RATE);
    let band_energies = |frame: &[f32]| {
        frame.iter().fold([0.0; 3], |[lows, mids, highs], &sample| {
            let (below, above) = (low.process(sample), high.process(sample));
            [lows + below.low.powi(2), mids + (below.high - above.high).powi(2), highs + above.high.powi(2)]
        })
    };
    let frames: Vec<[f32; 3]> = signal.chunks_exact(frames_in(FRAME_SECONDS)).map(band_energies).collect();
    let max_energy =
        |frames: &[[f32; 3]], band: usize| frames.iter().fold(0.0, |energy, frame| frame[band].max(energy));
    let found = (MIN_GAP_FRAMES..frames.len()).find(|&frame| {
        let loudest = [0, 1, 2].map(|band| max_energy(&frames[..frame - 1], band));
        let floors = MIN_BAND_SHARES.map(|share| share * loudest.into_iter().fold(0.0, f32::max));
        let jump = if frame < RATTLING_FRAMES { RATTLING_JUMP } else { JUMP };
        (0..3).any(|band| {
            let before = max_energy(&frames[frame - MEMORY_FRAMES..frame - 1], band);
            let is_still_rising = frame < SWELLING_FRAMES && before > 0.7 * loudest[band];
            !is_still_rising
                && frames[frame][band] > (jump * before).max(MIN_HIT_SHARE * loudest[band]).max(floors[band])
        })
    })?;
    Some((found - 1) * frames_in(FRAME_SECONDS))
}

/// The frame at which the hit sinks into silence or into the recording's own noise, or `None` if it never does.
fn tail_end(signal: &[f32]) -> Option<usize> {
    let frame = frames_in(4.0 * FRAME_SECONDS);
    let powers: Vec<_> = signal.chunks(frame).map(|frame| energy(frame) / frame.len() as f32).collect();
    let mean = |powers: &[f32]| powers.iter().sum::<f32>() / powers.len() as f32;
    let loudest = peak(signal).powi(2);
    let late = &powers[powers.len() / 2..];
    let [earlier, last] = <[_; 2]>::from(late.split_at(late.len() / 2)).map(mean);
    let is_hiss = late.len() >= 8 && earlier < 1.5 * last && last < 1e-3 * loudest;
    let floor = (TAIL_POWER * loudest).max(if is_hiss { 2.5 * earlier.max(last) } else { 0.0 });
    let end = (powers.iter().rposition(|&power| power > floor)? + 2) * frame;
    (end < signal.len()).then_some(end)
}
