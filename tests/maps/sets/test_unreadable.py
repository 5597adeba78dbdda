from pathlib import Path

import pytest

import p2148
from support.product import small_set


@pytest.mark.parametrize("name", ["mapset.json", "W_001.tif"])
def test_a_file_that_may_not_be_read_is_not_called_damaged(tmp_path, monkeypatch, name):
    folder = small_set(tmp_path / "set")

    def refusing(path, read_bytes=Path.read_bytes):  # root may read any file, whatever its mode
        if path.name == name:
            raise PermissionError(13, "Permission denied")
        return read_bytes(path)

    monkeypatch.setattr(Path, "read_bytes", refusing)
    with pytest.raises(p2148.P2148Error, match=rf"{name} cannot be read \(Permission denied\)"):
        p2148.open_maps(folder)
