//! Ending the modes with the recording, and fading them where it was faded, as most electronic drums are.

use super::recorded_hit::{Ending, RecordedHit};
use super::signal::{RATE, energy, frames_in, rounded, significant};
use crate::voices::fitted::{Point, Table};

/// In a longer file, a fade starts no earlier than the last quarter.
const LONG_SECONDS: f32 = 1.5;
const STRETCHES: usize = 16;
/// Modes need no fade if they are under -75 dB after the end, or under -60 dB and no louder than the end.
const QUIET_POWERS: [f32; 2] = [3e-8, 1e-6];
/// Modes that are too loud by less than this share are left alone.
const TOLERANCE: f32 = 0.85;
const CUT_SECONDS: f32 = 0.002;
/// A recording is cut off if its last milliseconds have this share of the power of its last stretch.
const CUT_SHARE: f32 = 0.3;

/// The mean powers of equal stretches. The modes' powers go on for as long again as the recording.
struct Powers {
    recording: Vec<f32>,
    tone: Vec<f32>,
    start_seconds: f32,
    stretch_seconds: f32,
    /// The first stretch in which a fade may start.
    first: usize,
}

impl Powers {
    /// A time and a gain for each stretch, which hold the modes to the `limits`. The gain never rises again.
    fn gains(&self, limits: impl Iterator<Item = f32>) -> Vec<(f32, f32)> {
        let mut gain = 1.0_f32;
        let point = |(index, (limit, tone)): (usize, (f32, &f32))| {
            let ratio = (limit / tone).sqrt();
            gain = if ratio < TOLERANCE { gain.min(ratio) } else { gain };
            (self.start_seconds + (index as f32 + 0.5) * self.stretch_seconds, gain)
        };
        limits.zip(&self.tone).enumerate().skip(self.first).map(point).collect()
    }

    /// The gains that fade the modes as the recording fades, and end them with it.
    fn ending_at(&self, seconds: f32, last_power: f32) -> Vec<(f32, f32)> {
        let allowed = self.recording[STRETCHES - 1].clamp(QUIET_POWERS[0], QUIET_POWERS[1]);
        if self.tone[STRETCHES..].iter().all(|&power| power < allowed) {
            return Vec::new();
        }
        let mut points = self.gains(self.recording.iter().copied());
        let is_cut = last_power > CUT_SHARE * self.recording[STRETCHES - 1];
        let held = points.last().filter(|&&(_, gain)| is_cut || gain == 1.0);
        points.extend(held.map(|&(_, gain)| (seconds - CUT_SECONDS, gain)));
        points.push((seconds + 0.5 * CUT_SECONDS, 0.0));
        points
    }

    /// The gains that only keep the modes from growing louder than the recording's end.
    fn ringing_on(&self) -> Vec<(f32, f32)> {
        let at_end = self.recording[STRETCHES - 3..].iter().copied().fold(QUIET_POWERS[0], f32::max);
        let limits = std::iter::repeat_n(f32::INFINITY, STRETCHES).chain(std::iter::repeat(at_end));
        let mut points = self.gains(limits);
        points.truncate(points.windows(2).rposition(|pair| pair[1].1 < pair[0].1).map_or(0, |last| last + 2));
        points
    }
}

/// Turns the modes' envelope down wherever they outlast the recording. The fit does not constrain them after its end,
/// and modes that cancelled each other can come apart there.
pub fn fit(table: &mut Table, hit: &RecordedHit, last_strike: usize, is_shaped: bool) {
    let frames = (hit.samples.len() - last_strike) / STRETCHES;
    let end = last_strike + STRETCHES * frames;
    let power = |stretch: &[f32]| energy(stretch) / stretch.len() as f32;
    let [recording, tone] = [&hit.samples[..end], &table.render(end + STRETCHES * frames, RATE, 0)]
        .map(|signal| signal[last_strike..].chunks(frames).map(power).collect());
    let powers = Powers {
        recording,
        tone,
        start_seconds: last_strike as f32 / RATE,
        stretch_seconds: frames as f32 / RATE,
        first: if hit.seconds() > LONG_SECONDS { STRETCHES * 3 / 4 } else { STRETCHES / 3 },
    };
    let last_power = power(&hit.samples[hit.samples.len() - frames_in(0.008).min(frames)..]);
    // Modes that an envelope has shaped do not decay by themselves.
    let rings_on = matches!(hit.ending, Ending::NextHit | Ending::TooLong) && !is_shaped;
    let points = if rings_on { powers.ringing_on() } else { powers.ending_at(hit.seconds(), last_power) };
    let Some(first) = points.iter().position(|&(_, gain)| gain < 1.0) else { return };
    let held_gain = table.envelope.0.last().map_or(1.0, |last| last.value);
    for &(seconds, gain) in &points[first.saturating_sub(1)..] {
        let seconds = rounded(seconds - table.delay_seconds, 4);
        if seconds > table.envelope.seconds() {
            table.envelope.0.push(Point { seconds, value: significant(gain * held_gain, 3) });
        }
    }
}
