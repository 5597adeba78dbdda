"""`make fuzz`. Usage: fuzz.py FOLDER SECONDS_EACH. Add what it finds to FOUND in project/test_fuzz_cases.py."""

import subprocess
import sys
from functools import partial
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["p2148"]):
    from support.fuzz_targets import TARGETS, survives

folder, seconds, *chosen = sys.argv[1:]
if not chosen:
    failed = [name for name in TARGETS if subprocess.run([sys.executable, *sys.argv, name], check=False).returncode]
    sys.exit(f"Faults in {', '.join(failed)}: the inputs are in {folder}" if failed else 0)

corpus = Path(folder) / chosen[0]
corpus.mkdir(parents=True, exist_ok=True)
for number, seed in enumerate(TARGETS[chosen[0]][1]):
    (corpus / f"seed-{number}").write_bytes(seed)
flags = [
    f"-max_total_time={seconds}",
    "-timeout=5",
    "-verbosity=0",
    "-print_final_stats=1",
    f"-artifact_prefix={corpus}-",
]
atheris.Setup([sys.argv[0], str(corpus), *flags], partial(survives, chosen[0]))
atheris.Fuzz()
