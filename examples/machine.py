"""A CK machine for ISWIM, to check with

    iswim check -m ck --external 'python3 examples/machine.py' --random 2000
"""

from __future__ import annotations

import json
import operator
import re
import sys
from collections.abc import Callable, Iterator

# A term is an integer, a variable, or a list: ["λ", x, M], [M, N] or [o, M, ...].
Term = int | str | list["Term"]
# A frame is the application or primitive that is waiting: the parts that are done, and the rest.
Frame = tuple[list[Term], list[Term]]

DELTA: dict[str, Callable[..., int | None]] = {
    "add1": lambda a: a + 1, "sub1": lambda a: a - 1, "iszero": lambda a: a == 0,
    "+": operator.add, "-": operator.sub, "*": operator.mul,
    "/": lambda a, b: a // b if b else None,
    "%": lambda a, b: a % b if b else None,
    "^": lambda a, b: a**b if b >= 0 else None,
    "=": operator.eq, "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
}


def read(tokens: Iterator[str]) -> Iterator[Term]:
    """The terms up to the next closing bracket."""
    while (token := next(tokens, ")")) != ")":
        if token == "(":
            yield list(read(tokens))
        else:
            yield int(token) if token.lstrip("-").isdigit() else token


def substitute(term: Term, x: Term, value: Term) -> Term:
    """The value is closed, so nothing can be captured."""
    if not isinstance(term, list):
        return value if term == x else term
    if term[:2] == ["λ", x]:
        return term
    return [substitute(part, x, value) for part in term]


def delta(op: str, operands: list[Term]) -> Term | None:
    result = DELTA[op](*operands) if all(isinstance(it, int) for it in operands) else None
    return ["λ", "x", ["λ", "y", "x" if result else "y"]] if isinstance(result, bool) else result


def step(control: Term, kont: list[Frame]) -> tuple[str, Term] | None:
    """The rule that fires and the new control, or None if the state is stuck."""
    match control:
        case [str(op), first, *rest] if op in DELTA:
            kont.append(([op], rest))
            return "ck2", first
        case [m, n]:
            kont.append(([], [n]))
            return "ck1", m
    match kont.pop():
        case done, [n]:
            kont.append(([*done, control], []))
            return "ck6" if done else "ck4", n
        case [["λ", x, body]], []:
            return "ck3", substitute(body, x, control)
        case [str(op), *done], [] if (result := delta(op, [*done, control])) is not None:
            return "ck5", result
    return None


def run(control: Term) -> dict[str, object]:
    kont: list[Frame] = []
    rules: list[str] = []
    while kont or (isinstance(control, list) and control[0] != "λ"):
        if (fired := step(control, kont)) is None:
            return {"outcome": "stuck", "answer": None, "rules": rules}
        rule, control = fired
        rules.append(rule)
    answer = str(control) if isinstance(control, int) else "function"
    return {"outcome": "value", "answer": answer, "rules": rules}


if __name__ == "__main__":
    sys.set_int_max_str_digits(0)
    for line in sys.stdin.buffer:
        (program,) = read(iter(re.findall(r"[()]|[^\s()]+", line.decode())))
        print(json.dumps(run(program)), flush=True)
