//! A copy of what the cloud has frozen, which the audio thread writes and another thread saves.
//!
//! It is a sequence lock: the writer never waits, and a reader tries again if it was overtaken.

use std::sync::atomic::{AtomicU32, AtomicU64, AtomicUsize, Ordering, fence};

pub struct FrozenCopy {
    pub rate: f32,
    /// Odd while it is being written.
    version: AtomicU64,
    frames: AtomicUsize,
    samples: Box<[AtomicU32]>,
}

impl FrozenCopy {
    pub fn new(rate: f32, capacity: usize) -> Self {
        Self { rate, version: 0.into(), frames: 0.into(), samples: (0..capacity).map(|_| 0.into()).collect() }
    }

    pub fn capacity(&self) -> usize {
        self.samples.len()
    }

    /// Goes up with each freeze. It starts at 0.
    pub fn version(&self) -> u64 {
        self.version.load(Ordering::Acquire)
    }

    /// For one thread only.
    pub fn write(&self, [older, newer]: [&[f32]; 2]) {
        self.version.fetch_add(1, Ordering::Relaxed);
        fence(Ordering::Release);
        for (start, run) in [(0, older), (older.len(), newer)] {
            let slots = self.samples.get(start..).unwrap_or_default();
            slots.iter().zip(run).for_each(|(slot, sample)| slot.store(sample.to_bits(), Ordering::Relaxed));
        }
        self.frames.store(older.len() + newer.len(), Ordering::Relaxed);
        self.version.fetch_add(1, Ordering::Release);
    }

    /// The version and the samples, from the first that is not silent. This allocates and may wait.
    pub fn read(&self) -> (u64, Vec<f32>) {
        loop {
            let version = self.version();
            let slots = self.samples.iter().take(self.frames.load(Ordering::Relaxed));
            let samples = slots.map(|slot| f32::from_bits(slot.load(Ordering::Relaxed)));
            let samples = samples.skip_while(|&sample| sample == 0.0).collect();
            fence(Ordering::Acquire);
            if version.is_multiple_of(2) && self.version.load(Ordering::Relaxed) == version {
                return (version, samples);
            }
            std::thread::yield_now();
        }
    }
}
