"""Run PennyLane's shared device tests on rqga.bitslice, exactly and with shots, side by side."""

import os
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

SUITE = Path(find_spec("pennylane").origin).parent / "devices" / "tests"
COMMAND = [sys.executable, "-m", "pytest", "-q", str(SUITE), "--device=rqga.bitslice"]
# The suite is not ours, so our rule that warnings are errors does not apply to it.
OPTIONS = ["-c", os.devnull, f"--rootdir={SUITE}", "-p", "no:cacheprovider", "--disable-warnings"]
QUIET = ["--no-flaky-report", "--benchmark-disable"]

runs = [
    subprocess.Popen(
        [*COMMAND, f"--shots={shots}", *OPTIONS, *QUIET],
        stdout=subprocess.PIPE,
        text=True,
        env=os.environ | {"OMP_NUM_THREADS": "1"},
    )
    for shots in (None, 20_000)
]
for run in runs:
    print(run.communicate()[0])
sys.exit(max(abs(run.returncode) for run in runs))
