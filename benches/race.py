#!/usr/bin/env python3
"""Races `iswim` against the peers in peers/ on the programs in workloads/.

Each contestant is a process, timed by the processor time that it uses, and they take turns, so that a
slow moment falls on all alike. It needs ocamlopt, lua5.4, chezscheme, maude, racket and GNU time.
"""

import argparse
import json
import re
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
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
    """Maude has its own report, Lua prints only the answer, and the rest print JSON."""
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
    parser.add_argument("--rounds", type=int, default=7, help="turns for each contestant; at most 3 count for Maude and Redex")
    parser.add_argument("--only", choices=["machines", "maude", "redex"], action="append", help="default: all")
    arguments = parser.parse_intermixed_args()
    needs = {"machines": ["ocamlopt", "lua5.4", "chezscheme", "time"], "maude": ["maude"], "redex": ["racket"]}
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


if __name__ == "__main__":
    main()
