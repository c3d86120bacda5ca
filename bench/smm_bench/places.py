"""Where things are. SMM_BUILD names another build folder."""

import os
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("SMM_BUILD", ROOT / "build"))
DATA = ROOT.parent / "shared" / "data"
SMM = BUILD / "bin" / "smm"
SPLIT_SOLVE = BUILD / "bench" / "smm-split-solve"
