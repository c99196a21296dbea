//! Long buffers that take no memory until they are written.
//!
//! A buffer is mapped from the system and not taken from the heap, where zeroing a reused block would bring all of it
//! into memory. The first write to each page costs a page fault, so a buffer that will be used is made resident
//! before the audio thread gets it.

use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicU32, Ordering};

use memmap2::MmapMut;
use self_cell::{MutBorrow, self_cell};
use zerocopy::FromBytes;

/// No system has smaller pages.
const PAGE_BYTES: usize = 4_096;

fn map(bytes: usize) -> MmapMut {
    MmapMut::map_anon(bytes).expect("there is not enough memory for an audio buffer")
}

/// Samples that start at zero.
pub struct PagedSamples(MmapMut);

impl PagedSamples {
    pub fn new(length: usize) -> Self {
        Self(map(length * size_of::<f32>()))
    }

    /// Brings every page into memory, and changes no sample.
    pub fn make_resident(&mut self) {
        self.0.iter_mut().step_by(PAGE_BYTES).for_each(|byte| *byte = std::hint::black_box(*byte));
    }
}

impl Deref for PagedSamples {
    type Target = [f32];

    #[inline]
    fn deref(&self) -> &[f32] {
        <[f32]>::ref_from_bytes(&self.0).unwrap_or_default()
    }
}

impl DerefMut for PagedSamples {
    #[inline]
    fn deref_mut(&mut self) -> &mut [f32] {
        <[f32]>::mut_from_bytes(&mut self.0).unwrap_or_default()
    }
}

type AtomicFrames<'a> = &'a [[AtomicU32; 2]];

self_cell!(
    /// Stereo frames that start at zero, as bits that any thread can read and write.
    pub struct PagedFrames {
        owner: MutBorrow<MmapMut>,
        #[covariant]
        dependent: AtomicFrames,
    }
);

impl PagedFrames {
    pub fn zeroed(length: usize) -> Self {
        Self::new(MutBorrow::new(map(length * size_of::<[AtomicU32; 2]>())), |map| {
            <[[AtomicU32; 2]]>::mut_from_bytes(map.borrow_mut()).unwrap_or_default()
        })
    }

    pub fn frames(&self) -> &[[AtomicU32; 2]] {
        self.borrow_dependent()
    }

    /// Brings every page into memory. No other thread may be writing.
    pub fn make_resident(&self) {
        for [bits, _] in self.frames().iter().step_by(PAGE_BYTES / size_of::<[AtomicU32; 2]>()) {
            bits.store(std::hint::black_box(bits.load(Ordering::Relaxed)), Ordering::Relaxed);
        }
    }
}

/// Returns an empty list that has room for `capacity` items, with the room for the first `resident` in memory.
pub fn list_with_room<T>(capacity: usize, resident: usize) -> Vec<T> {
    // The compiler must not see the allocation and the zeros together, or it would ask for untouched pages.
    let mut list = std::hint::black_box(Vec::with_capacity(capacity));
    list.spare_capacity_mut()[..resident.min(capacity)].fill_with(std::mem::MaybeUninit::zeroed);
    std::hint::black_box(list)
}
