//! Keeps a recording that is fed its own playback from building up.
//!
//! ```text
//! feedback ─ rumble filter ─ limit under 100 Hz ─ limit under 400 Hz ─ limit the whole ─┬─ recording
//!                                                                               input ──┘
//! ```
//!
//! The gain of such a loop cannot be worked out from its settings. Unrelated grains add in power, but an offset or a
//! low tone adds in full, and the drive and the equaliser lie in the loop too. So it is measured: in each band, what
//! comes back is held under the loudest moment of the stretch that it was read from. The crossovers are Linkwitz and
//! Riley's, of the fourth order.

use super::{BUTTERWORTH_Q, Stereo, Svf, db_to_gain};

const RUMBLE_HZ: f32 = 20.0;
/// The top of each band, and the largest share of its level that the band may keep in one pass.
const BANDS: [(Option<f32>, f64); 3] = [(Some(100.0), 0.6), (Some(400.0), 0.8), (None, 0.95)];
/// The feedback stays under this RMS level, so that a loop which is fed all the time does not clip.
const MAX_LEVEL: f64 = 0.35;
const AVERAGING_SECONDS: f64 = 0.05;
const RECOVERY_DB_PER_SECOND: f32 = 6.0;
/// A gain of zero could never recover.
const MIN_GAIN: f64 = 1e-5;
/// Levels are remembered once in a tick, and for longer than any reader reaches back.
const TICK_SECONDS: f32 = 0.02;
const HISTORY_TICKS: usize = 512;
/// A power below this level (-200 dB) counts as none.
const SILENT_POWER: f64 = 1e-20;

/// The audio that has been played from the recording, on its way back into the recording.
#[derive(Clone, Copy)]
pub struct Feedback<'a> {
    pub audio: [&'a [f32]; 2],
    /// How long ago the oldest of the audio was recorded.
    pub reach_seconds: f32,
}

impl Feedback<'_> {
    pub const NONE: Self = Self { audio: [&[]; 2], reach_seconds: 0.0 };
}

fn butterworth(hz: f32, rate: f32) -> Svf {
    let mut filter = Svf::default();
    filter.set(hz, BUTTERWORTH_Q, rate);
    filter
}

/// A stereo crossover.
#[derive(Clone, Copy)]
struct Crossover {
    first: [Svf; 2],
    low: [Svf; 2],
    high: [Svf; 2],
}

impl Crossover {
    fn new(hz: f32, rate: f32) -> Self {
        let section = [butterworth(hz, rate); 2];
        Self { first: section, low: section, high: section }
    }

    fn lows(&mut self, frame: [f32; 2]) -> [f32; 2] {
        [0, 1].map(|side| self.low[side].process(self.first[side].process(frame[side]).low).low)
    }

    fn lows_and_highs(&mut self, frame: [f32; 2]) -> [[f32; 2]; 2] {
        let first = [0, 1].map(|side| self.first[side].process(frame[side]));
        [
            [0, 1].map(|side| self.low[side].process(first[side].low).low),
            [0, 1].map(|side| self.high[side].process(first[side].high).high),
        ]
    }
}

/// The running mean of a stereo signal's square.
#[derive(Clone, Copy)]
struct Power {
    mean: f64,
    /// The share of the mean that each frame replaces.
    share: f64,
}

impl Power {
    fn new(rate: f32) -> Self {
        Self { mean: 0.0, share: 1.0 / (AVERAGING_SECONDS * f64::from(rate)) }
    }

    fn add(&mut self, [left, right]: [f32; 2]) -> f64 {
        let square = 0.5 * (f64::from(left).powi(2) + f64::from(right).powi(2));
        let is_silent = self.mean < SILENT_POWER && square < SILENT_POWER;
        self.mean = if is_silent { 0.0 } else { self.mean + self.share * (square - self.mean) };
        self.mean
    }
}

/// The power of one band of the recording, now and on each past tick.
struct BandMeter {
    crossover: Option<Crossover>,
    power: Power,
    history: [f32; HISTORY_TICKS],
    /// The highest power within the readers' reach.
    loudest: f64,
}

impl BandMeter {
    fn new(top_hz: Option<f32>, rate: f32) -> Self {
        let crossover = top_hz.map(|hz| Crossover::new(hz, rate));
        Self { crossover, power: Power::new(rate), history: [0.0; _], loudest: 0.0 }
    }

    fn add(&mut self, frame: [f32; 2]) {
        let band = self.crossover.as_mut().map_or(frame, |crossover| crossover.lows(frame));
        self.loudest = self.loudest.max(self.power.add(band));
    }

    fn find_loudest(&mut self, tick: usize, reach_seconds: f32) {
        let ticks = ((reach_seconds / TICK_SECONDS) as usize + 2).min(HISTORY_TICKS);
        let powers = (0..ticks).map(|back| self.history[tick.wrapping_sub(back) % HISTORY_TICKS]);
        self.loudest = f64::from(powers.fold(0.0, f32::max)).max(self.power.mean);
    }
}

/// Turns one band of the feedback down at once, and up again slowly.
struct BandLimiter {
    crossover: Option<Crossover>,
    power: Power,
    max_loop_gain: f64,
    gain: f64,
    /// The factor by which the gain recovers in a frame.
    recovery: f64,
}

impl BandLimiter {
    fn new(top_hz: Option<f32>, max_loop_gain: f64, rate: f32) -> Self {
        Self {
            crossover: top_hz.map(|hz| Crossover::new(hz, rate)),
            power: Power::new(rate),
            max_loop_gain,
            gain: 1.0,
            recovery: f64::from(db_to_gain(RECOVERY_DB_PER_SECOND)).powf(1.0 / f64::from(rate)),
        }
    }

    fn process(&mut self, frame: [f32; 2], loudest: f64) -> [f32; 2] {
        let [band, rest] =
            self.crossover.as_mut().map_or([frame, [0.0; 2]], |crossover| crossover.lows_and_highs(frame));
        let ceiling = (self.max_loop_gain.powi(2) * loudest).min(MAX_LEVEL.powi(2));
        let power = self.power.add(band);
        self.gain = (self.gain * self.recovery).min(1.0);
        if power * self.gain.powi(2) > ceiling {
            self.gain = (ceiling / power).sqrt().max(MIN_GAIN);
        }
        [0, 1].map(|side| band[side] * self.gain as f32 + rest[side])
    }
}

/// The stages that the feedback passes through.
struct ReturnPath {
    rumble_filters: [Svf; 2],
    limiters: [BandLimiter; BANDS.len()],
}

impl ReturnPath {
    fn new(rate: f32) -> Self {
        Self {
            rumble_filters: [butterworth(RUMBLE_HZ, rate); 2],
            limiters: BANDS.map(|(top_hz, max_loop_gain)| BandLimiter::new(top_hz, max_loop_gain, rate)),
        }
    }

    fn process(&mut self, frame: [f32; 2], meters: &[BandMeter]) -> [f32; 2] {
        let frame = [0, 1].map(|side| self.rumble_filters[side].process(frame[side]).high);
        let bands = self.limiters.iter_mut().zip(meters);
        bands.fold(frame, |frame, (limiter, meter)| limiter.process(frame, meter.loudest))
    }

    fn is_silent(&self) -> bool {
        self.limiters.iter().all(|limiter| limiter.power.mean == 0.0)
    }
}

pub struct FeedbackLimiter {
    rate: f32,
    meters: [BandMeter; BANDS.len()],
    /// The path is dropped on a tick on which it is silent, and made again for the next sound that comes back.
    return_path: Option<ReturnPath>,
}

impl FeedbackLimiter {
    pub fn new(rate: f32) -> Self {
        Self { rate, meters: BANDS.map(|(top_hz, _)| BandMeter::new(top_hz, rate)), return_path: None }
    }

    /// Adds the feedback to `audio`, which is to be recorded from the frame `position` on.
    pub fn add(&mut self, feedback: Feedback, audio: &mut Stereo, position: u64) {
        let tick_frames = (TICK_SECONDS * self.rate) as u64;
        let mut frame = 0;
        audio.map(|input| {
            let now = position + frame as u64;
            let tick = (now / tick_frames) as usize;
            let is_on_tick = now.is_multiple_of(tick_frames);
            let returning = feedback.audio.map(|side| side.get(frame).copied().unwrap_or(0.0));
            frame += 1;
            if is_on_tick {
                for meter in &mut self.meters {
                    meter.history[tick % HISTORY_TICKS] = meter.power.mean as f32;
                }
                self.return_path.take_if(|path| path.is_silent());
            }
            let is_waking = self.return_path.is_none() && returning != [0.0; 2];
            if is_waking {
                self.return_path = Some(ReturnPath::new(self.rate));
            }
            let mut sum = input;
            if let Some(path) = &mut self.return_path {
                if is_on_tick || is_waking {
                    self.meters.iter_mut().for_each(|meter| meter.find_loudest(tick, feedback.reach_seconds));
                }
                let limited = path.process(returning, &self.meters);
                sum = [input[0] + limited[0], input[1] + limited[1]];
            }
            self.meters.iter_mut().for_each(|meter| meter.add(sum));
            sum
        });
    }
}
