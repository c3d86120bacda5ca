"""Where things are. SMM_BUILD names another build folder, SMM_DATA the public collections."""

import os
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("SMM_BUILD", ROOT / "build"))
DATA = ROOT / (os.environ.get("SMM_DATA") or "../shared/data")
SMM = BUILD / "bin" / "smm"
SPLIT_SOLVE = BUILD / "bench" / "smm-split-solve"
