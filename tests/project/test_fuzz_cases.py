import numpy as np
import pytest

from p2148 import P2148Error
from support.files import write, zipped
from support.fuzz_targets import TARGETS, survives

# What `make fuzz` has found, and its kin.
FOUND = [
    ("geojson", b'{"type":"Feature","geometry":{"type":[[[1,2],[3.4]]]}}'),
    ("geojson", b'{"type":"Feature","geometry":{"type":"LineString","coordinates":[[1,2],[3,' + b"9" * 400 + b"]]}}"),
]


@pytest.mark.parametrize(("name", "content"), FOUND, ids=range(len(FOUND)))
def test_found_input_is_refused_with_our_own_error(name, content):
    with pytest.raises(P2148Error):
        TARGETS[name][0](content)


@pytest.mark.parametrize("name", TARGETS)
@pytest.mark.slow
def test_seeded_mutations_raise_no_foreign_error(name):
    random = np.random.default_rng(0)
    for seed in TARGETS[name][1]:
        for _ in range(100):
            at = random.integers(len(seed))
            survives(name, seed[:at] + random.bytes(random.integers(3)) + seed[at + random.integers(3) :])


def test_a_zips_member_with_no_name_is_passed_over(cli, tmp_path):
    content = zipped({"a.csv": b"x", "b.csv": b"time,ws\n2020-01-01,1\n2020-01-02,3\n"}).replace(b"a.csv", b"\0.csv")
    assert "RECORDS 2" in cli("station", write(tmp_path / "in.zip", content)).out
