#!/bin/sh
# prune.sh ARCHIVE OBJECT: reduces Cargo's static library to one object whose only global symbols
# are bmsearch's. The rest is megabytes of Rust's runtime, which clashes with other Rust libraries.
# For another target, set CROSS to the prefix of its binutils, such as arm-none-eabi-.
set -eu
calls=$(sed -n 's/^[a-z].*[ *]\(bmsearch_[a-z_]*\)(.*/\1/p' "$(dirname "$0")/../include/bmsearch.h")

if [ "${SYSTEM:-}" = Darwin ]; then
    # shellcheck disable=SC2046,SC2086
    ld -r -S $(printf -- '-u _%s ' $calls) -exported_symbol '_bmsearch_*' -o "$2" "$1"
else
    # A section group would let the linker swap our copy of a symbol for another library's.
    # shellcheck disable=SC2046,SC2086
    "${CROSS:-}ld" -r --gc-sections --force-group-allocation $(printf -- '-u %s ' $calls) -o "$2" "$1"
    "${CROSS:-}objcopy" --strip-debug -w -G 'bmsearch_*' -R .llvmbc -R .llvmcmd "$2"
    "${CROSS:-}objcopy" --strip-unneeded -w -K '_ZN*' -K '_R*' "$2"
fi
