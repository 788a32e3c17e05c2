# `just --list` shows these. Building and testing need only Rust; each other recipe says what it needs.

iswim := justfile_directory() / "target/release/iswim"
selenium := env("SELENIUM_PYTHON", "/usr/bin/python3")

# Lint and test
default: lint test

# Build the release binary
build:
    cargo build --release --locked

# Run every test that needs only Rust
test:
    cargo test --workspace --locked

# Check formatting, lints, types and documentation
lint:
    cargo fmt --all --check
    cargo check --workspace --all-targets --locked
    cargo clippy --workspace --all-targets --locked -- -D warnings
    RUSTDOCFLAGS='-D warnings' cargo doc --workspace --no-deps --locked

# Check what is outside the workspace: Python and the fuzz targets (needs mypy and a C++ compiler)
lint-tools:
    mypy --strict --no-warn-return-any --cache-dir target/mypy benches/race.py benches/peers/convert.py examples/machine.py
    cargo fmt --manifest-path fuzz/Cargo.toml --check
    cp Cargo.lock fuzz/
    cargo clippy --manifest-path fuzz/Cargo.toml --target-dir target -- -D warnings

# Step through the HTML pages in a browser (needs chromium, chromium-driver and python3-selenium)
test-page: build
    ISWIM={{iswim}} {{selenium}} tests/page.py

[private]
web-packages:
    npm --prefix web ci

# Needs Node 20, and rustup's wasm32-unknown-unknown or else rustc-web, cargo-web, rust-web-src and lld-22.
[doc('Write the playground, target/playground/index.html')]
playground: web-packages
    npm --prefix web run playground

# Rebuild the script and the style that `--format html` embeds (needs Node 20)
viewer: web-packages
    npm --prefix web run viewer

# Check the TypeScript, that the committed viewer is what it builds, and the browser tests' types
lint-web: web-packages
    npm --prefix web run lint
    mypy --strict --no-warn-return-any --allow-untyped-calls --cache-dir target/mypy \
        --python-executable {{selenium}} tests/*.py

# Use the playground in a browser (needs what test-page and playground do)
test-playground: build playground
    ISWIM={{iswim}} {{selenium}} tests/playground.py

# Try the pages in a second browser (needs what test-playground does, and firefox-esr)
test-firefox: build playground
    ISWIM={{iswim}} {{selenium}} tests/firefox.py

# Compile the LaTeX and read the PDF back (needs texlive-latex-base and poppler-utils)
test-latex: build
    tests/latex.sh {{iswim}}

# Drive the stepper and the REPL in a terminal (needs tmux)
test-terminal: build
    tests/terminal.sh {{iswim}}

# Check the Redex model's five semantics against ours, and that a bug in it is found (needs racket)
check-redex terms="2000": build
    tests/redex.sh {{iswim}} {{terms}}

# Check the example of an external machine (needs python3)
check-example: build
    {{iswim}} check -m ck --external 'python3 examples/machine.py'
    {{iswim}} check -m ck --external 'python3 examples/machine.py' --random 2000

# Build for Windows and try it under Wine (needs wine, wine64, gcc-mingw-w64-x86-64-posix, and
# rustup's x86_64-pc-windows-gnu or else rustc-web, cargo-web and rust-web-src)
[doc('Build for Windows, and try the main commands under Wine')]
test-windows:
    tests/windows.sh

# Check the proofs, and hold each machine to its proved twin (needs coq, libzarith-ocaml-dev, make and jq)
prove: build
    proofs/check {{iswim}}

# Check in shards on GNU parallel, and merge their reports (needs parallel)
check-parallel: build
    parallel --will-cite {{iswim}} check -m cesk --random 2000 --format json --shard {}/4 ::: 1 2 3 4 \
        | {{iswim}} check --merge -

# Compare the MATLAB core with GNU Octave, on the corpus and on generated programs (needs octave)
check-octave programs="1000":
    PROGRAMS={{programs}} cargo test --locked -p iswim --test octave -- --ignored --nocapture

# Fuzz iswim, rules, imp, maya, matlab or trace (needs cargo-fuzz and a C++ compiler)
fuzz target seconds="600": build
    fuzz/run {{iswim}} {{target}} {{seconds}}

# Run Criterion's benchmarks, or those whose names have `filter`
bench filter="":
    cargo bench --locked -p iswim-benches -- '{{filter}}'

# Race the peers (needs ocaml-nox, lua5.4, chezscheme, maude, racket, swi-prolog-nox and time); `just race --help` has the options
race *options: build
    python3 benches/race.py {{iswim}} {{options}}

# Remake the plot in docs/performance.md
plot: build
    cd benches/workloads && {{iswim}} bench --samples 3 --time-box 12 --plot ../../docs/speeds.svg \
        church.iswim deep.iswim fib.iswim lists.iswim loop.iswim tak.iswim

# Remake the pictures of the pages (needs what test-playground does)
picture: build playground
    ISWIM={{iswim}} {{selenium}} tests/pictures.py
