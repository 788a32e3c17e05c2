#!/usr/bin/env bash
# Builds iswim for Windows, and tries its main commands under Wine.
set -euo pipefail
cd "$(dirname "$0")/.."
export LC_ALL=C.UTF-8
target=x86_64-pc-windows-gnu root=$PWD

build=(build --locked --target $target --target-dir target/windows -p iswim-cli)
export CARGO_PROFILE_DEV_OPT_LEVEL=0
if rustup target list --installed 2>/dev/null | grep -qx $target; then
    cargo "${build[@]}"
else
    # Debian's Rust comes with the source of its standard library. It is named by its path, and
    # only here, so whichever Rust is first on PATH stays so.
    debian() { dpkg -L "$1-web" | grep -x "/usr/bin/$1"; }
    RUSTC=$(debian rustc) RUSTC_BOOTSTRAP=1 "$(debian cargo)" "${build[@]}" -Zbuild-std=std,panic_unwind
fi

work=$(mktemp -d)
# Wine gets a folder of its own, and is not to fetch .NET or a browser for it.
export WINEPREFIX=$work/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml='
unset DISPLAY COLUMNS
trap 'wineserver -k || true; wineserver -w; rm -rf "$work"' EXIT
mkdir "$WINEPREFIX" "$work/my machines" "$work/checkout"
cd "$work"
cp "$root/target/windows/$target/debug/iswim.exe" .
x86_64-w64-mingw32-gcc -shared -o bcryptprimitives.dll "$root/tests/windows/random.c" -ladvapi32
x86_64-w64-mingw32-gcc -o 'my machines/machine.exe' "$root/tests/windows/machine.c"
wineserver -p
wine wineboot --init >/dev/null 2>&1

passed=0
pass() { passed=$((passed + 1)) && echo "ok: $1"; }
fail() { echo "failed: $1" && exit 1; }
# gives STATUS TEXT ARGUMENT...: iswim exits with that status, and prints that among the rest.
gives() {
    local status=0
    timeout 120 wine iswim.exe "${@:3}" >printed 2>&1 || status=$?
    [[ $status = "$1" && $(<printed) == *"$2"* ]] || { cat printed && fail "${*:3}: status $status"; }
    pass "${*:3}"
}
soon() {
    for _ in $(seq 300); do
        "$@" && return
        sleep 0.1
    done
    fail "$*"
}

example='(+ ((λx.x) 3) ((λy.y) 4))'
printf '; λ\r\n%s\r\n' "$example" | iconv -t UTF-16 >'é λ.iswim'
for machine in sr cc scc ck cek vm; do
    gives 0 7 eval -m $machine 'é λ.iswim'
done
gives 0 7 eval - <'é λ.iswim'
gives 0 1267650600228229401496703205376 eval -e '(^ 2 100)'
gives 1 'division by zero' eval -e '(/ 1 0)'
gives 2 'no file' eval missing.iswim
gives 0 'D A B C E A B C F' trace --format rules -e "$example"
gives 0 $'\e[' trace --color always -e "$example"
gives 0 agree compare -e "$example"
gives 1 different equal -e 1 -e 2
gives 0 digraph graph -e "$example"
gives 0 cek1 rules -m cek
gives 0 reductions bench -m cek --samples 1 --format csv -e "$example"
gives 0 'no counterexample' check --random 50
gives 0 49 repl <<<$'(define (square n)\r\n  (* n n))\r\n(square 7)\r'
printf '<(add1 1), []>\r\n<3, []>\r\n' >wrong.txt
gives 1 wrong grade wrong.txt

for language in imp maya matlab; do
    gives 0 'no counterexample' check --lang $language -m cek --random 5
done
# The main thread's stack is small here.
{ printf '(%.0s' {1..20000} && printf 7 && printf ')%.0s' {1..20000}; } >deep.imp
gives 0 7 eval deep.imp

echo old >out.txt && ln out.txt link.txt
gives 0 '' compile -e '(add1 1)' -o out.txt
[ "$(<link.txt)" = '(add1 1)' ] || fail 'a hard link keeps up'
gives 0 '' compile out.txt -o new.txt
gives 0 '' compile -e 2 -o new.txt
[ "$(<new.txt)" = 2 ] || fail 'a file is replaced'
gives 0 '' compile -e 2 -o NUL
gives 2 'would replace the input' trace out.txt -o '.\OUT.TXT'
[ -z "$(find . -maxdepth 1 -name '.?*')" ] || fail 'nothing is left beside a file'

machine='"my machines\machine.exe"'
is_alone() { wine 'my machines/machine.exe' is-alone; }
gives 0 'no counterexample' check --external "$machine \"answer zero\"" -e '(sub1 1)'
gives 1 'the command gives 0' check --external "$machine \"answer zero\"" -e '(add1 1)'
gives 1 'no answer within' check --external "$machine hang" --timeout 5 -e 0
[ -e lock ] && soon is_alone || fail 'the machine ran'
pass 'a silent machine is ended'
rm lock
wine iswim.exe check --external "$machine hang" --timeout 600 -e 0 &
soon test -e lock
is_alone && fail 'the machine holds its lock'
kill -KILL $! && { wait $! || true; } 2>/dev/null
soon is_alone
pass 'a machine ends with its checker'

git -C "$root" -c core.autocrlf=true checkout-index --all --prefix="$work/checkout/"
grep -rlI $'\r' checkout && fail 'a checkout has CRLF'
pass 'a checkout keeps its line ends'
echo "windows: $passed passed, 0 failed"
