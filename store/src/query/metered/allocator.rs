//! Counts each thread's allocations.

use super::take;
use std::alloc::{GlobalAlloc, Layout};

/// Wraps a global allocator so that [`with_memory_limit`](super::with_memory_limit) can count.
///
/// ```
/// use stepgraph_store::CancellationToken;
/// use stepgraph_store::query::{Metered, with_memory_limit};
///
/// #[global_allocator]
/// static ALLOCATOR: Metered<std::alloc::System> = Metered(std::alloc::System);
///
/// let cancel = CancellationToken::new();
/// let (_, exceeded) = with_memory_limit(1000, &cancel, || std::hint::black_box(vec![0u8; 2000]));
/// assert!(exceeded && cancel.is_cancelled());
/// ```
pub struct Metered<A>(pub A);

// SAFETY: calls go to the inner allocator unchanged, and `take` neither allocates nor unwinds.
#[expect(unsafe_code, reason = "an allocator can only be written this way")]
unsafe impl<A: GlobalAlloc> GlobalAlloc for Metered<A> {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        take(layout.size() as isize);
        unsafe { self.0.alloc(layout) }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        take(layout.size() as isize);
        unsafe { self.0.alloc_zeroed(layout) }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        take(new_size as isize - layout.size() as isize);
        unsafe { self.0.realloc(block, layout, new_size) }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        take(-(layout.size() as isize));
        unsafe { self.0.dealloc(block, layout) }
    }
}
