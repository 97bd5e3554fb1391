//! The binary's allocator: mimalloc, since the machine makes small objects all the time, with a
//! clear end where the system has no more memory.

use std::alloc::{GlobalAlloc, Layout};
use std::io::Write;

use mimalloc::MiMalloc;

const OUT_OF_MEMORY: &str = "inconclusive: the system gave no more memory; \
    lower --jobs or --max-heap, dump fewer libraries, or allow more\n";
const INCONCLUSIVE: i32 = 3;

struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

#[inline]
fn or_exit(block: *mut u8) -> *mut u8 {
    if block.is_null() { out_of_memory() } else { block }
}

/// Allocates nothing.
#[cold]
fn out_of_memory() -> ! {
    let _ = std::io::stderr().write_all(OUT_OF_MEMORY.as_bytes());
    std::process::exit(INCONCLUSIVE)
}

// SAFETY: each method hands its arguments to mimalloc's, and gives back that one's block.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // Every block is aligned to a word, and asking for an alignment takes longer.
        or_exit(match layout.align() <= align_of::<usize>() {
            true => unsafe { libmimalloc_sys::mi_malloc(layout.size()).cast() },
            false => unsafe { MiMalloc.alloc(layout) },
        })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        or_exit(unsafe { MiMalloc.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { MiMalloc.dealloc(block, layout) }
    }
}
