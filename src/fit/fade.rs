//! Fitting the end of a recording that was faded or cut short on purpose, as most electronic drums are.

use super::recorded_hit::{Ending, RecordedHit};
use super::signal::{RATE, energy, rounded, significant};
use crate::voices::fitted::{Point, Table};

/// A longer file was cut to save room, and its drum should ring on.
const MAX_SECONDS: f32 = 1.5;
const STRETCHES: usize = 16;
/// Modes need no fade if they are under -75 dB after the end, or under -60 dB and no louder than the end.
const QUIET_POWERS: [f32; 2] = [3e-8, 1e-6];
/// Modes that are too loud by less than this share are left alone.
const TOLERANCE: f32 = 0.85;
const CUT_SECONDS: f32 = 0.004;

pub fn is_deliberate(hit: &RecordedHit) -> bool {
    matches!(hit.ending, Ending::EndOfFile | Ending::DiedAway) && hit.seconds() < MAX_SECONDS
}

/// The mean powers of equal stretches. The modes' powers go on for as long again as the recording.
struct Powers {
    recording: Vec<f32>,
    tone: Vec<f32>,
    stretch_seconds: f32,
}

impl Powers {
    /// A time and a gain for each stretch, which hold the modes to the `limits`. The gain never rises again.
    fn gains(&self, limits: impl Iterator<Item = f32>) -> Vec<(f32, f32)> {
        let mut gain = 1.0_f32;
        let point = |(index, (limit, tone)): (usize, (f32, &f32))| {
            let ratio = (limit / tone).sqrt();
            gain = if ratio < TOLERANCE { gain.min(ratio) } else { gain };
            ((index as f32 + 0.5) * self.stretch_seconds, gain)
        };
        limits.zip(&self.tone).enumerate().skip(STRETCHES / 3).map(point).collect()
    }

    /// The gains that fade the modes as the recording fades, and end them with it.
    fn ending_at(&self, seconds: f32) -> Vec<(f32, f32)> {
        let allowed = self.recording[STRETCHES - 1].clamp(QUIET_POWERS[0], QUIET_POWERS[1]);
        if self.tone[STRETCHES..].iter().all(|&power| power < allowed) {
            return Vec::new();
        }
        let mut points = self.gains(self.recording.iter().copied());
        points.extend(points.last().filter(|(_, gain)| *gain == 1.0).map(|_| (seconds, 1.0)));
        points.push((seconds + CUT_SECONDS, 0.0));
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
pub fn fit(table: &mut Table, hit: &RecordedHit) {
    let frames = hit.samples.len() / STRETCHES;
    let [recording, tone] =
        [&hit.samples[..STRETCHES * frames], &table.render(2 * STRETCHES * frames, RATE, 0)]
            .map(|signal| signal.chunks(frames).map(|stretch| energy(stretch) / frames as f32).collect());
    let powers = Powers { recording, tone, stretch_seconds: frames as f32 / RATE };
    let points = if is_deliberate(hit) { powers.ending_at(hit.seconds()) } else { powers.ringing_on() };
    let Some(first) = points.iter().position(|&(_, gain)| gain < 1.0) else { return };
    for &(seconds, gain) in &points[first.saturating_sub(1)..] {
        let seconds = significant(seconds - table.delay_seconds, 4);
        if seconds > table.envelope.seconds() {
            table.envelope.0.push(Point { seconds, value: rounded(gain, 3) });
        }
    }
}
