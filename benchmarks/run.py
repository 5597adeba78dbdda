"""`make bench`. Each group runs in a process of its own. Usage: run.py [GROUP...]"""

import os
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).parent
GROUPS = sorted(path.stem.removeprefix("bench_") for path in HERE.glob("bench_*.py"))

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(GROUPS):
        sys.exit(f"No such group: {', '.join(unknown)}. There are: {', '.join(GROUPS)}")
    paths = os.pathsep.join(str(HERE.parent / name) for name in ("tests", "tools"))
    environment = {**os.environ, "PYTHONPATH": paths, "PYTHONWARNINGS": "ignore"}
    print("| Job | Measured | Target | |\n|---|---|---|---|", flush=True)
    runs = [subprocess.run([sys.executable, HERE / f"bench_{g}.py"], env=environment) for g in sys.argv[1:] or GROUPS]
    sys.exit(any(run.returncode for run in runs))
