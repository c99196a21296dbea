//! The phase of a slow oscillator, as a function of the engine's clock.
//!
//! The phase needs no processing, so any note can ask for it at any frame, and it does not depend on the blocks.

use crate::sequencer::SongTime;

/// The time at one frame.
#[derive(Clone, Copy, Default)]
pub struct Timing {
    /// Frames rendered since the last reset.
    pub clock: u64,
    pub song: Option<SongTime>,
    pub beats_per_frame: f64,
    /// Whether the song has started, stopped or been moved on this frame.
    pub has_jumped: bool,
}

#[derive(Clone, Copy)]
pub enum Speed {
    CyclesPerFrame(f64),
    BeatsPerCycle(f64),
}

/// A count of cycles at one frame.
#[derive(Clone, Copy, Default)]
struct Anchor {
    clock: u64,
    cycles: f64,
}

#[derive(Clone, Copy, Default)]
pub struct CycleCounter {
    per_frame: f64,
    since_reset: Anchor,
    in_song: Anchor,
}

impl CycleCounter {
    fn count(&self, anchor: Anchor, clock: u64) -> f64 {
        anchor.cycles + clock.saturating_sub(anchor.clock) as f64 * self.per_frame
    }

    /// Returns the cycles since the last reset. This count never jumps.
    pub fn since_reset(&self, clock: u64) -> f64 {
        self.count(self.since_reset, clock)
    }

    /// Returns the cycles since the start of the song. This count runs on while the song is stopped.
    pub fn in_song(&self, clock: u64) -> f64 {
        self.count(self.in_song, clock)
    }

    /// Counts on from the present frame at a speed, a tempo and a position in the song.
    pub fn set_speed(&mut self, speed: Speed, timing: &Timing) {
        let clock = timing.clock;
        let per_frame = match speed {
            Speed::CyclesPerFrame(cycles) => cycles,
            Speed::BeatsPerCycle(beats) => timing.beats_per_frame / beats,
        };
        if per_frame != self.per_frame {
            [self.since_reset, self.in_song] =
                [self.since_reset(clock), self.in_song(clock)].map(|cycles| Anchor { clock, cycles });
            self.per_frame = per_frame;
        }
        let wanted = timing.song.and_then(|song| match speed {
            // The speed may have changed along the way, so only a jump of the song resets the count.
            Speed::CyclesPerFrame(_) => timing.has_jumped.then_some(song.frame * per_frame),
            // The last digits of the beat depend on where the block began, and are ignored.
            Speed::BeatsPerCycle(beats) => Some(song.beat / beats)
                .filter(|cycles| timing.has_jumped || (cycles - self.in_song(clock)).abs() > 0.5 * per_frame),
        });
        if let Some(cycles) = wanted {
            self.in_song = Anchor { clock, cycles };
        }
    }
}
