import subprocess
import sys

import pytest

from support.files import ROOT, write

USER_CODE = """
import p2148
maps = p2148.open_maps()
wind: float = maps.wind_speed(1, 2.5, 1)
shape: tuple[int, ...] = maps.wind_speed([1, 2], 2.5, 1).shape
answer: tuple[float, str] = maps.exceedance(1, 2, 20, return_bound=True)
wrong: float = maps.wind_speed([1, 2], 2.5, 1)
"""


@pytest.mark.slow
def test_scalars_give_a_float_and_arrays_do_not(tmp_path):
    (tmp_path / "p2148").symlink_to(ROOT)
    write(tmp_path / "user.py", USER_CODE)
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", "--no-error-summary", "user.py"]
    faults = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False).stdout.splitlines()
    assert [fault.split(":")[:2] for fault in faults] == [["user.py", "7"]]
