//! The psytrance kick: a sine under four stacked pitch ramps.
//!
//! ```text
//! frequency × fall × knock × thump × tick ─ sine ─ level contour ─ out
//! ```
//!
//! After the kick in the blog series "Psytrance in Csound" (2008). Softer hits sweep less.

use super::shared::{DECAY, FREQUENCY};
use crate::dsp::{Phase, Progress, Stereo, lerp, sine, top_hz};
use crate::params::{Control, Group, UnusedControls, controls};
use crate::voices::{Coordinate, Handle, Hit, PlotKind, Voice, VoiceAssets, VoiceInputs};

const DEPTH: [f32; 2] = [0.25, 16.0];
const TIME: [f32; 2] = [0.000_5, 4.0];

controls! {
    pub struct Settings {
        frequency: f32 = FREQUENCY,
        decay: f32 = DECAY,
        fall_depth: f32 = Control::factor("Fall Depth", DEPTH, 1.5).main(5).help("Where the slowest pitch ramp starts, as a multiple of the frequency."),
        fall_end: f32 = Control::factor("Fall End", [0.25, 4.0], 1.0).group(Group::Pitch).help("Where the slowest pitch ramp ends."),
        fall_time: f32 = Control::seconds("Fall Time", TIME, 0.2).group(Group::Pitch).help("How long the slowest pitch ramp takes."),
        knock_depth: f32 = Control::factor("Knock Depth", DEPTH, 2.0).main(6).help("Where the second pitch ramp starts."),
        knock_time: f32 = Control::seconds("Knock Time", TIME, 0.06).group(Group::Attack).help("How long the second pitch ramp takes."),
        thump_depth: f32 = Control::factor("Thump Depth", DEPTH, 4.0).group(Group::Attack).help("Where the third pitch ramp starts."),
        thump_time: f32 = Control::seconds("Thump Time", TIME, 0.01).group(Group::Attack).help("How long the third pitch ramp takes."),
        tick_depth: f32 = Control::factor("Tick Depth", DEPTH, 4.0).group(Group::Attack).help("Where the fastest pitch ramp starts."),
        tick_time: f32 = Control::seconds("Tick Time", TIME, 0.002).group(Group::Attack).help("How long the fastest pitch ramp takes."),
    }
}

/// The breakpoints of the level envelope: up, down a little, along, and out.
const LEVELS: [f32; 5] = [0.0, 1.0, 0.8, 0.7, 0.0];
/// The first three segments keep these lengths, unless the decay is too short to hold them.
const SEGMENT_SECONDS: [f32; 3] = [0.000_2, 0.03, 0.08];
const MIN_FULL_DECAY_SECONDS: f32 = 0.2;

/// A factor of the pitch that moves in a straight line.
#[derive(Default)]
struct PitchRamp {
    progress: Progress,
    start: f32,
    end: f32,
}

#[derive(Default)]
pub struct Sweep {
    rate: f32,
    top_hz: f32,
    frequency_hz: f32,
    ramps: [PitchRamp; 4],
    segments: [Progress; 4],
    phase: Phase,
}

impl Sweep {
    fn next_level(&mut self) -> f32 {
        match self.segments.iter().position(|segment| !segment.is_done()) {
            Some(segment) => lerp(LEVELS[segment], LEVELS[segment + 1], self.segments[segment].next()),
            None => 0.0,
        }
    }
}

impl Voice for Sweep {
    type Controls = Settings;
    const PLOT: PlotKind = PlotKind::WaveformAndPitch;

    fn unused(c: &Settings) -> UnusedControls {
        UnusedControls::default()
            .for_amount(
                c.fall_depth != c.fall_end,
                "a Fall Depth other than the Fall End",
                &[Settings::fall_time],
            )
            .for_amount(c.knock_depth != 1.0, "a Knock Depth other than 1", &[Settings::knock_time])
            .for_amount(c.thump_depth != 1.0, "a Thump Depth other than 1", &[Settings::thump_time])
            .for_amount(c.tick_depth != 1.0, "a Tick Depth other than 1", &[Settings::tick_time])
    }

    fn handles(c: &Settings, _: &VoiceAssets) -> Vec<Handle> {
        let start_hz = c.frequency * c.fall_depth;
        let end_hz = Coordinate::ratio(c.frequency * c.fall_end, Settings::frequency);
        vec![
            Handle::in_time(
                "Knock",
                Coordinate::fixed(0.0),
                Coordinate::ratio(start_hz * c.knock_depth, Settings::knock_depth),
            ),
            Handle::in_time(
                "Fall",
                Coordinate::ratio(c.fall_time, Settings::fall_time),
                Coordinate::fixed(end_hz.value),
            ),
            Handle::in_time("Pitch and Decay", Coordinate::ratio(c.decay, Settings::decay), end_hz),
        ]
    }

    fn new(rate: f32, _seed: u64) -> Self {
        Self { rate, top_hz: top_hz(rate), ..Self::default() }
    }

    fn set(&mut self, c: &Settings, hit: &Hit) {
        self.frequency_hz = c.frequency * hit.pitch;
        let softened = |depth: f32| depth.powf(hit.by_force(0.3));
        let ramps = [
            (c.fall_time, c.fall_depth, c.fall_end),
            (c.knock_time, softened(c.knock_depth), 1.0),
            (c.thump_time, softened(c.thump_depth), 1.0),
            (c.tick_time, softened(c.tick_depth), 1.0),
        ];
        for (ramp, (seconds, start, end)) in self.ramps.iter_mut().zip(ramps) {
            ramp.progress.set(seconds, self.rate);
            ramp.start = start;
            ramp.end = end;
        }

        let decay_seconds = c.decay * hit.length;
        let [rise, sag, hold] =
            SEGMENT_SECONDS.map(|seconds| seconds * (decay_seconds / MIN_FULL_DECAY_SECONDS).min(1.0));
        for (segment, seconds) in
            self.segments.iter_mut().zip([rise, sag, hold, decay_seconds - rise - sag - hold])
        {
            segment.set(seconds, self.rate);
        }
    }

    fn render(&mut self, _: &VoiceInputs, out: &mut Stereo) {
        out.fill_mono(|| {
            let sweep: f32 =
                self.ramps.iter_mut().map(|ramp| lerp(ramp.start, ramp.end, ramp.progress.next())).product();
            let hz = (self.frequency_hz * sweep).min(self.top_hz);
            self.next_level() * sine(self.phase.advance(hz / self.rate))
        });
    }

    fn is_done(&self) -> bool {
        self.segments[3].is_done()
    }
}
