QGIS := .venv-qgis/bin
PIP := .venv-pip/bin
SOURCE := __init__.py p2148_plugin processing_provider
DIST ?= dist
PYTEST := pytest -q -n auto --maxprocesses 4 --dist worksteal tests
export QT_QPA_PLATFORM ?= offscreen

.PHONY: help demo test test-quick test-formats test-degraded test-qgis test-windows check format docs bench calibrate fuzz package install debian postgis

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "  make %-13s %s\n", $$1, $$2}' Makefile

demo: .venv-qgis/ready ## Import, sample and render in QGIS, into build/demo (ARCHIVE=path.zip for ITU's maps)
	@$(QGIS)/python tools/demo.py build/demo $(if $(ARCHIVE),"$(ARCHIVE)")

test: .venv-qgis/ready .venv-pip/ready .venv-manual/ready postgis ## Run the tests: in QGIS on osgeo, then without QGIS on rasterio
	$(QGIS)/$(PYTEST)
	$(PIP)/$(PYTEST)

test-quick: .venv-qgis/ready ## Run the quick tests in QGIS, for the edit loop
	$(QGIS)/$(PYTEST) -m "not slow and not realdata"

test-formats: .venv-qgis/ready .venv-pip/ready postgis ## Run the whole matrix of formats, geometries and attributes
	P2148_WHOLE_MATRIX=1 $(QGIS)/$(PYTEST) -k test_every_format
	P2148_WHOLE_MATRIX=1 $(PIP)/$(PYTEST) -k test_every_format

test-degraded: .venv-pip/ready ## Run the whole matrix of imperfect station records
	P2148_THOROUGH=1 $(PIP)/$(PYTEST) -k test_degraded_records

test-qgis: ## Run the tests on another Debian's QGIS, as root: SUITE=trixie or SUITE=forky
	tools/test-in-root.sh $(SUITE)

test-windows: .venv-pip/ready ## Run the tests that need no QGIS on a Windows Python under Wine, as root
	tools/test-in-wine.sh -n 2 tests

check: .venv-pip/ready ## Run ruff, mypy, the rules on the source, Bandit and detect-secrets
	$(PIP)/ruff check .
	$(PIP)/ruff format --check .
	@# mypy takes a package's name from its folder.
	mkdir -p .venv-pip/typed && ln -sfn "$(CURDIR)" .venv-pip/typed/p2148
	cd .venv-pip/typed && ../bin/mypy --config-file p2148/pyproject.toml $(addprefix p2148/,$(SOURCE))
	$(PIP)/pytest -q tests/project/test_source_rules.py tests/project/test_plain_code.py
	$(PIP)/bandit -q -r $(SOURCE)
	git ls-files -z | xargs -0 $(PIP)/detect-secrets-hook

format: .venv-pip/ready ## Sort imports and format the code
	$(PIP)/ruff check -q --select I --fix .
	$(PIP)/ruff format -q .

docs: .venv-pip/ready ## Rewrite the manual's tables of options and its page on the Python API
	$(PIP)/python tools/option_tables.py
	$(PIP)/python tools/api_page.py

bench: .venv-qgis/ready ## Time each job beside its peer (ONLY="points render" picks groups)
	$(QGIS)/pip install -q -c .venv-qgis/constraints.txt 'pandas>=2' pyextremes xarray 'dask[array]' cfgrib eccodes
	$(QGIS)/python benchmarks/run.py $(ONLY)

calibrate: .venv-pip/ready ## Measure each method's 100-year wind on simulated and held-out years
	PYTHONPATH=tests $(PIP)/python tools/calibrate.py

fuzz: .venv-pip/ready ## Fuzz the parsers with atheris (SECONDS_EACH=30)
	$(PIP)/pip install -q atheris
	$(PIP)/python tests/fuzz.py build/fuzz $(or $(SECONDS_EACH),30)

package: .venv-manual/ready ## Build dist/p2148.zip, the plugin and its manual, from the last commit
	mkdir -p "$(DIST)"
	git archive --prefix=p2148/ -o "$(DIST)/p2148.zip" HEAD
	.venv-manual/bin/python tools/add_manual.py "$(DIST)/p2148.zip"

install: package ## Install the plugin into your QGIS profile (PROFILE=folder for another)
	python3 tools/install.py "$(DIST)/p2148.zip" $(if $(PROFILE),"$(PROFILE)/python/plugins")
	@echo "Restart QGIS, then tick P.2148 Wind under Plugins > Manage and Install Plugins > Installed."

debian:
	@tools/install-debian.sh $$(grep -v '^#' tools/debian-packages.txt)

postgis:
	@[ -n "$$P2148_WITHOUT_POSTGIS" ] || tools/install-debian.sh postgresql postgresql-postgis postgresql-postgis-scripts

# Apart from the others, so that the zip can be built where there is no QGIS, or no Debian.
.venv-manual/ready:
	python3 -c 'import ensurepip' 2>/dev/null || tools/install-debian.sh python3-venv
	python3 -m venv --clear .venv-manual
	.venv-manual/bin/pip install -q 'markdown~=3.5'
	@touch $@

.venv-%/ready: pyproject.toml tools/make-venv.sh tools/requirements-pip.txt | debian
	tools/make-venv.sh $*
	@touch $@
