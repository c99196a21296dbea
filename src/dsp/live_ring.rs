//! The frames of a live buffer as they were recorded. The audio thread writes them, and any thread can read them.
//!
//! So freezing copies nothing: what is frozen is the newest part of the ring, for as long as the ring stands still.

use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering};

use super::PagedFrames;

/// Two versions are equal only if nothing has been recorded or cleared between them.
#[derive(Clone, Copy, PartialEq)]
pub struct RingVersion {
    clears: u64,
    end: u64,
}

/// Positions count the frames since the ring was last cleared. Only one thread may write.
pub struct LiveRing {
    rate: f32,
    /// The bits of the left and the right sample.
    frames: PagedFrames,
    clears: AtomicU64,
    /// The position after the newest frame.
    end: AtomicU64,
    has_recorded: AtomicBool,
}

impl LiveRing {
    pub(super) fn new(rate: f32, frames: usize) -> Self {
        Self {
            rate,
            frames: PagedFrames::new(frames),
            clears: 0.into(),
            end: 0.into(),
            has_recorded: false.into(),
        }
    }

    pub fn rate(&self) -> f32 {
        self.rate
    }

    pub(super) fn make_resident(&self) {
        self.frames.make_resident();
    }

    /// Returns whether the ring has ever held anything but silence.
    pub fn has_recorded(&self) -> bool {
        self.has_recorded.load(Ordering::Relaxed)
    }

    pub(super) fn mark_recorded(&self) {
        self.has_recorded.store(true, Ordering::Relaxed);
    }

    pub(super) fn end(&self) -> u64 {
        self.end.load(Ordering::Acquire)
    }

    /// Publishes the frames that have been written up to `end`.
    pub(super) fn set_end(&self, end: u64) {
        self.end.store(end, Ordering::Release);
    }

    /// Empties the ring. The old frames stay, but no position leads to them.
    pub(super) fn clear(&self) {
        self.set_end(0);
        self.clears.fetch_add(1, Ordering::AcqRel);
    }

    fn slots(&self, start: u64) -> impl Iterator<Item = &[AtomicU32; 2]> {
        let (newer, older) = self.frames.split_at((start % self.frames.len() as u64) as usize);
        older.iter().chain(newer)
    }

    pub(super) fn read(&self, start: u64) -> impl Iterator<Item = [f32; 2]> {
        self.slots(start).map(|slot| slot.each_ref().map(|bits| f32::from_bits(bits.load(Ordering::Relaxed))))
    }

    pub(super) fn write(&self, start: u64, frames: impl Iterator<Item = [f32; 2]>) {
        for (slot, frame) in self.slots(start).zip(frames) {
            slot.iter().zip(frame).for_each(|(bits, sample)| bits.store(sample.to_bits(), Ordering::Relaxed));
        }
    }

    pub fn version(&self) -> RingVersion {
        RingVersion { clears: self.clears.load(Ordering::Acquire), end: self.end() }
    }

    /// Returns the last `seconds`, from the first frame that is not silent. This allocates. The frames are whole if the ring
    /// stands still or is written in real time; a faster writer leaves the version behind, so that they are read again.
    pub fn newest(&self, seconds: f32) -> (RingVersion, Vec<[f32; 2]>) {
        let version = self.version();
        let start = version.end.saturating_sub((seconds * self.rate) as u64);
        let frames = self.read(start).take((version.end - start) as usize);
        (version, frames.skip_while(|&frame| frame == [0.0; 2]).collect())
    }
}
