import shutil
import sys
import zipfile
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace

import pytest

import p2148
from p2148.p2148_plugin import cli as command_line
from p2148.p2148_plugin.maps.archive import download
from p2148.p2148_plugin.observations.fetching import client, service
from support import files, oracle
from support.climate import series_csv, stormy
from support.open_meteo import serving_era5
from support.server import serving

# One suite runs in every environment. Each leaves out what only another can run.
NEED_TOOLS_OR_PEERS = ["cluster", "eccodes", "pyextremes", "installing", "plain_code", "types"]
ALIKE_EVERYWHERE = ["source_rules", "degraded_records"]  # these use no back end, so once is enough
if find_spec("qgis"):
    pytest_plugins = ["support.qgis_fixtures"]
    collect_ignore_glob = [f"*/test_{name}.py" for name in NEED_TOOLS_OR_PEERS + ALIKE_EVERYWHERE]
else:
    collect_ignore = ["desktop", "processing_provider"]
if sys.platform == "win32":
    collect_ignore_glob = [f"*/test_{name}.py" for name in NEED_TOOLS_OR_PEERS]


def keep_user_data_in(home, patch):
    """Wherever the system keeps it, so that no test touches the developer's own map sets."""
    patch.delenv("P2148_MAPS", raising=False)
    patch.setenv("XDG_DATA_HOME", str(home))
    patch.setenv("LOCALAPPDATA", str(home))
    if sys.platform == "darwin":
        patch.setenv("HOME", str(home))
        home = home / "Library" / "Application Support"
    return home / "p2148" / "maps"


@pytest.fixture(scope="session", autouse=True)
def private_user_data(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        keep_user_data_in(tmp_path_factory.mktemp("user-data"), patch)
        patch.setenv("no_proxy", "127.0.0.1")
        patch.delenv(service.KEY_VARIABLE, raising=False)
        yield


@pytest.fixture(autouse=True)
def default_place(tmp_path, monkeypatch):
    return keep_user_data_in(tmp_path.with_name(tmp_path.name + "-user-data"), monkeypatch)


@pytest.fixture
def held_open(monkeypatch):
    """Opens a file as another program would. Where the system would still let it move, it is made to refuse."""

    @contextmanager
    def hold(path):
        def refusing(source, target, replace=Path.replace):
            if path in (source, Path(target)):
                raise PermissionError(13, "Access is denied")
            return replace(source, target)

        with path.open("rb"), monkeypatch.context() as patch:
            if sys.platform != "win32":
                patch.setattr(Path, "replace", refusing)
            yield

    return hold


@pytest.fixture(scope="session")
def rough():
    return files.rough_maps()


@pytest.fixture(scope="session")
def rough_set(rough, tmp_path_factory):
    """The folder of the rough maps, with W_30, as the real importer stores them."""
    folder = tmp_path_factory.mktemp("rough")
    texts = {f"{oracle.STEMS[p]}.txt": files.as_text(values) for p, values in rough.items()}
    archive = files.write(folder / "rough.zip", files.zipped({**texts, **files.SOURCE_NOTE}))
    p2148.import_maps(archive, folder / "set")
    archive.unlink()
    return folder / "set"


@pytest.fixture(scope="session")
def maps(rough_set):
    return p2148.open_maps(rough_set)


@pytest.fixture(scope="session")
def flat_zip(tmp_path_factory):
    """30 m/s everywhere at 0.01 %, 22 at 1 %, 16 at 50 % and 10 at 99 %."""
    content = files.zipped({**files.flat_files(), **files.SOURCE_NOTE}, zipfile.ZIP_DEFLATED)
    return files.write(tmp_path_factory.mktemp("flat") / "flat.zip", content)


@pytest.fixture(scope="session")
def flat_set(flat_zip):
    p2148.import_maps(flat_zip, flat_zip.with_name("set"))
    return flat_zip.with_name("set")


@pytest.fixture
def readers_folder(flat_zip, flat_set, default_place, tmp_path, monkeypatch):
    """What the examples take a reader to have: ITU's archive, a default map set and a buoy's records."""
    shutil.copy(flat_zip, tmp_path / "archive.zip")
    shutil.copytree(flat_set, default_place)
    files.write(tmp_path / "buoy.csv", series_csv(*stormy(9000)))
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def server(flat_zip, monkeypatch):
    monkeypatch.setattr(download, "_PAUSES", (0.1, 0.1, None))
    with serving(flat_zip.read_bytes()) as running:
        yield running


@pytest.fixture
def cli(capsys):
    def run(*arguments, fails=False):
        code = command_line.main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        assert code == int(fails), err
        return SimpleNamespace(out=out, err=err)

    return run


@pytest.fixture
def era5(monkeypatch):
    """Both of Open-Meteo's hosts are the loopback server's, and waits are noted instead of waited."""
    with serving_era5() as server:
        server.waits = []
        monkeypatch.setattr(service, "FREE_URL", server.url)
        monkeypatch.setattr(service, "CUSTOMER_URL", server.customer_url)
        monkeypatch.setattr(client, "wait", lambda seconds, _: server.waits.append(seconds))
        client._spent.clear()
        yield server
