//! A copy of what the cloud has frozen, which the audio thread writes and another thread saves.
//!
//! It is a sequence lock: the writer never waits, and a reader tries again if it was overtaken.

use std::sync::atomic::{AtomicU32, AtomicU64, AtomicUsize, Ordering, fence};

pub struct FrozenCopy {
    pub rate: f32,
    /// Odd while it is being written.
    version: AtomicU64,
    frames: AtomicUsize,
    channels: [Box<[AtomicU32]>; 2],
}

impl FrozenCopy {
    pub fn new(rate: f32, capacity: usize) -> Self {
        let channels = [(); 2].map(|()| (0..capacity).map(|_| 0.into()).collect());
        Self { rate, version: 0.into(), frames: 0.into(), channels }
    }

    pub fn capacity(&self) -> usize {
        self.channels[0].len()
    }

    /// Goes up with each freeze. It starts at 0.
    pub fn version(&self) -> u64 {
        self.version.load(Ordering::Acquire)
    }

    /// Takes the older and the newer run of each channel. For one thread only.
    pub fn write(&self, channels: [[&[f32]; 2]; 2]) {
        self.version.fetch_add(1, Ordering::Relaxed);
        fence(Ordering::Release);
        for (slots, [older, newer]) in self.channels.iter().zip(channels) {
            for (start, run) in [(0, older), (older.len(), newer)] {
                let slots = slots.get(start..).unwrap_or_default();
                slots
                    .iter()
                    .zip(run)
                    .for_each(|(slot, sample)| slot.store(sample.to_bits(), Ordering::Relaxed));
            }
            self.frames.store(older.len() + newer.len(), Ordering::Relaxed);
        }
        self.version.fetch_add(1, Ordering::Release);
    }

    /// The version and the frames, from the first that is not silent. This allocates and may wait.
    pub fn read(&self) -> (u64, Vec<[f32; 2]>) {
        loop {
            let version = self.version();
            let frame = |index: usize| {
                self.channels.each_ref().map(|slots| f32::from_bits(slots[index].load(Ordering::Relaxed)))
            };
            let frames = (0..self.frames.load(Ordering::Relaxed).min(self.capacity())).map(frame);
            let frames = frames.skip_while(|&frame| frame == [0.0; 2]).collect();
            fence(Ordering::Acquire);
            if version.is_multiple_of(2) && self.version.load(Ordering::Relaxed) == version {
                return (version, frames);
            }
            std::thread::yield_now();
        }
    }
}
