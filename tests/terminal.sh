#!/usr/bin/env bash
# Drives `iswim step` and `iswim repl` in a real terminal, which each must leave as it found it.
set -euo pipefail
export ISWIM LC_ALL=C.UTF-8
ISWIM=$(realpath "$1")
work=$(mktemp -d)
terminal() { tmux -u -f /dev/null -S "$work/socket" "$@"; }
trap 'terminal kill-server; rm -rf "$work"' EXIT
XDG_STATE_HOME=$work PS1='$ ' terminal new-session -d -c "$work" -x 80 -y 24 sh

press() { terminal send-keys "$@"; }
shows() {
    for _ in $(seq 600); do
        [[ $(terminal capture-pane -p) == *"$1"* ]] && return
        sleep 0.1
    done
    terminal capture-pane -p
    echo "the screen does not show: $1"
    exit 1
}
# Runs iswim, notes its process, and afterwards says how it ended and left the terminal.
start() {
    local run="sh -c 'echo \$\$ >pid; exec \"\$ISWIM\" \"\$@\"' - $1"
    local report='echo status $? $([ $(stty -g) = $before ] && echo restored)'
    press "clear; before=\$(stty -g); $run; $report" Enter
}
ends() {
    shows "status $1 restored"
    [ "$(terminal display -p '#{alternate_on} #{cursor_flag}')" = "0 1" ]
    echo "ok: $2"
}

echo '(λx.x x) (λx.x x)' >"$work/omega"
start 'step -m cek - <omega'
shows 'step 0'
press g 1000000 Enter && shows 'step 1,000,000 by'
press Left && shows 'step 999,999 by'
terminal resize-window -x 140 -y 40 && shows 'the CEK machine'
terminal resize-window -x 80 -y 24
press End && shows 'Esc stops here'
press q
ends 0 'step, and quit while it runs'

echo '(define (f n) (if0 n 42 (f (sub1 n)))) (f 300000)' >"$work/long"
for input in 'long' '- <long'; do
    start "step $input" && shows 'step 0'
    press -H 3e && shows 'Esc stops here'
    press -H 1b 5b 45 && shows 'the answer is 42'
    press q
    ends 0 "step $input, and a key that has no name"
done

# Says whether a command that is run in the terminal uses colour there.
colours() {
    press "clear; $1; echo done \$?" Enter && shows $'\ndone '
    [[ $(terminal capture-pane -pe) == *$'\e['* ]] && found=colour || found=plain
    press clear Enter 'echo "$((6 * 7))"' Enter && shows 42
    [ $found = "$2" ] || { echo "not $2: $1"; exit 1; }
    echo "ok: $2 from $1"
}
colours '"$ISWIM" trace -e "(add1 ("' colour
colours '"$ISWIM" trace -e "(add1 (" --color never' plain
colours '"$ISWIM" trace -e "(add1 1)"' colour
colours 'CLICOLOR=0 "$ISWIM" trace -e "(add1 1)"' plain

start 'step omega' && shows 'step 0' && press C-c
ends 130 'Ctrl-C'
for signal in HUP INT TERM; do
    start 'step omega' && shows 'step 0' && kill -"$signal" "$(cat "$work/pid")"
    ends $((128 + $(kill -l $signal))) "SIG$signal"
done

start repl && shows 'iswim>'
press '(define (square n)' Enter '(* n n))' Enter && shows $'n n))\niswim>'
press '(square 2)' Enter '(square 3)' Enter && shows $'4\niswim> (square 3)\n9'
press '(squ' Tab ' 12)' Enter && shows $'144\niswim>'
press ':step' Enter && shows 'next rule'
press End && shows 'the answer is 144'
press q && shows $':step\niswim>'
press 'Z (\f n.f (add1 n)) 0' Enter && shows 'reductions'
press C-c && shows $'reductions\niswim>'
press ':eval (^ 3 10000000)' Enter && shows '10000000)' && sleep 0.3
press C-c && shows $'1 reduction\niswim>'
press -H ff && shows 'not UTF-8'
press '(square 5)' Enter && shows $'25\niswim>'
press C-d
ends 0 'repl'
start repl && shows 'iswim>'
press Up && shows 'iswim> (square 5)'
press C-u ':quit' Enter
ends 0 'history'
