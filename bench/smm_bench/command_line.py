"""Chooses the sections and runs them."""

import argparse
import importlib
import os
import sys
from pathlib import Path

SECTIONS = {
    "many": "solve_many on thousands of scenarios, beside warm HiGHS and a loop",
    "calls": "solve_many in calls of each size, and solve_batch, beside a loop",
    "gpu": "solve_many on a GPU, beside all cores",
    "dense": "random dense problems beside DAQP, GLPK, Clp and HiGHS",
    "apex": "cold solves from the start network, on kinds that it has not seen",
    "methods": "where the plan picks the surface method, beside the simplex",
    "rows": "time a step and memory at ten times the rows",
    "tall": "many rows, beside a copy of the data and Seidel's algorithm",
    "threads": "a batch, and one tall problem, on two threads",
    "peak": "the ratio test against the machine's peak",
    "netlib": "real problems beside Clp",
    "sparse": "Netlib, flows and production plans beside HiGHS",
    "large": "large cold problems beside the quicker of HiGHS's two methods",
    "process": "a whole run of smm solve beside glpsol",
    "drift": "re-solving a problem that moves",
    "workloads": "power grids and predictive control, cold and warm, beside HiGHS",
    "updates": "a re-solve after a change of one side, beside one after a change of all",
    "learn": "smm.learn beside the loop without a model, and beside its own untrained parts",
    "python": "smm.linprog beside SciPy",
    "edits": "cutting planes and column generation beside highspy",
    "cvxpy": "a CVXPY problem with parameters, beside HiGHS and Clarabel",
    "hosts": "SPO+ in PyTorch beside warm HiGHS, and the studies of cobrapy beside GLPK",
    "generate": "samples a second, beside --baseline if it is given, and memory",
    "mpi": "generating and solving on two ranks",
    "release": "dense and drift beside the build that --baseline names",
}
PEERS = ["DAQP", "GLPK", "Clp", "HiGHS"]


def shape(text: str) -> tuple[int, int]:
    columns, rows = text.split("x")
    return int(columns), int(rows)


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="./run bench",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="sections:\n" + "\n".join(f"  {name:11}{text}" for name, text in SECTIONS.items()),
    )
    parser.add_argument(
        "sections", nargs="*", metavar="SECTION", help="default: all but hosts, which needs PyTorch"
    )
    parser.add_argument("--small", action="store_true", help="small sizes, to see that all runs")
    parser.add_argument(
        "--shapes", nargs="+", type=shape, metavar="NxROWS", help="for dense, apex and release"
    )
    parser.add_argument(
        "--peers",
        nargs="*",
        choices=PEERS,
        default=PEERS,
        help="for many, dense, apex, sparse, large and workloads; with no name, smm runs alone",
    )
    parser.add_argument(
        "--problems",
        nargs="+",
        metavar="NAME",
        help="for sparse: sets (netlib, netlib-large, infeasible, generated), problems of theirs "
        "(bnl2, flow-10k), or paths of files or folders; for large: its problems (qap12, cvar)",
    )
    parser.add_argument(
        "--families",
        nargs="+",
        metavar="NAME",
        help="families (grid300-dense, masses6); for many, calls, learn and gpu also day118, "
        "supply and the like; for workloads also groups (dense-grids, sparse-grids, masses); for "
        "learn also others",
    )
    parser.add_argument(
        "--guides", action="store_true", help="netlib, sparse and workloads with exact too"
    )
    parser.add_argument("--model", type=Path, help="the same with this model too")
    parser.add_argument(
        "--limit",
        type=float,
        metavar="SECONDS",
        help="of a solve in netlib, sparse, large, workloads and tall, or a run in many; "
        "inf for none",
    )
    parser.add_argument("--large", action="store_true", help="netlib-large, 120 s a problem")
    parser.add_argument(
        "--baseline", type=Path, metavar="BUILD_DIR", help="for release and generate"
    )
    options = parser.parse_args()
    if "release" in options.sections and options.baseline is None:
        parser.error("release needs --baseline, a build folder in which smm-bench was built")
    if not options.sections:
        left_out = {"hosts"} if options.baseline else {"hosts", "release"}
        options.sections = [name for name in SECTIONS if name not in left_out]
    for name in options.sections:
        if name not in SECTIONS:
            parser.error(f'"{name}" is not a section; choose from {", ".join(SECTIONS)}')
    return options


def main() -> int:
    options = parse()
    # Before NumPy loads: its idle threads would compete with the solvers.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    status = 0
    for name in options.sections:
        print(f"## {name}: {SECTIONS[name]}\n", flush=True)
        try:
            importlib.import_module(f"smm_bench.{name}").run(options)
        except (RuntimeError, OSError, ImportError) as error:
            print(f"FAILED: {error}\n", file=sys.stderr, flush=True)
            status = 1
    return status
