//! Long buffers and lists that take no memory until they are written.
//!
//! A buffer is mapped from the system and not taken from the heap, where zeroing a reused block would bring all of it
//! into memory. The first write to each page costs a page fault, so a buffer that will be used is made resident
//! before the audio thread gets it.

use std::hint::black_box;
use std::mem::MaybeUninit;
use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;
use std::sync::atomic::{AtomicU32, Ordering};

use allocator_api2::alloc::{AllocError, Allocator, Layout};
use memmap2::{MmapMut, MmapRaw};
use self_cell::{MutBorrow, self_cell};
use zerocopy::FromBytes;

/// No system has smaller pages.
const PAGE_BYTES: usize = 4_096;

fn map(bytes: usize) -> MmapMut {
    MmapMut::map_anon(bytes).expect("there is not enough memory for an audio buffer")
}

fn touch(bytes: &mut [u8]) {
    bytes.iter_mut().step_by(PAGE_BYTES).for_each(|byte| *byte = black_box(*byte));
}

/// Samples that start at zero.
pub struct PagedSamples(MmapMut);

impl PagedSamples {
    pub fn new(length: usize) -> Self {
        Self(map(length * size_of::<f32>()))
    }

    /// Brings every page into memory, and changes no sample.
    pub fn make_resident(&mut self) {
        touch(&mut self.0);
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
            bits.store(black_box(bits.load(Ordering::Relaxed)), Ordering::Relaxed);
        }
    }
}

/// Gives one list its pages. On the heap, a list's spare room would come to lie over blocks that were resident when they
/// were freed, and each activation would leave more of it in memory.
pub struct ListPages(MmapRaw);

#[allow(unsafe_code, reason = "an allocator must promise that its memory is valid")]
// SAFETY: the map stays where it is until the allocator is dropped, and starts on a page. Only `paged_list` makes an
// allocator, for one list, which asks for one block: a larger one is refused.
unsafe impl Allocator for ListPages {
    fn allocate(&self, layout: Layout) -> Result<NonNull<[u8]>, AllocError> {
        let fits = layout.size() == self.0.len() && layout.align() <= PAGE_BYTES;
        let start = NonNull::new(self.0.as_mut_ptr()).filter(|_| fits).ok_or(AllocError)?;
        Ok(NonNull::slice_from_raw_parts(start, layout.size()))
    }

    unsafe fn deallocate(&self, _: NonNull<u8>, _: Layout) {}
}

/// A list that takes memory only as far as it has been filled. It must not outgrow its capacity.
pub type PagedList<T> = allocator_api2::vec::Vec<T, ListPages>;

/// Returns an empty list that has room for `capacity` items, with the room for the first `resident` in memory.
pub fn paged_list<T>(capacity: usize, resident: usize) -> PagedList<T> {
    let mut pages = map(capacity * size_of::<T>());
    touch(&mut pages[..resident.min(capacity) * size_of::<T>()]);
    PagedList::with_capacity_in(capacity, ListPages(pages.into()))
}

/// Returns an empty list whose room is all in memory.
pub fn resident_list<T>(capacity: usize) -> Vec<T> {
    // The compiler must not see the allocation and the zeros together, or it would ask for untouched pages.
    let mut list = black_box(Vec::with_capacity(capacity));
    list.spare_capacity_mut().fill_with(MaybeUninit::zeroed);
    black_box(list)
}
