import re

import pytest

import p2148
from support.download_cases import FAILS, SUCCEEDS

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(("path", "requests"), SUCCEEDS)
def test_download_and_import(cli, server, path, requests):
    cli("download", "--url", f"{server.url}/{path}")
    assert p2148.open_maps().wind_speed(0, 0, 1) == 22
    assert len(server.requests) == requests


@pytest.mark.parametrize(("path", "cause", "requests"), [*FAILS, ("silent", "timed out", 3)])
def test_failure_says_how_to_download_by_hand(cli, server, tmp_path, path, cause, requests):
    run = cli("download", tmp_path / "set", "--url", f"{server.url}/{path}", "--timeout", 0.5, fails=True)
    assert re.search(f"Error: .*({cause}).*by hand", run.err)
    assert len(server.requests) == requests
    assert not (tmp_path / "set").exists()


def test_only_web_addresses(cli, flat_zip):
    assert "not an http" in cli("download", "--url", flat_zip.as_uri(), fails=True).err
