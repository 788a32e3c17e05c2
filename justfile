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

# Step through the HTML pages in a browser (needs chromium, chromium-driver and python3-selenium)
test-page: build
    ISWIM={{iswim}} "${SELENIUM_PYTHON:-/usr/bin/python3}" tests/page.py

# Compile the LaTeX and read the PDF back (needs texlive-latex-base and poppler-utils)
test-latex: build
    tests/latex.sh {{iswim}}

# Check the Redex model's five semantics against ours, and that a bug in it is found (needs racket)
check-redex terms="2000": build
    tests/redex.sh {{iswim}} {{terms}}

# Check the example of an external machine (needs python3)
check-example: build
    {{iswim}} check -m ck --external 'python3 examples/machine.py'
    {{iswim}} check -m ck --external 'python3 examples/machine.py' --random 2000

# Criterion's benchmarks, or those whose names have `filter`
bench filter="":
    cargo bench --locked -p iswim-benches -- '{{filter}}'

# Race the peers (needs ocaml-nox, lua5.4, racket and time); `just race --help` has the options
race *options: build
    python3 benches/race.py {{iswim}} {{options}}

        --hide-scrollbars --window-size=1400,570 --screenshot=docs/compare.png \
        "file://$PWD/target/picture.html#5"

# Compare the MATLAB core with GNU Octave, on the corpus and on generated programs (needs octave)
check-octave programs="1000":
    PROGRAMS={{programs}} cargo test --locked -p iswim --test octave -- --ignored --nocapture

# Fuzz iswim, imp, maya, matlab or trace (needs cargo-fuzz and a C++ compiler)
fuzz target seconds="600": build
    fuzz/run {{iswim}} {{target}} {{seconds}}
