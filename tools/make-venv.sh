#!/usr/bin/env bash
# Make one of the two environments. They stay apart because rasterio's wheel brings a second GDAL.
set -euo pipefail
cd "$(dirname "$0")/.."
python=${SYSTEM_PYTHON:-/usr/bin/python3}

case ${1:?usage: make-venv.sh qgis|pip} in
qgis)
  "$python" -m venv --clear --system-site-packages .venv-qgis
  # QGIS and osgeo are compiled against the system's NumPy: pip must not replace it.
  "$python" -c 'import numpy; print("numpy==" + numpy.__version__)' > .venv-qgis/constraints.txt
  pytest_qgis=$("$python" -c 'from qgis.core import Qgis
print("pytest-qgis==2.1.0" if Qgis.QGIS_VERSION_INT < 33400 else "pytest-qgis>=3")')
  .venv-qgis/bin/pip install -q -c .venv-qgis/constraints.txt pytest pytest-xdist openpyxl "$pytest_qgis"
  .venv-qgis/bin/pip install -q --no-deps -e .
  ;;
pip)
  "$python" -m venv --clear .venv-pip
  .venv-pip/bin/pip install -q -r tools/requirements-pip.txt -e '.[dask,vector]'
  ;;
esac
