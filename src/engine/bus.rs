//! A part's bus: the sum of its notes, on its way to an output and to the sends.
//!
//! A part usually has one bus open. A hit that needs other settings gets a second, since a lane can give it
//! its own output or sends, and a note keeps the output that it started on.

use super::glide::TickClock;
use super::mix::Mix;
use super::resolve::{LockedPatch, ResolvedValues};
use crate::dsp::{Ramp, Stereo};
use crate::kit::{ParamIndex, PartParams, SEND_COUNT};
use crate::voices::TICK_FRAMES;

pub struct Bus {
    pub id: usize,
    pub output: usize,
    clock: TickClock,
    send_levels: ResolvedValues,
    send_gains: [Ramp<f32>; SEND_COUNT],
}

impl Bus {
    fn open(&mut self, output: usize, values: LockedPatch) {
        (self.output, self.clock, self.send_gains) = (output, TickClock::default(), Default::default());
        self.send_levels.start(values);
        self.apply();
    }

    fn apply(&mut self) {
        for (gain, &level) in self.send_gains.iter_mut().zip(self.send_levels.values()) {
            gain.move_to(level, TICK_FRAMES);
        }
    }

    /// Takes a change of the patch.
    pub fn set(&mut self, param: ParamIndex, value: f32) {
        if self.send_levels.set(param, value, self.clock.age) {
            self.clock.note_change();
        }
    }

    /// Passes on one span of its notes' sum.
    pub fn process(&mut self, part: usize, sum: &mut Stereo, mix: &mut Mix) {
        mix.add_to_output(part, self.output, sum);
        let mut offset = 0;
        while offset < sum.frames() {
            if let Some(frames) = self.clock.take_step(self.send_levels.is_gliding()) {
                self.send_levels.step(frames);
                self.apply();
            }
            let most = if self.send_levels.is_gliding() { self.clock.frames_to_tick() } else { usize::MAX };
            let frames = offset..offset + most.min(sum.frames() - offset);
            for (send, gain) in self.send_gains.iter_mut().enumerate() {
                if gain.settled() != Some(0.0) {
                    mix.send_input(send).slice(frames.clone()).add_ramped(
                        &sum.slice(frames.clone()),
                        gain,
                        |gain| [gain; 2],
                    );
                }
            }
            self.clock.age += frames.len() as u64;
            offset = frames.end;
        }
    }
}

/// A fixed pool of buses.
pub struct Buses {
    /// The open ones come first, oldest first.
    buses: Vec<Bus>,
    open_count: usize,
}

impl Buses {
    /// Enough for each of `notes` to have its own, and for one more that is about to start.
    pub fn new(part: &'static PartParams, notes: usize, rate: f32) -> Self {
        let bus = |id: usize| Bus {
            id,
            output: 0,
            clock: TickClock::default(),
            send_levels: ResolvedValues::new(&part.sends.params, rate),
            send_gains: Default::default(),
        };
        Self { buses: (0..=notes).map(bus).collect(), open_count: 0 }
    }

    pub fn open_ones(&mut self) -> &mut [Bus] {
        &mut self.buses[..self.open_count]
    }

    pub fn close_unless(&mut self, is_in_use: impl Fn(usize) -> bool) {
        for index in (0..self.open_count).rev() {
            if !is_in_use(self.buses[index].id) {
                self.open_ones()[index..].rotate_left(1);
                self.open_count -= 1;
            }
        }
    }

    /// The id of a bus for a new hit. One that is still gliding will not do, or the hit would hear a change
    /// that was made before it.
    pub fn find_or_open(&mut self, output: usize, values: LockedPatch) -> usize {
        let suits = |bus: &Bus| bus.output == output && bus.send_levels.is_at(values);
        let index = self.open_ones().iter().position(suits).unwrap_or_else(|| {
            self.buses[self.open_count].open(output, values);
            self.open_count += 1;
            self.open_count - 1
        });
        self.buses[index].id
    }
}
