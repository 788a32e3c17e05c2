#!/usr/bin/env bash
# Compiles each kind of LaTeX that `iswim` prints, and reads the PDF back.
set -euo pipefail
iswim=$(realpath "$1")
odd=$(realpath "$(dirname "$0")/odd-names.iswim")
derivations=$(realpath "$(dirname "$0")/../crates/render/tests/snapshots/derivations__latex_document.snap")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# compiles NAME TEXT...: NAME.tex compiles within its margins, and shows each TEXT, spaces aside.
compiles() {
    local name=$1 shown
    shift
    pdflatex -interaction=nonstopmode -halt-on-error "$name.tex" >/dev/null 2>&1 ||
        { tail -30 "$name.log"; exit 1; }
    if grep -E 'Overfull|Missing character' "$name.log"; then
        echo "$name.tex does not fit the page, or lost a character"
        exit 1
    fi
    shown=$(pdftotext -raw "$name.pdf" - | tr -d ' \n')
    for text in "$@"; do
        [[ $shown == *"$text"* ]] || { echo "$name.pdf does not show $text"; exit 1; }
    done
    echo "ok: $name"
}

"$iswim" rules --format latex-document --names book -o rules.tex
compiles rules 'theCCmachine' 'ccβv' 'Mnotavalue' '⟨ρ(X),κ⟩'

for machine in $("$iswim" rules --format json | cut -d'"' -f4); do
    "$iswim" trace -m "$machine" --format latex-document -o "odd-$machine.tex" "$odd"
    compiles "odd-$machine" '$#&^~<b>&amp' '[U+4E2D]' '^^5cinput' '</script><!'
done

"$iswim" trace -m cek --format latex-document --from 1 -o long.tex \
    -e '(define (fact n) (if0 n 1 (* n (fact (sub1 n))))) (fact 10)'
compiles long 'whereρ2' '⟨⟨3628800,∅⟩,mt⟩'

"$iswim" trace --format latex-document -o maya.tex --lang maya -e '.,|,:| △ ⁝▲𝋳 ▽ ⁞'
compiles maya '=7+20·(5+20·1)=507'
"$iswim" trace --format latex-document -o imp.tex --lang imp -e 'while x_1 # 2 do x_1 := x_1 + 2 ^ 1 end'
compiles imp 'update' '=ff'
"$iswim" trace --format latex-document -o matlab.tex --lang matlab \
    -e "t = '50% & \\'; for k = 1:2, if ~(k > 1), v(k) = length(t); end, end"
compiles matlab 'assign1' 'seq2' '50%&'
for language in imp maya matlab; do
    "$iswim" rules --format latex-document --lang "$language" -o "rules-$language.tex"
    compiles "rules-$language" "$language:" where
done

for machine in scc cesk secd scc-handlers; do
    "$iswim" exercise -m "$machine" --count 30 --steps 8..30 -o "$machine" >/dev/null
    cp "$machine/sheet.tex" "sheet-$machine.tex"
    compiles "sheet-$machine" "Exerciseson$machine" '30.('
done

"$iswim" exercise -m miniml --count 10 -o miniml >/dev/null
cp miniml/sheet.tex sheet-miniml.tex
compiles sheet-miniml Exercisesonminiml '10.∅⊢'

# Trees that are split, for the package mathpartir, and every sign that has a name.
sed -n '/^\\documentclass/,$p' "$derivations" >derivations.tex
compiles derivations 'D7=' 'T-Leq' 'fails' 'whereΓ1'

"$iswim" trace --format latex -o trace.tex -e '(+ ((λx.x) 3) ((λy.y) 4))'
"$iswim" rules -m scc --format latex -o table.tex
cat >notes.tex <<'TEX'
\documentclass{article}
\usepackage{amssymb}
\newcommand{\iswimredex}[1]{\mbox{REDEX}#1}
\begin{document}
\input{table} \input{trace} \input{trace}
\end{document}
TEX
compiles notes 'B⟨REDEX3,(+REDEX((λx.x)' 'F⟨7,'
