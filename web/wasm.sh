#!/usr/bin/env bash
# Builds the playground's engine as target/playground/engine.wasm.
set -euo pipefail
cd "$(dirname "$0")/.."
target=wasm32-unknown-unknown

build=(rustc --release --locked --target $target --target-dir target/wasm -p iswim-playground --crate-type cdylib)
# A module's stack cannot grow.
link=(-- -C strip=symbols -C link-arg=-zstack-size=$((16 << 20)))
export CARGO_PROFILE_RELEASE_OPT_LEVEL=s
if rustup target list --installed 2>/dev/null | grep -qx $target; then
    cargo "${build[@]}" "${link[@]}"
elif dpkg --status rustc-web cargo-web rust-web-src lld-22 >/dev/null 2>&1; then
    # Debian's Rust comes with the source of its standard library.
    debian() { dpkg -L "$1-web" | grep -x "/usr/bin/$1"; }
    RUSTC=$(debian rustc) RUSTC_BOOTSTRAP=1 CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=wasm-ld-22 \
        "$(debian cargo)" "${build[@]}" -Zbuild-std=std,panic_abort "${link[@]}"
else
    echo "error: no Rust here can build WebAssembly" >&2
    echo "help: run \`rustup target add $target\`, or install Debian's rustc-web cargo-web rust-web-src lld-22" >&2
    exit 2
fi
mkdir -p target/playground
cp target/wasm/$target/release/iswim_playground.wasm target/playground/engine.wasm
