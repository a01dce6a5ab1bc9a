"""Measures dlx, and prints the tables of docs/performance.md. bench/run builds what it needs."""

import argparse
import itertools
import os
import re
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import graphs
import schemas
import shapes
import souffle
from timing import Command, Result, side_by_side, table

DLX = "target/release/dlx"
DATA = Path("target/bench/data")
WORKLOADS = sorted(graphs.WORKLOADS)
Rows = Iterator[list[object]]


def program(name: str) -> Path:
    return Path(f"bench/programs/{name}.dl")


def workload(name: str, data: str = "plain", threads: int = 1, rules: Path | None = None) -> Command:
    return [
        DLX,
        "run",
        rules or program(name),
        "-F",
        DATA / data / name,
        f"-j{threads}",
        "-q",
        "total(R,N)",
        "--format=tsv",
    ]


def scratch(name: str, text: str) -> Path:
    path = DATA / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


def agreeing(commands: list[Command], runs: int) -> list[Result]:
    """Measures commands that must all print the same sizes."""
    results = side_by_side(commands, runs)
    sizes = [sorted(re.findall(r"^\w+\t\d+$", it.output, re.MULTILINE)) for it in results]
    if not sizes[0] or any(it != sizes[0] for it in sizes):
        sys.exit(f"results differ: {sizes} from {commands}")
    return results


def peers(runs: int) -> None:
    has_souffle = shutil.which("souffle") is not None
    speeds, memories = [], []

    def rows() -> Rows:
        for name in WORKLOADS:
            facts = DATA / "plain" / name
            commands: list[Command] = [
                [f"target/bench/release/examples/{peer}", name, facts] for peer in ("datafrog", "ascent")
            ]
            if has_souffle:
                commands.append(
                    [souffle.build(program(name), DATA / "souffle"), "-F", facts, "-D", "-", "-j1"]
                )
            own, *others = agreeing([workload(name), *commands], runs)
            faster = min(others[:2], key=lambda it: it.seconds)
            speeds.append(faster.seconds / own.seconds)
            memories.append(own.megabytes / faster.megabytes)
            yield [f"`{name}`", own, *others, speeds[-1], memories[-1]]
        yield [
            "geometric mean",
            *[""] * (3 + has_souffle),
            statistics.geometric_mean(speeds),
            statistics.geometric_mean(memories),
        ]

    table(
        "Against compiled Datalog",
        ["Workload", "dlx", "datafrog", "Ascent", *["Soufflé"] * has_souffle, "Speed", "Memory"],
        rows(),
    )


def reordered(name: str) -> list[Path]:
    """The program with its bodies in each of up to 24 orders."""
    texts = set()
    for nth in range(24):

        def permute(match: re.Match[str]) -> str:
            orders = list(itertools.permutations(re.split(r", (?![^()]*\))", match[1])))
            return f":- {', '.join(orders[nth % len(orders)])}."

        texts.add(re.sub(r":- (.*)\.", permute, program(name).read_text()))
    return [scratch(f"orders/{name}{nth}.dl", text) for nth, text in enumerate(sorted(texts))]


def twice(command: Command) -> Command:
    """Two runs at once that share nothing, which shows what the second core can add at most."""
    return ["sh", "-c", '"$@" >/dev/null & "$@"; wait', "sh", *command]


def variations(runs: int) -> None:
    def rows() -> Rows:
        for name in WORKLOADS:
            for path in (DATA / "plain" / name).iterdir():
                scratch(f"symbols/{name}/{path.name}", re.sub(r"(\d+)", r"n\1", path.read_text()))
            one, two, symbols, pair = agreeing(
                [workload(name), workload(name, threads=2), workload(name, "symbols"), twice(workload(name))],
                runs,
            )
            # One run of each order finds the two to compare.
            orders = [workload(name, rules=it) for it in reordered(name)]
            ranked = sorted(zip(agreeing(orders, 1), orders), key=lambda it: it[0].seconds)
            ends = [it.seconds for it in agreeing([ranked[0][1], ranked[-1][1]], runs)]
            yield [
                f"`{name}`",
                one.seconds / two.seconds,
                2 * one.seconds / pair.seconds,
                symbols.seconds / one.seconds,
                max(ends) / min(ends),
            ]

    table(
        "Threads, symbols and order",
        ["Workload", "Speed on two threads", "Two processes", "Time with symbols", "Time in the worst order"],
        rows(),
    )


def scale(runs: int) -> None:
    subprocess.run([sys.executable, "bench/graphs.py", DATA / "large", "--scale", "10"], check=True)

    def per_fact(result: Result) -> float:
        return result.seconds / sum(map(int, re.findall(r"\t(\d+)", result.output)))

    def rows() -> Rows:
        for name in WORKLOADS:
            small, large, shared = side_by_side(
                [workload(name), workload(name, "large"), workload(name, "large", 2)], (runs + 1) // 2
            )
            yield [f"`{name}`", large, per_fact(large) / per_fact(small), large.seconds / shared.seconds]

    table("Ten times the size", ["Workload", "dlx", "Time for each fact", "Speed on two threads"], rows())


def repl_additions(count: int) -> tuple[float, float]:
    """The seconds for a closure's first query, and for each later one after an edge is added."""
    command: Command = [DLX, program("tc_rand"), "-F", DATA / "plain/tc_rand", "-j1", "--format=tsv"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as repl:
        assert repl.stdin and repl.stdout
        times = []
        for text in ["", *(f"edge({nth}, new{nth}).\n" for nth in range(count))]:
            start = time.perf_counter()
            print(f"{text}?- total(path, N).", file=repl.stdin, flush=True)
            repl.stdout.readline()
            times.append(time.perf_counter() - start)
    return times[0], statistics.median(times[1:])


def features(runs: int) -> None:
    rng = graphs.Rng(1)
    edges = [(rng.below(200_000), rng.below(200_000)) for _ in range(1_000_000)]
    tsv = scratch("million/edge.tsv", "".join(f"{a}\t{b}\n" for a, b in edges))
    facts = scratch("million/edge.dl", "".join(f"edge({a}, {b}).\n" for a, b in edges))
    count = "N = count : { %s }"
    cases: dict[str, Command] = {
        "a million facts from TSV": [tsv, "-q", count % "edge(_, _)"],
        "the same from a `.dl` file": [facts, "-q", count % "edge(_, _)"],
    }
    for side, body in {
        "left": "path(X, Y), edge(Y, Z)",
        "right": "edge(X, Y), path(Y, Z)",
        "both": "path(X, Y), path(Y, Z)",
    }.items():
        rules = scratch(f"million/{side}.dl", f"path(X, Y) :- edge(X, Y).\npath(X, Z) :- {body}.\n")
        cases[f"`path(1, X)` on them, of 4·10¹⁰ paths: `{body}`"] = [
            tsv,
            rules,
            "-q",
            "path(1, X)",
            "--format=tsv",
        ]
    results = side_by_side([[DLX, "run", "-j1", *it] for it in cases.values()], runs)
    first, later = repl_additions(20)
    repl = [["`tc_rand` at the REPL", f"{first:.3f}"], ["the same after one more edge", f"{later:.4f}"]]
    table("Loading, demand and added facts", ["What", "dlx"], [*zip(cases, results), *repl])


def prelude(runs: int) -> None:
    goals = ["-q", "key(R, K)", "-q", "fd(R, A, B, I)", "--format=tsv"]
    cases: dict[str, Command] = {"start-up with the prelude": ["prelude.dl", "-q", "base(a, 1)"]}
    for path in Path(os.environ.get("DLX_SCHEMAS", DATA), "postgres").glob("*.sql"):
        cases[f"`{path.name}`"] = [path, *goals]
    for kind, size in [(schemas.star, 24), (schemas.warehouse, 500), (schemas.warehouse, 5000)]:
        cases[f"`schemas.py {kind.__name__} {size}`"] = [
            scratch(f"{kind.__name__}{size}.sql", "\n".join(kind(size))),
            *goals,
        ]
    rows = (
        [name, *side_by_side([[DLX, "run", f"-j{threads}", *it] for threads in (1, 2)], runs)]
        for name, it in cases.items()
    )
    table("From SQL to all keys and FDs", ["Input", "One thread", "Two threads"], rows)


def growth(runs: int) -> None:
    change = scratch("drop_key.sql", "ALTER TABLE t DROP CONSTRAINT t_pkey;")
    questions: dict[str, Callable[[Path], Command]] = {
        "check": lambda schema: ["check", schema, "--fail-on=error"],
        "keys": lambda schema: ["keys", "v", schema],
        "impact": lambda schema: ["impact", "t", schema],
        "lineage": lambda schema: ["lineage", "v.id", schema],
        "graph": lambda schema: ["graph", schema],
        "diff": lambda schema: ["diff", schema, change, "--migration"],
    }

    def rows() -> Rows:
        for shape, size in shapes.SHAPES.items():
            both = [scratch(f"{shape.__name__}{it}.sql", "\n".join(shape(it))) for it in (size, 10 * size)]
            pairs = (side_by_side([[DLX, *ask(it), "-j1"] for it in both], runs) for ask in questions.values())
            cells = (f"{small.seconds:.2f} → {large.seconds:.2f}" for small, large in pairs)
            yield [f"{size:,} {shape.__name__.replace('_', ' ')}", *cells]

    table("Growth", ["Usual size", *(f"`{it}`" for it in questions)], rows())


def databases(runs: int) -> None:
    """PostgreSQL is measured under .ci/with-servers."""
    places = {"sqlite": str(DATA / "evaluated.db")}
    if server := os.environ.get("DLX_TEST_POSTGRES"):
        places["postgres"] = f"{server}/postgres"
    cases: dict[str, Command] = {"`tc_rand`": [program("tc_rand"), "-F", DATA / "plain/tc_rand"]}
    for path in Path(os.environ.get("DLX_SCHEMAS", DATA), "postgres").glob("pagila.sql"):
        cases[f"the whole prelude on `{path.name}`"] = [path]
        cases["the same with `--only fd,path`"] = [path, "--only", "fd,path"]

    def rows() -> Rows:
        for name, inputs in cases.items():
            commands: list[Command] = [[DLX, "sql", "--target", *it, *inputs] for it in targets]
            yield [name, *side_by_side(commands, (runs + 3) // 4)]

    targets = [(target, "--into", place) for target, place in places.items()]
    table("Inside a database", ["Program", *places], rows())


PARTS: dict[str, Callable[[int], None]] = {
    it.__name__: it for it in (peers, variations, scale, features, prelude, growth, databases)
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; by default all")
    parser.add_argument("--runs", type=int, default=5)
    args = parser.parse_args()
    for unknown in set(args.parts) - set(PARTS):
        parser.error(f"there is no part {unknown}")
    for part in args.parts or PARTS:
        PARTS[part](args.runs)
