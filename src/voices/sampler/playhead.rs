//! Where in its sample a hit reads, once it has played some way: straight through, or round a loop.

use crate::dsp::{LoopPoints, Positions, Sample, Stereo, lerp, smoothstep};
use crate::params::choices;

choices! {
    pub enum Looping { File = "file", Off = "off", Region = "region" }
}

/// The crossfade of a loop between the markers, whose ends do not match as a file's own loop does.
const CROSSFADE_SECONDS: f64 = 0.02;

/// A loop, whose distances are in frames of the sample, from where the hit starts and in the direction that it plays.
#[derive(Clone, Copy)]
enum Loop {
    Forward { start: f64, end: f64 },
    Alternating { start: f64, end: f64 },
    Crossfaded { fade: f64 },
}

#[derive(Clone, Copy)]
pub struct Playhead {
    from: f64,
    is_reversed: bool,
    pub length: f64,
    repeat: Option<Loop>,
}

impl Playhead {
    /// `region` holds the start and the end of playing, as shares of the sample.
    pub fn new(sample: &Sample, region: [f32; 2], looping: Looping) -> Self {
        let [from, to] = region.map(|share| (f64::from(share) * sample.frames() as f64).round());
        let (length, is_reversed) = ((to - from).abs(), to < from);
        let in_file = |LoopPoints { frames, alternates }: &LoopPoints| {
            let (first, last) = (frames.start as f64 - from, frames.end as f64 - from);
            let (start, end) = if is_reversed { (-last, -first) } else { (first, last) };
            // The markers can leave the loop out.
            (end > 0.0 && end <= length).then_some(if *alternates {
                Loop::Alternating { start, end }
            } else {
                Loop::Forward { start, end }
            })
        };
        let repeat = match looping {
            Looping::File => sample.mapping().loop_points.as_ref().and_then(in_file),
            Looping::Region => (length >= 4.0)
                .then(|| Loop::Crossfaded { fade: (CROSSFADE_SECONDS * sample.rate()).min(0.25 * length) }),
            Looping::Off => None,
        };
        Self { from, is_reversed, length, repeat }
    }

    pub fn is_looping(&self) -> bool {
        self.repeat.is_some()
    }

    pub fn position(&self, played: f64) -> f64 {
        self.position_at(self.distance(played))
    }

    fn position_at(&self, distance: f64) -> f64 {
        if self.is_reversed { self.from - 1.0 - distance } else { self.from + distance }
    }

    fn distance(&self, played: f64) -> f64 {
        match self.repeat {
            Some(Loop::Forward { start, end }) if played >= end => start + (played - start) % (end - start),
            Some(Loop::Alternating { start, end }) if played >= end - 1.0 => {
                let span = end - 1.0 - start;
                end - 1.0 - (span - (played - start) % (2.0 * span)).abs()
            }
            Some(Loop::Crossfaded { fade }) if played >= self.length => {
                fade + (played - fade) % (self.length - fade)
            }
            _ => played,
        }
    }

    /// Overwrites `out` with the sound at each of some distances played. A speed that is not steady lasts for only
    /// one frame, which is quicker to read by itself.
    pub fn read_each(&self, sample: &Sample, played: Positions, is_steady: bool, out: &mut Stereo) {
        if self.is_looping() || !is_steady {
            let mut frames = (0..).map(|frame| self.read(sample, played.at(frame), played.speed()));
            return out.fill(|| frames.next().unwrap_or_default());
        }
        let direction = if self.is_reversed { -1.0 } else { 1.0 };
        sample.read_each(played.mapped(direction, self.position_at(0.0)), out);
    }

    #[inline]
    fn read(&self, sample: &Sample, played: f64, step: f64) -> [f32; 2] {
        let distance = self.distance(played);
        let position = self.position_at(distance);
        match self.repeat {
            Some(Loop::Forward { start, end }) if played >= 0.5 * (start + end) => {
                let past_join =
                    if distance < 0.5 * (start + end) { distance - start } else { distance - end };
                sample.at_in_loop(position, if self.is_reversed { -1.0 - past_join } else { past_join }, step)
            }
            Some(Loop::Crossfaded { fade }) if distance > self.length - fade => {
                let into_fade = distance - (self.length - fade);
                let (ending, starting) =
                    (sample.at(position, step), sample.at(self.position_at(into_fade), step));
                [0, 1].map(|side| lerp(ending[side], starting[side], smoothstep((into_fade / fade) as f32)))
            }
            _ => sample.at(position, step),
        }
    }
}
