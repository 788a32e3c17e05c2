#!/usr/bin/env bash
# Checks the Redex model against our machines, rule for rule. Usage: redex.sh ISWIM TERMS
set -euo pipefail
iswim=$1 terms=$2
folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT
cp "$(dirname "$0")/../benches/peers/model.rkt" "$folder"
cd "$folder"
# Compiled, it starts in a fraction of the time.
raco make model.rkt

# Redex is slow on a large term, and more so on a busy machine.
check() { "$iswim" check --timeout 120 "$@"; }

echo "== the corpus, whose expected outcomes must be the model's"
check -m sr --external 'racket model.rkt sr --rules'

for machine in sr cc scc ck cek; do
    echo "== $machine"
    check -m "$machine" --external "racket model.rkt $machine --rules" --random "$terms"
done

echo "== a model that substitutes through a shadowing binder"
grep -vF '[`(λ ,(== x) ,_) m]' model.rkt >faulty.rkt
raco make faulty.rkt
status=0
check -m cc --external 'racket faulty.rkt cc --rules' --random "$terms" >report || status=$?
cat report
[ "$status" = 1 ]
# The term is alone on an indented line, and must be small.
grep -qxE '    \(.{1,30}\)' report
