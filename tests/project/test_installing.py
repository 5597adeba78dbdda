import subprocess
import sys

import pytest

from support.files import ROOT
from support.product import python, read_raster


def call(*command, cwd):
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize("way", ["wheel", "git"])
def test_installed_outside_the_checkout(flat_zip, tmp_path, way):
    requirement = f"git+{ROOT.as_uri()}"
    if way == "wheel":
        call("git", "clone", "-q", ROOT, "clone", cwd=tmp_path)
        call(sys.executable, "-m", "build", "-o", "dist", "clone", cwd=tmp_path)
        (requirement,) = (tmp_path / "dist").glob("*.whl")
    call(sys.executable, "-m", "venv", "--without-pip", "env", cwd=tmp_path)
    call(
        sys.executable,
        "-m",
        "pip",
        "--python",
        "env/bin/python",
        "install",
        "-q",
        "--no-compile",
        requirement,
        cwd=tmp_path,
    )
    call("env/bin/p2148", "import", flat_zip, "maps", cwd=tmp_path)
    call("env/bin/p2148", "render", "-p", 1, "--maps", "maps", "-o", "map.tif", cwd=tmp_path)
    assert (read_raster(tmp_path / "map.tif").values == 22).all()
    code = "import p2148, sys; wind = p2148.open_maps('maps').wind_speed(0, 0, 50)\n"
    code += "print(wind, 'rasterio' in sys.modules, p2148.__file__)"
    wind, on_rasterio, origin = call("env/bin/python", "-c", code, cwd=tmp_path).split()
    assert (wind, on_rasterio, origin.startswith(str(tmp_path))) == ("16.0", "True", True)
    call("env/bin/p2148", "demo", "demo", cwd=tmp_path)  # needs the packaged resources


def test_importing_the_package_loads_nothing_heavy():
    assert python("import p2148, sys; print({'numpy', 'qgis', 'rasterio'} & set(sys.modules))").stdout == "set()\n"
