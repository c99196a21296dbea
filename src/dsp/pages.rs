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
use zerocopy::FromZeros;

/// No system has smaller pages.
const PAGE_BYTES: usize = 4_096;

/// Gives one buffer or list its pages. On the heap, a list's spare room would come to lie over blocks that were resident
/// when they were freed, and each activation would leave more of it in memory.
pub struct Pages(MmapRaw);

impl Pages {
    /// Maps the room for `capacity` items, and brings that of the first `resident` into memory.
    fn for_items<T>(capacity: usize, resident: usize) -> Self {
        let mut map = MmapMut::map_anon(capacity * size_of::<T>())
            .expect("there is not enough memory for an audio buffer");
        touch(&mut map[..resident.min(capacity) * size_of::<T>()]);
        Self(map.into())
    }
}

#[allow(unsafe_code, reason = "an allocator must promise that its memory is valid")]
// SAFETY: the map stays where it is until the allocator is dropped, and starts on a page. Only this file makes an
// allocator, for one buffer or list, which asks for one block: a larger one is refused. That block is zero when it is
// given, as every new anonymous map is.
unsafe impl Allocator for Pages {
    fn allocate(&self, layout: Layout) -> Result<NonNull<[u8]>, AllocError> {
        let fits = layout.size() == self.0.len() && layout.align() <= PAGE_BYTES;
        let start = NonNull::new(self.0.as_mut_ptr()).filter(|_| fits).ok_or(AllocError)?;
        Ok(NonNull::slice_from_raw_parts(start, layout.size()))
    }

    fn allocate_zeroed(&self, layout: Layout) -> Result<NonNull<[u8]>, AllocError> {
        self.allocate(layout)
    }

    unsafe fn deallocate(&self, _: NonNull<u8>, _: Layout) {}
}

/// Brings the pages of some items into memory, and changes no item.
fn touch<T: Copy>(items: &mut [T]) {
    items.iter_mut().step_by(PAGE_BYTES / size_of::<T>()).for_each(|item| *item = black_box(*item));
}

/// Items that start at zero.
pub struct PagedBuffer<T>(allocator_api2::boxed::Box<[T], Pages>);

pub type PagedSamples = PagedBuffer<f32>;
/// Stereo frames, as bits that any thread can read and write.
pub type PagedFrames = PagedBuffer<[AtomicU32; 2]>;

impl<T: FromZeros> PagedBuffer<T> {
    pub fn new(length: usize) -> Self {
        let zeros = allocator_api2::boxed::Box::new_zeroed_slice_in(length, Pages::for_items::<T>(length, 0));
        #[allow(unsafe_code, reason = "writing the zeros would bring every page into memory")]
        // SAFETY: `FromZeros` promises that zero bytes are a valid item.
        Self(unsafe { zeros.assume_init() })
    }
}

impl PagedSamples {
    /// Brings every page into memory, and changes no sample.
    pub fn make_resident(&mut self) {
        touch(self);
    }
}

impl PagedFrames {
    /// Brings every page into memory. No other thread may be writing.
    pub fn make_resident(&self) {
        for [bits, _] in self.iter().step_by(PAGE_BYTES / size_of::<[AtomicU32; 2]>()) {
            bits.store(black_box(bits.load(Ordering::Relaxed)), Ordering::Relaxed);
        }
    }
}

impl<T> Deref for PagedBuffer<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> DerefMut for PagedBuffer<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

/// A list that takes memory only as far as it has been filled. It must not outgrow its capacity.
pub type PagedList<T> = allocator_api2::vec::Vec<T, Pages>;

/// Returns an empty list that has room for `capacity` items, with the room for the first `resident` in memory.
pub fn paged_list<T>(capacity: usize, resident: usize) -> PagedList<T> {
    PagedList::with_capacity_in(capacity, Pages::for_items::<T>(capacity, resident))
}

/// Returns an empty list whose room is all in memory.
pub fn resident_list<T>(capacity: usize) -> Vec<T> {
    // The compiler must not see the allocation and the zeros together, or it would ask for untouched pages.
    let mut list = black_box(Vec::with_capacity(capacity));
    list.spare_capacity_mut().fill_with(MaybeUninit::zeroed);
    black_box(list)
}
