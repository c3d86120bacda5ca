"""Runs whole processes."""

import os
import resource
import subprocess
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

Command = Sequence[str | int | Path]


def output_of(command: Command) -> str:
    words = [str(word) for word in command]
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise RuntimeError(f"{' '.join(words)} ended with {done.returncode}: {done.stderr.strip()}")
    return done.stdout


def seconds_of(command: Command) -> float:
    start = time.perf_counter()
    output_of(command)
    return time.perf_counter() - start


def core_seconds_of(command: Command) -> float:
    """Processor time, of all its threads."""

    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = spent()
    output_of(command)
    return spent() - before


def peak_megabytes_of(command: Command) -> float:
    # Through GNU time: a direct child would inherit the peak of this process.
    with tempfile.NamedTemporaryFile("r") as record:
        output_of(["time", "--format=%M", f"--output={record.name}", *command])
        return int(record.read()) * 1024 / 1e6


def on_ranks(ranks: int, command: Command) -> Command:
    """On this machine, through shared memory."""
    as_root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
    local = ["--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo"]
    return ["mpirun", *as_root, *local, "--oversubscribe", "-n", ranks, *command]
