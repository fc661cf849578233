#!/bin/sh
# prune.sh ARCHIVE OBJECT: takes bmsearch's one object from Cargo's static library. The rest is Rust's
# runtime, which would replace the program's own sqrt and the like, and clash with other Rust libraries.
# For another target, set CROSS to the prefix of its binutils, such as arm-none-eabi-, or set OBJCOPY.
set -eu
"${AR:-ar}" p "$1" "$("${AR:-ar}" t "$1" | grep '^bmsearch[-.]')" >"$2"
[ "${SYSTEM:-}" = Darwin ] || "${OBJCOPY:-${CROSS:-}objcopy}" -L rust_eh_personality "$2"
