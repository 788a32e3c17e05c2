#!/usr/bin/env python3
"""Races `iswim` against the peers in peers/ on the programs in workloads/.

Each contestant is a whole process, and they take turns, so that a slow moment falls on all alike.
It needs ocamlopt, lua5.4, racket and GNU time.
"""

import argparse
import json
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path

HERE = Path(__file__).resolve().parent
SHARED = ["church", "deep", "fib", "lists", "loop", "tak"]
OWN = ["queens", "sieve"]
IN_LUA = ["fib", "loop", "tak"]
# Ours, and the peer that it is held against.
PAIRS = [("cek", "OCaml CEK"), ("scc", "OCaml SCC"), ("vm", "OCaml CEK"), ("vm", "Lua")]
# Redex would take hours over all of fib, so it makes this many reductions.
REDEX_FUEL = 10_000


@dataclass
class Contestant:
    """A command, and what its runs on one program showed."""

    command: list[str]
    program: Path
    seconds: list[float] = field(default_factory=list)
    output: str = ""

    def run(self) -> None:
        with self.program.open() as stdin:
            start = time.perf_counter()
            done = subprocess.run(self.command, stdin=stdin, capture_output=True, text=True)
            self.seconds.append(time.perf_counter() - start)
        if not done.stdout:
            sys.exit(f"`{' '.join(self.command)}` printed nothing: {done.stderr}")
        self.output = done.stdout.strip()

    def report(self, name: str) -> str:
        """A field of its JSON. Lua prints only the answer."""
        return str(json.loads(self.output)[name]) if self.output[0] == "{" else self.output

    def peak_megabytes(self) -> float:
        with self.program.open() as stdin:
            command = ["time", "--format=%M", *self.command]
            done = subprocess.run(command, stdin=stdin, capture_output=True, text=True)
        return int(done.stderr.split()[-1]) * 1024 / 1e6

    def median(self) -> float:
        return statistics.median(self.seconds)


def ours(iswim: str, machine: str, program: Path, fuel: str = "unlimited") -> Contestant:
    return Contestant([iswim, "eval", "-m", machine, "--fuel", fuel, "--format", "json", "-"], program)


def verify(what: str, name: str, contestants: dict[str, Contestant]) -> None:
    found = {who: contestant.report(name) for who, contestant in contestants.items()}
    if len(set(found.values())) != 1:
        sys.exit(f"{what}: they differ in {name}: {found}")


def race(iswim: str, ocaml: Path, program: Path, rounds: int) -> dict[str, Contestant]:
    runners = {machine: ours(iswim, machine, program) for machine in ["scc", "cek", "vm"]}
    for machine in ["scc", "cek"]:
        runners[f"OCaml {machine.upper()}"] = Contestant([str(ocaml), machine], program)
    if program.stem in IN_LUA:
        runners["Lua"] = Contestant(["lua5.4", str(HERE / "peers/native.lua"), program.stem], program)
    for _ in range(rounds):
        for runner in runners.values():
            runner.run()
    verify(program.stem, "answer", runners)
    for pair in PAIRS[:2]:
        verify(program.stem, "steps", {who: runners[who] for who in pair})
    return runners


def race_redex(iswim: str, fib: Path, rounds: int) -> list[list[str]]:
    """Redex's clock leaves out its start-up, and ours does not."""
    rows = []
    for machine in ["sr", "cc", "scc", "ck", "cek"]:
        model = ["racket", str(HERE / "peers/model.rkt"), machine, "--fuel", str(REDEX_FUEL)]
        redex, whole = Contestant(model, fib), ours(iswim, machine, fib)
        rates = []
        for _ in range(rounds):
            redex.run()
            rates.append(int(redex.report("steps")) / float(redex.report("seconds")))
            whole.run()
        part = ours(iswim, machine, fib, str(REDEX_FUEL))
        part.run()
        verify(f"fib on {machine}", "steps", {"iswim": part, "Redex": redex})
        theirs, rate = statistics.median(rates), int(whole.report("steps")) / whole.median()
        rows.append([machine, f"{rate:,.0f}", f"{theirs:,.0f}", f"{rate / theirs:,.0f}×"])
    return rows


def table(title: str, headings: list[str], rows: list[list[str]]) -> None:
    widths = [max(3, *map(len, column)) for column in zip(headings, *rows)]
    ruler = ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])]
    print(f"\n{title}\n")
    for first, *rest in [headings, ruler, *rows]:
        cells = [first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]
        print(f"| {' | '.join(cells)} |", flush=True)


def report(results: dict[str, dict[str, Contestant]]) -> None:
    def ratios(names: list[str]) -> list[str]:
        cells = []
        for machine, peer in PAIRS:
            raced = [results[name] for name in names if peer in results[name]]
            each = [runners[peer].median() / runners[machine].median() for runners in raced]
            cells.append(f"{statistics.geometric_mean(each):.2f}×" if each else "")
        return cells

    rows = [[name, *ratios([name])] for name in results]
    for label, group in [("the first six", SHARED), ("the last two", OWN)]:
        if set(group) <= set(results):
            rows.append([f"geometric mean of {label}", *ratios(group)])
    table("How many times faster", ["", *(f"{a} / {b}" for a, b in PAIRS)], rows)

    names = ["scc", "OCaml SCC", "cek", "OCaml CEK", "vm", "Lua"]
    rows = []
    for name, runners in results.items():
        cells = {who: f"{it.median() * 1e3:,.0f} ms, {it.peak_megabytes():.0f} MB" for who, it in runners.items()}
        rows.append([name, *(cells.get(who, "") for who in names)])
    table("Median time, and peak resident memory", ["", *names], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("iswim", help="the release binary")
    parser.add_argument("workloads", nargs="*", default=SHARED + OWN, help="default: all")
    parser.add_argument("--rounds", type=int, default=7, help="turns for each contestant")
    parser.add_argument("--no-redex", action="store_true", help="leave out the slowest peer")
    arguments = parser.parse_intermixed_args()
    for tool in ["ocamlopt", "lua5.4", "time"] + ([] if arguments.no_redex else ["racket"]):
        if not shutil.which(tool):
            sys.exit(f"the race needs `{tool}`")

    with tempfile.TemporaryDirectory() as scratch:
        shutil.copy(HERE / "peers/machines.ml", scratch)
        build = "ocamlopt -O3 -unsafe -inline 200 machines.ml -o machines"
        subprocess.run(build.split(), cwd=scratch, check=True)

        def in_core_syntax(name: str) -> Path:
            core = Path(scratch, f"{name}.iswim")
            source = str(HERE / "workloads" / core.name)
            core.write_bytes(subprocess.check_output([arguments.iswim, "compile", "--syntax", "redex", source]))
            return core

        ocaml = Path(scratch, "machines")
        names: list[str] = arguments.workloads
        report({name: race(arguments.iswim, ocaml, in_core_syntax(name), arguments.rounds) for name in names})
        if not arguments.no_redex:
            rows = race_redex(arguments.iswim, in_core_syntax("fib"), min(3, arguments.rounds))
            table("Steps a second on fib", ["", "iswim", "Redex", "ratio"], rows)


if __name__ == "__main__":
    main()
