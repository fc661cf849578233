//! What a library without std must supply for itself.

// Without std, something must ask the linker for malloc and memcpy, and the `libc` crate does not always.
#[cfg(not(feature = "freestanding"))]
#[cfg_attr(all(unix, not(target_vendor = "apple")), link(name = "c"))]
#[cfg_attr(target_vendor = "apple", link(name = "System"))]
#[cfg_attr(windows, link(name = "msvcrt"))]
unsafe extern "C" {}

/// No path leads here: a test checks that the linker drops it, and `abort` with it.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    #[cfg(not(feature = "freestanding"))]
    // SAFETY: it may be called at any time.
    unsafe {
        crate::c_library::abort()
    }
    #[cfg(feature = "freestanding")]
    loop {
        core::hint::spin_loop();
    }
}

// Cargo's static library also holds Rust's own `sqrt` and the like. They never unwind, but name a
// routine for that, without which a program that calls them would not link. It is weak, so that the
// real one wins beside a library with std, and the packaged libraries make it local.
#[cfg(all(
    unix,
    not(target_vendor = "apple"),
    any(
        target_arch = "x86_64",
        target_arch = "x86",
        target_arch = "aarch64",
        target_arch = "riscv64",
        target_arch = "s390x"
    )
))]
core::arch::global_asm!(
    ".pushsection .text.rust_eh_personality, \"ax\"",
    ".weak rust_eh_personality",
    ".hidden rust_eh_personality",
    "rust_eh_personality: .long 0",
    ".popsection",
);
