# Sourced by every job.
# shellcheck shell=bash disable=SC2034
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
root=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
unset CARGO_TARGET_DIR
export CARGO_TERM_QUIET=true CARGO_INCREMENTAL=0
strict=(-O2 -Wall -Wextra -pedantic -Werror)

fail() {
    echo "$0: $*" >&2
    exit 1
}

# expect EXPECTED COMMAND...: the command succeeds and prints just that.
expect() {
    local printed
    printed=$("${@:2}")
    [ "$printed" = "$1" ] || fail "${*:2} printed '$printed', not '$1'"
}

# Installs the Debian packages that are missing.
need() {
    local missing=() sudo=()
    for package; do
        [ "$(dpkg-query -Wf '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    [ "$(id -u)" = 0 ] || sudo=(sudo)
    # Jobs run side by side, and apt does not.
    flock .ci/common.sh "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive sh -c \
        'apt-get update -qq && apt-get install -y -qq --no-install-recommends "$@"' sh "${missing[@]}" >/dev/null
}

# Cargo for another target, building Rust's own libraries from Debian's source. Users have rustup.
cross_cargo() {
    need rustc-web cargo-web rust-web-src
    CARGO_TARGET_DIR=$root/target/cross RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 /usr/bin/cargo --quiet "$@"
}

# Installs the library outside the checkout, and lets pkg-config and the loader find it.
install_in_scratch() {
    prefix=$scratch/prefix
    make -s install PREFIX="$prefix"
    export PKG_CONFIG_PATH=$prefix/lib/pkgconfig LD_LIBRARY_PATH=$prefix/lib
}
