# `just --list` shows these. Building and testing need only Rust; each other recipe says what it needs.

iswim := justfile_directory() / "target/release/iswim"

# Format, lint and test
default: lint test

# Build the release binary
build:
    cargo build --release --locked

# Run every test
test:
    cargo test --workspace --locked

# Check formatting, lints, types and documentation
lint:
    cargo fmt --all --check
    cargo check --workspace --all-targets --locked
    cargo clippy --workspace --all-targets --locked -- -D warnings
    RUSTDOCFLAGS='-D warnings' cargo doc --workspace --no-deps --locked
