//! What a library without std must supply for itself.

// Without std, nothing else asks the linker for malloc and memcpy.
#[cfg(not(feature = "freestanding"))]
#[cfg_attr(all(unix, not(target_vendor = "apple")), link(name = "c"))]
#[cfg_attr(target_vendor = "apple", link(name = "System"))]
#[cfg_attr(windows, link(name = "msvcrt"))]
unsafe extern "C" {
    safe fn abort() -> !;
}

/// No path leads here: a test checks that the linker drops it, and `abort` with it.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    #[cfg(not(feature = "freestanding"))]
    abort();
    #[cfg(feature = "freestanding")]
    loop {
        core::hint::spin_loop();
    }
}
