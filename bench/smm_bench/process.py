"""From the start of a process to its end, on a tiny file."""

import json
import re
from argparse import Namespace

from smm_bench import programs
from smm_bench.places import ROOT, SMM
from smm_bench.report import median, ratio, require_agreement, spread, table


def run(options: Namespace) -> None:
    path = ROOT / "examples" / "paper-1.lp"
    ours: programs.Command = [SMM, "solve", path]
    theirs: programs.Command = ["glpsol", "--lp", path]
    require_agreement(
        "smm solve",
        json.loads(programs.output_of([*ours, "--json"]))["objective"],
        float(re.findall(r"obj =\s*(\S+)", programs.output_of(theirs))[-1]),
    )
    rounds = [
        [programs.seconds_of(command) for command in (ours, theirs, ["true"])]
        for _ in range(20 if options.small else 300)
    ]
    smm, glpsol, nothing = zip(*rounds, strict=True)
    launch = median(nothing)
    table(
        f"Milliseconds for {path.name}. The last ratio is with the time of `true` taken off both.",
        ["smm solve", "glpsol", "true", "smm over glpsol", "net"],
        [
            [
                *(spread(times, 1e-3) for times in (smm, glpsol, nothing)),
                ratio(median(smm) / median(glpsol)),
                ratio((median(smm) - launch) / (median(glpsol) - launch)),
            ]
        ],
    )
