#!/usr/bin/env python3
"""Races `iswim` against the peers in peers/ on the programs in workloads/.

Each contestant is a process, timed by the processor time that it uses, and they take turns, so that a
slow moment falls on all alike. It needs ocamlopt, lua5.4, chezscheme, maude, racket, swipl and GNU time.
"""

import argparse
import itertools
import json
import re
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

HERE = Path(__file__).resolve().parent
PEERS = HERE / "peers"
SHARED = ["church", "deep", "fib", "lists", "loop", "tak"]
OWN = ["cps", "interpreter", "queens", "sieve", "state"]
IN_LUA = ["fib", "loop", "tak"]
# Ours, and the peer that it is held against.
PAIRS = [("cek", "OCaml CEK"), ("scc", "OCaml SCC"), ("vm", "Chez"), ("vm", "Lua")]
# For Maude, each workload is cut to about ten million steps.
SMALLER = {
    "church": ("(power 23)", "(power 20)"),
    "fib": ("(fib 30)", "(fib 25)"),
    "lists": ("(repeat 500)", "(repeat 70)"),
    "tak": ("(tak 24) 16) 8)", "(tak 21) 14) 7)"),
}
# The reductions of fib that each kind of machine makes. Redex would take hours over all of them.
WRITTEN_FUEL, FILE_FUEL, REDEX_FUEL = 5_000_000, 500_000, 3_000
FIB = "let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2) in fib {}"
# The depths of the terms of stlc that are typed and stepped.
TYPED_DEPTH, STEPPED_DEPTH = 10, 8
# Reading a term takes far longer than typing it, so this is added to stlc's typing rules.
TYPINGS = 500
TYPING_AGAIN = f"""
eval(t)     = again(t, {TYPINGS})
again(t, 1) = τ  if ∅ ⊢ t : τ
again(t, n) = again(t, n')  if ∅ ⊢ t : τ and n' = n - 1
"""


@dataclass
class Contestant:
    """A command, and what its runs on one program showed."""

    command: list[str]
    program: Path
    # Whether it has a clock of its own, which leaves out a long start-up.
    times_itself: bool = False
    seconds: list[float] = field(default_factory=list)
    fields: dict[str, str] = field(default_factory=dict)

    def run(self) -> None:
        start = processor_time()
        output = self.output([]).stdout
        self.fields = fields_of(output)
        self.seconds.append(float(self.fields["seconds"]) if self.times_itself else processor_time() - start)

    def output(self, wrapper: list[str]) -> subprocess.CompletedProcess[str]:
        with self.program.open() as stdin:
            done = subprocess.run(wrapper + self.command, stdin=stdin, capture_output=True, text=True)
        if not done.stdout:
            sys.exit(f"`{' '.join(self.command)}` printed nothing: {done.stderr}")
        return done

    def peak_megabytes(self) -> float:
        return int(self.output(["time", "--format=%M"]).stderr.split()[-1]) * 1024 / 1e6

    def median(self) -> float:
        return statistics.median(self.seconds)

    def rate(self) -> float:
        return int(self.fields["steps"]) / self.median()


def processor_time() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def fields_of(output: str) -> dict[str, str]:
    """Maude has its own report, Lua and Prolog print only the answer, and the rest print JSON."""
    if maude := re.search(r"in (\d+)ms cpu.*result State: state\(clo\(int\((\d+)\)", output, re.DOTALL):
        return {"seconds": str(int(maude[1]) / 1000), "answer": maude[2]}
    if output.startswith("{"):
        return {name: str(value) for name, value in json.loads(output).items()}
    return {"answer": output.strip()}


def take_turns(contestants: dict[str, Contestant], rounds: int) -> None:
    for _ in range(rounds):
        for contestant in contestants.values():
            contestant.run()


def verify(what: str, name: str, contestants: dict[str, Contestant]) -> None:
    found = {who: contestant.fields[name] for who, contestant in contestants.items()}
    if len(set(found.values())) != 1:
        sys.exit(f"{what}: they differ in {name}: {found}")


def rule_file(machine: str) -> str:
    return str(HERE.parent / "machines/rules" / f"{machine}.rules")


def stlc_term(depth: int, variable: str, numbers: Iterator[int]) -> tuple[str, str]:
    """A balanced term with no two parts alike, as stlc.rules writes it and as stlc.rkt does."""
    if depth == 0:
        return (f"({variable} + {next(numbers)})",) * 2
    bound = f"x{depth}"
    body, argument = stlc_term(depth - 1, bound, numbers), stlc_term(depth - 1, variable, numbers)
    return f"((λ{bound}:int. {body[0]}) {argument[0]})", f"((λ ({bound} int) {body[1]}) {argument[1]})"


@dataclass
class Track:
    """What every race needs."""

    iswim: str
    scratch: Path
    rounds: int

    def ours(self, machine: str, program: Path, fuel: int | None = None) -> Contestant:
        options = ["-m", machine, "--fuel", str(fuel or "unlimited"), "--format", "json"]
        return Contestant([self.iswim, "eval", *options, "-"], program)

    def workload(self, name: str) -> Path:
        """In core syntax, which every peer reads."""
        core = self.scratch / f"{name}.iswim"
        source = str(HERE / "workloads" / core.name)
        core.write_bytes(subprocess.check_output([self.iswim, "compile", "--syntax", "redex", source]))
        return core

    def written(self, name: str, text: str) -> Path:
        path = self.scratch / name
        path.write_text(text)
        return path

    def converted(self, program: Path, language: str) -> Path:
        command, path = [sys.executable, str(PEERS / "convert.py"), language], program.with_suffix(f".{language}")
        path.write_bytes(subprocess.check_output(command, input=program.read_bytes()))
        return path

    def build_ocaml(self) -> None:
        shutil.copy(PEERS / "machines.ml", self.scratch)
        build = "ocamlopt -O3 -unsafe -inline 200 machines.ml -o machines"
        subprocess.run(build.split(), cwd=self.scratch, check=True)

    def race(self, name: str) -> dict[str, Contestant]:
        program = self.workload(name)
        runners = {}
        for machine in ["scc", "cek"]:
            runners[machine] = self.ours(machine, program)
            runners[f"OCaml {machine.upper()}"] = Contestant([str(self.scratch / "machines"), machine], program)
        runners["vm"] = self.ours("vm", program)
        chez = ["chezscheme", "--script", str(self.converted(program, "scheme"))]
        runners["Chez"] = Contestant(chez, program, times_itself=True)
        if name in IN_LUA:
            runners["Lua"] = Contestant(["lua5.4", str(PEERS / "native.lua"), name], program)
        take_turns(runners, self.rounds)
        verify(name, "answer", runners)
        for pair in PAIRS[:2]:
            verify(name, "steps", {who: runners[who] for who in pair})
        return runners

    def race_maude(self) -> None:
        rows, ratios = [], []
        for name, (size, smaller) in SMALLER.items():
            program = self.workload(name)
            before, after = " ".join(program.read_text().split()).split(size)
            program.write_text(before + smaller + after)
            command = ["maude", "-no-banner", "-no-wrap", str(PEERS / "cek.maude")]
            maude = Contestant(command, self.converted(program, "maude"), times_itself=True)
            file = self.ours(rule_file("cek"), program)
            runners = {"cek.rules": file, "Maude": maude}
            take_turns(runners, min(3, self.rounds))
            verify(name, "answer", runners)
            ratios.append(maude.median() / file.median())
            rows.append([name, f"{file.rate():,.0f}", f"{file.rate() / ratios[-1]:,.0f}", f"{ratios[-1]:.2f}×"])
        rows.append(["geometric mean", "", "", f"{statistics.geometric_mean(ratios):.2f}×"])
        table("Steps a second of the CEK's rules", ["", "cek.rules", "Maude", "ratio"], rows)

    def race_redex(self) -> None:
        rows, fib = [], self.workload("fib")
        for machine in ["sr", "cc", "scc", "ck", "cek"]:
            model = ["racket", str(PEERS / "model.rkt"), machine, "--fuel", str(REDEX_FUEL)]
            runners = {
                "written": self.ours(machine, fib, WRITTEN_FUEL),
                "file": self.ours(rule_file(machine), fib, FILE_FUEL),
                "Redex": Contestant(model, fib, times_itself=True),
            }
            take_turns(runners, min(3, self.rounds))
            as_far = {it: self.ours(it, fib, REDEX_FUEL) for it in [machine, rule_file(machine)]}
            take_turns(as_far, 1)
            verify(f"fib on {machine}", "steps", as_far | {"Redex": runners["Redex"]})
            written, file, redex = (runner.rate() for runner in runners.values())
            ratios = [f"{written / redex:,.0f}×", f"{file / redex:,.0f}×", f"{written / file:.1f}×"]
            rows.append([machine, f"{written:,.0f}", f"{file:,.0f}", f"{redex:,.0f}", *ratios])
        headings = ["", "in Rust", "rule file", "Redex", "Rust / Redex", "file / Redex", "Rust / file"]
        table("Steps a second on fib", headings, rows)

    def against(self, what: str, ours: Contestant, peer: Contestant, repeats: int = 1) -> list[str]:
        """A row for a task that `ours` does so many times over."""
        runners = {"iswim": ours, "peer": peer}
        take_turns(runners, min(3, self.rounds))
        verify(what, "answer", runners)
        seconds = ours.median() / repeats
        return [what, f"{seconds * 1e3:,.1f} ms", f"{peer.median() * 1e3:,.0f} ms", f"{peer.median() / seconds:,.1f}×"]

    def on_stlc(self, machine: str, task: str, depth: int) -> tuple[Contestant, Contestant]:
        ours, theirs = stlc_term(depth, "0", itertools.count(1))
        model = ["racket", str(PEERS / "stlc.rkt"), task]
        redex = Contestant(model, self.written(f"{task}.redex", theirs), times_itself=True)
        return self.ours(machine, self.written(f"{task}.stlc", ours)), redex

    def race_judgments(self) -> None:
        fib = self.written("fib.miniml", FIB.format(26))
        prolog = Contestant(["swipl", "-O", str(PEERS / "miniml.pl"), "26"], fib)
        typing_rules = Path(rule_file("stlc")).read_text().split("judgment t ⟶ t'")[0]
        typing = str(self.written("typing.rules", typing_rules + TYPING_AGAIN))
        rows = [
            self.against("miniml, fib 26 / SWI-Prolog", self.ours("miniml", fib), prolog),
            self.against("stlc, typing / Redex", *self.on_stlc(typing, "type", TYPED_DEPTH), TYPINGS),
            self.against("stlc, stepping / Redex", *self.on_stlc("stlc", "step", STEPPED_DEPTH)),
        ]
        table("Judgments", ["", "iswim", "peer", "ratio"], rows)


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
    for label, group in [("the first six", SHARED), ("the last five", OWN)]:
        if set(group) <= set(results):
            rows.append([f"geometric mean of {label}", *ratios(group)])
    table("How many times faster", ["", *(f"{a} / {b}" for a, b in PAIRS)], rows)

    names = ["scc", "OCaml SCC", "cek", "OCaml CEK", "vm", "Chez", "Lua"]
    rows = []
    for name, runners in results.items():
        cells = {who: f"{it.median() * 1e3:,.0f} ms, {it.peak_megabytes():.0f} MB" for who, it in runners.items()}
        rows.append([name, *(cells.get(who, "") for who in names)])
    table("Median time, and peak resident memory", ["", *names], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("iswim", help="the release binary")
    parser.add_argument("workloads", nargs="*", default=SHARED + OWN, help="default: all")
    parser.add_argument("--rounds", type=int, default=7, help="turns for each contestant; at most 3 count for Maude, Redex and Prolog")
    parser.add_argument("--only", choices=["machines", "maude", "redex", "judgments"], action="append", help="default: all")
    arguments = parser.parse_intermixed_args()
    needs = {"machines": ["ocamlopt", "lua5.4", "chezscheme", "time"], "maude": ["maude"], "redex": ["racket"]}
    needs["judgments"] = ["swipl", "racket"]
    races: list[str] = arguments.only or list(needs)
    for tool in (tool for race in races for tool in needs[race]):
        if not shutil.which(tool):
            sys.exit(f"the race needs `{tool}`")

    with tempfile.TemporaryDirectory() as scratch:
        track = Track(arguments.iswim, Path(scratch), arguments.rounds)
        if "machines" in races:
            track.build_ocaml()
            report({name: track.race(name) for name in arguments.workloads})
        if "maude" in races:
            track.race_maude()
        if "redex" in races:
            track.race_redex()
        if "judgments" in races:
            track.race_judgments()


if __name__ == "__main__":
    main()
