"""solve_many on a GPU, beside the same call on all cores. PyTorch holds the arrays on the GPU."""

import importlib
import mmap
import multiprocessing
import os
import time
from argparse import Namespace
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

import smm
from smm_bench.families import Family
from smm_bench.many import MICROSECOND, NINE
from smm_bench.report import figure, mean_ratio, median, ratio, table
from smm_bench.scenarios import Run, Scenarios, chosen

COUNT = 20_000
LARGE_COUNTS = {"day300": 2000, "day1354": 200}
SMALL_SHARE = 40
ROUNDS = 3
LONG_CALL = 1.0  # Seconds. Such a call is timed once.
PARTS = 16  # Of the draws, each with a seed of its own.
WAYS = ("CPU", "from the host", "from the GPU")


@dataclass
class Call:
    seconds: float  # A scenario.
    left: float  # The share that the GPU has not finished.


@dataclass
class Case:
    """Each list has a call for each of the ways."""

    name: str
    count: int
    bytes_in: int  # Of a scenario.
    bytes_out: int
    first: list[Call]
    later: list[Call]


@dataclass
class Limits:
    """Bytes a second."""

    to_gpu: float
    from_gpu: float
    memory: float


def measure_limits(torch: Any) -> Limits:
    size = 1 << 29
    pinned = torch.ones(size, dtype=torch.uint8).pin_memory()
    one, other = pinned.cuda(), pinned.cuda()

    def rate(to: Any, source: Any) -> float:
        start = time.perf_counter()
        to.copy_(source)
        torch.cuda.synchronize()
        return size / (time.perf_counter() - start)

    pairs = ((one, pinned), (pinned, one), (one, other))
    to_gpu, from_gpu, copy = (max(rate(*pair) for _ in range(5)) for pair in pairs)
    return Limits(to_gpu, from_gpu, 2 * copy)


def draw(family: Family, count: int) -> Scenarios:
    """Drawing takes longer than solving, so processes share it."""
    share = count // PARTS
    arrays = {
        name: np.frombuffer(mmap.mmap(-1, PARTS * share * one.nbytes)).reshape(PARTS * share, -1)
        for name, one in Scenarios.of(family.lp, family.draws(0), 1).arrays.items()
    }

    def fill(part: int) -> None:
        for name, values in Scenarios.of(family.lp, family.draws(part), share).arrays.items():
            arrays[name][part * share : (part + 1) * share] = values

    fork = multiprocessing.get_context("fork")
    processes = [fork.Process(target=fill, args=(part,)) for part in range(PARTS)]
    for process in processes:
        process.start()
    for process in processes:
        process.join()
    if any(process.exitcode != 0 for process in processes):
        raise RuntimeError("drawing the scenarios has failed")
    return Scenarios(family.lp, arrays)


def timed(
    solver: Callable[[], smm.Solver], arrays: dict[str, Any], device: str
) -> tuple[smm.Solver, Call, Run]:
    start = time.perf_counter()
    made = solver()
    batch = made.solve_many(**arrays, device=device, progress=False)
    seconds = (time.perf_counter() - start) / len(batch)
    call = Call(seconds, 1 - batch.report["on_gpu"] / len(batch))
    return made, call, Run(seconds, batch.status.tolist(), batch.objective.tolist())


def measure(name: str, draws: list[Scenarios], torch: Any) -> Case:
    """The later call has new draws. Its rounds each begin on a copy of the solver."""
    rows, columns = draws[0].lp.matrix.shape
    bytes_in = sum(values[0].nbytes for values in draws[0].arrays.values())
    case = Case(name, len(draws[0]), bytes_in, 8 * (rows + columns), [], [])
    on_cpu: list[Run] = []
    for way in WAYS:
        device = "cpu" if way == "CPU" else "cuda"
        move = (lambda v: torch.from_numpy(v).cuda()) if way == "from the GPU" else np.asarray
        first, later = ({key: move(v) for key, v in each.arrays.items()} for each in draws)
        solver, call, first_run = timed(draws[0].new_solver, first, device)
        case.first.append(call)
        copies = [solver.copy() for _ in range(ROUNDS)]
        rounds = [timed(copies.pop, later, device)[1:]]
        while copies and rounds[0][0].seconds * case.count < LONG_CALL:
            rounds.append(timed(copies.pop, later, device)[1:])
        case.later.append(Call(median([call.seconds for call, _ in rounds]), rounds[0][0].left))
        runs = [first_run, *(run for _, run in rounds)]
        on_cpu = on_cpu or runs
        for k, run in enumerate(runs):
            run.require_same(on_cpu[min(k, 1)], f"{name}, {way}, beside the CPU")
        del solver, copies
    return case


def report(title: str, cases: list[Case], calls: list[list[Call]], limits: Limits) -> None:
    def line(case: Case, cpu: Call, host: Call, gpu: Call) -> list[str]:
        on_bus = max(case.bytes_in / limits.to_gpu, case.bytes_out / limits.from_gpu)
        in_memory = (case.bytes_in + case.bytes_out) / limits.memory
        return [
            *(case.name, f"{case.count:,}"),
            *(figure(call.seconds / MICROSECOND) for call in (cpu, host, gpu)),
            *(ratio(cpu.seconds / call.seconds) for call in (host, gpu)),
            f"{gpu.left:.2%}",
            f"{on_bus / host.seconds:.0%}",
            f"{in_memory / gpu.seconds:.1%}",
        ]

    means = [mean_ratio([each[0].seconds / each[k].seconds for each in calls]) for k in (1, 2)]
    table(
        f"{title} Microseconds a scenario, with x and duals kept, and how many times as quick as "
        "the CPU that is. Then the share of the scenarios that the CPU finished, and the share of "
        "the time that one pass over the inputs and outputs needs on the bus, or in memory.",
        ["family", "scenarios", *WAYS, *WAYS[1:], "left to the CPU", "bus", "memory"],
        [
            *(line(case, *each) for case, each in zip(cases, calls, strict=True)),
            ["geometric mean", *[""] * 4, *means, *[""] * 3],
        ],
    )


def run(options: Namespace) -> None:
    try:
        smm.Solver([1.0], [[1.0]]).solve_many(lower=[[0.0]], device="cuda")
    except smm.Error as error:
        print(f"SKIPPED: {error}\n")
        return
    torch = importlib.import_module("torch")
    limits = measure_limits(torch)
    print(
        f"{torch.cuda.get_device_name()}, beside {len(os.sched_getaffinity(0))} cores. "
        f"GB a second: {limits.to_gpu / 1e9:.0f} to it, {limits.from_gpu / 1e9:.0f} from it, and "
        f"{limits.memory / 1e9:,.0f} in its memory.\n"
    )
    cases = []
    for name, family in chosen(options.families or (["storm"] if options.small else NINE)):
        count = LARGE_COUNTS.get(name, COUNT) // (SMALL_SHARE if options.small else 1)
        both = draw(family, 2 * count)
        cases.append(measure(name, [both[: len(both) // 2], both[len(both) // 2 :]], torch))
    if cases:
        report("The first call on a new solver.", cases, [case.first for case in cases], limits)
        report("A later call, on new draws.", cases, [case.later for case in cases], limits)
