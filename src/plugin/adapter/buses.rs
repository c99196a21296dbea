//! A full set of output buffers, whatever the host provides.

use std::ptr::null_mut;

use crate::kit::EXTRA_OUTPUTS;

pub const BUSES: usize = 1 + EXTRA_OUTPUTS;

/// The channels of one of the host's buses; a missing channel is null.
pub type Channels = [*mut f32; 2];

/// Reads the first two entries of a host's array of channels.
///
/// # Safety
///
/// `array` must be null or hold `count` pointers.
pub unsafe fn channels(array: *mut *mut f32, count: usize) -> Channels {
    [0, 1].map(|channel| {
        if array.is_null() || channel >= count {
            return null_mut();
        }
        // SAFETY: the array has this entry.
        unsafe { *array.add(channel) }
    })
}

/// The channels to hand to the wrapper for one block.
pub struct Connections {
    pub buses: [Channels; BUSES],
    /// A bit for each bus that is wholly the host's.
    pub connected: u32,
}

impl Connections {
    /// Copies the effect's input into the main pair, where the engine reads it. The wrapper would leave the right of a
    /// mono input silent, and trusts the host to give every channel. A host may use one buffer for input and output.
    ///
    /// # Safety
    ///
    /// Every channel that is not null must hold `frames` samples.
    pub unsafe fn copy_input(&self, [left, right]: Channels, frames: usize) {
        let inputs = [left, if right.is_null() { left } else { right }];
        for frame in (0..frames).take_while(|_| inputs != self.buses[0]) {
            // SAFETY: as the caller promises. The main pair is never null.
            unsafe {
                let samples = inputs.map(|input| if input.is_null() { 0.0 } else { input.add(frame).read() });
                self.buses[0]
                    .iter()
                    .zip(samples)
                    .for_each(|(output, sample)| output.add(frame).write(sample));
            }
        }
    }

    /// Silences every channel, since some hosts play a block though the plugin has refused it.
    ///
    /// # Safety
    ///
    /// Every channel must hold `frames` samples.
    pub unsafe fn silence(&self, frames: usize) {
        // SAFETY: as the caller promises.
        self.buses.as_flattened().iter().for_each(|channel| unsafe { channel.write_bytes(0, frames) });
    }
}

#[derive(Default)]
pub struct Scratch {
    /// Every channel has its own stretch, since the wrapper makes a `&mut` slice of each.
    samples: Vec<f32>,
    max_frames: usize,
}

impl Scratch {
    pub fn new(max_frames: usize) -> Self {
        Self { samples: vec![0.0; 2 * BUSES * max_frames], max_frames }
    }

    /// Whether the host has said how long its blocks can be.
    pub fn is_set_up(&self) -> bool {
        self.max_frames > 0
    }

    /// Uses each channel of `host`, or failing that the scratch space. Returns `None` if the scratch space is needed
    /// and the block is longer than the host promised.
    pub fn connect(&mut self, frames: usize, host: impl Fn(usize) -> Channels) -> Option<Connections> {
        let mut connections = Connections { buses: std::array::from_fn(host), connected: (1 << BUSES) - 1 };
        let scratch = self.samples.as_mut_ptr();
        for (index, channel) in connections.buses.as_flattened_mut().iter_mut().enumerate() {
            if channel.is_null() {
                if frames > self.max_frames {
                    return None;
                }
                *channel = scratch.wrapping_add(index * self.max_frames);
                connections.connected &= !(1 << (index / 2));
            }
        }
        Some(connections)
    }
}
