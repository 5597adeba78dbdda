from datetime import datetime, timedelta

import pytest

from support.files import write

TIMES = [datetime(2020, 1, 13) + timedelta(minutes=30 * n) for n in range(100)]


@pytest.fixture
def station(cli, tmp_path):
    """Runs the command on a table. `row` makes a line of a time and a speed, which counts from 1 to 10 and again."""

    def run(header, row, *flags, fails=False, times=TIMES, footer="", command="station"):
        text = header + "\n" + "".join(row(time, n % 10 + 1) + "\n" for n, time in enumerate(times)) + footer
        return cli(command, write(tmp_path / "a.csv", text), *flags, fails=fails)

    return run
