"""smm generate, as a whole process."""

import tempfile
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

from smm_bench import programs
from smm_bench.places import SMM
from smm_bench.programs import Command
from smm_bench.report import figure, median, ratio, spread, table

CONFIG = """\
format_version = 1
[[problems]]
family = "dense"
variables = [10, 10]
"""


def measure(
    probe: Callable[[Command], float], samples: int, threads: int, program: Path = SMM
) -> float:
    with tempfile.TemporaryDirectory() as folder:
        config, out = Path(folder, "bench.toml"), Path(folder, "data.h5")
        config.write_text(CONFIG)
        flags: Command = ["--out", out, "--samples", samples, "--threads", threads]
        return probe([program, "generate", config, *flags])


def rate_line(samples: int, seconds: Callable[[int], float]) -> list[str]:
    """From the seconds that one worker and two workers take."""
    pairs = [(samples / seconds(1), samples / seconds(2)) for _ in range(3)]
    one, two = zip(*pairs, strict=True)
    return [f"{samples:,}", spread(one), spread(two), ratio(median(two) / median(one))]


def report_baseline(samples: int, baseline: Path) -> None:
    builds = (SMM, baseline / "bin" / "smm")
    pairs = [
        [samples / measure(programs.core_seconds_of, samples, 1, smm) for smm in builds]
        for _ in range(3)
    ]
    ours, theirs = zip(*pairs, strict=True)
    table(
        "Samples a second of processor time at n = 10, on one thread. The builds take turns.",
        ["samples", "this build", "baseline", "times faster"],
        [[f"{samples:,}", spread(ours), spread(theirs), ratio(median(ours) / median(theirs))]],
    )


def run(options: Namespace) -> None:
    samples = 50_000 if options.small else 1_000_000
    table(
        "Samples a second at n = 10, with the start of the process and the writing of the file.",
        ["samples", "one thread", "two threads", "gain"],
        [rate_line(samples, lambda threads: measure(programs.seconds_of, samples, threads))],
    )
    if options.baseline:
        report_baseline(samples // 2, options.baseline)
    few, many = (measure(programs.peak_megabytes_of, n, 2) for n in (samples // 10, samples))
    table(
        "Peak memory in MB, on two threads.",
        [f"{samples // 10:,} samples", f"{samples:,} samples", "growth"],
        [[figure(few), figure(many), ratio(many / few)]],
    )
