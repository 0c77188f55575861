# The Python client's targets. The top-level Makefile includes this file, and has a rule for bin/seifert.

PYTHON ?= python3
PY_STATE := .cache/python
PY_PROTOS := $(sort $(wildcard proto/seifert/v1/*.proto))
PY_SOURCES := $(wildcard client/python/src/seifert/*.py client/python/src/seifert/py.typed gen/python/seifert/v1/*.py*) \
	client/python/pyproject.toml client/python/hatch_build.py client/python/notices.py

# uv installs in seconds, and can resolve to the lowest versions that pyproject.toml allows.
UV := $(PY_STATE)/uv/bin/uv --quiet --cache-dir $(abspath $(PY_STATE))/uv-cache

$(PY_STATE)/uv/bin/uv:
	PIP_ROOT_USER_ACTION=ignore $(PYTHON) -m pip install --quiet --upgrade --target $(PY_STATE)/uv uv==0.13.8

# $(call py_environment,PYTHON,ARGUMENTS) makes the target's folder a new environment, and installs into it.
define py_environment
	$(UV) venv --clear --python '$(1)' $(@D)
	$(UV) pip install --python $(@D) $(2)
	touch $@
endef

# The generator and the lowest runtime have no wheels for later Pythons.
PY_OLD := >=3.10,<3.12
PY_TEST_NEEDS := -r client/python/pyproject.toml --all-extras -r client/python/requirements/test.txt

$(PY_STATE)/generate/ready: client/python/requirements/generate.txt | $(PY_STATE)/uv/bin/uv
	$(call py_environment,$(PY_OLD),-r $<)

$(PY_STATE)/lint/ready: client/python/requirements/lint.txt | $(PY_STATE)/uv/bin/uv
	$(call py_environment,$(PYTHON),-r $<)

$(PY_STATE)/lowest/ready: client/python/pyproject.toml client/python/requirements/test.txt | $(PY_STATE)/uv/bin/uv
	$(call py_environment,$(PY_OLD),--resolution lowest-direct --only-binary :all: $(PY_TEST_NEEDS))

$(PY_STATE)/newest/ready: client/python/pyproject.toml client/python/requirements/test.txt | $(PY_STATE)/uv/bin/uv
	$(call py_environment,$(PYTHON),$(PY_TEST_NEEDS))

# The tests see the package as a user does: installed from a wheel, with the command that it carries.
$(PY_STATE)/wheel/ready: $(PY_SOURCES) bin/seifert | $(PY_STATE)/uv/bin/uv
	rm -rf $(@D)
	SEIFERT_BINARY=$(abspath bin/seifert) $(UV) build --wheel --python $(PYTHON) --out-dir $(@D) client/python
	touch $@

$(PY_STATE)/lowest/installed $(PY_STATE)/newest/installed: %/installed: %/ready $(PY_STATE)/wheel/ready
	$(UV) pip install --no-cache --python $(@D) --reinstall-package seifert $(PY_STATE)/wheel/*.whl
	touch $@

# $(call pytest,ENVIRONMENT) is the command that runs pytest there. The tests start many Pythons, which
# share their bytecode.
pytest = PYTHONDONTWRITEBYTECODE= $(PY_STATE)/$(1)/bin/python -m pytest -q -p no:cacheprovider -c client/python/pyproject.toml

.PHONY: generate-python test-python test-python-lowest test-python-newest lint-python dist

PY_PROTOC := $(PY_STATE)/generate/bin/python -m grpc_tools.protoc -Iproto

generate-python: $(PY_STATE)/generate/ready
	rm -rf gen/python
	mkdir -p gen/python
	$(PY_PROTOC) --python_out=gen/python --pyi_out=gen/python $(PY_PROTOS)
	$(PY_PROTOC) --grpc_python_out=gen/python $$(grep -l '^service ' $(PY_PROTOS))

test-python: test-python-lowest test-python-newest

test-python-lowest: PY_CHOSEN := -m 'not heavy'
test-python-lowest test-python-newest: test-python-%: $(PY_STATE)/%/installed
	$(call pytest,$*) client/python/tests $(PY_CHOSEN) $(PYTEST_FLAGS)

PY_FILES = $(filter-out gen/%,$(wildcard $(shell git ls-files '*.py')))
PY_SCRIPTS = $(filter-out client/python/src/% client/python/tests/% client/cpp/tests/%,$(PY_FILES))
MYPY := $(PY_STATE)/lint/bin/mypy --config-file client/python/mypy.ini

lint-python: $(PY_STATE)/lint/ready
	$(PY_STATE)/lint/bin/ruff check --no-cache --config client/python/ruff.toml $(PY_FILES)
	$(PY_STATE)/lint/bin/ruff format --no-cache --config client/python/ruff.toml --diff --quiet $(PY_FILES)
	$(MYPY) --cache-dir $(PY_STATE)/mypy/package --strict client/python/src
	$(MYPY) --cache-dir $(PY_STATE)/mypy/scripts --ignore-missing-imports $(PY_SCRIPTS)

DIST_VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' client/python/pyproject.toml)
DIST_PLATFORMS := linux-amd64 linux-arm64 darwin-amd64 darwin-arm64

dist: | $(PY_STATE)/uv/bin/uv
	rm -rf dist .cache/dist
	mkdir -p dist
	set -e; for platform in $(DIST_PLATFORMS); do \
		name=seifert-$(DIST_VERSION)-$$platform; \
		GOOS=$${platform%-*} GOARCH=$${platform#*-} \
			$(GO) build -ldflags='-s -w' -o .cache/dist/$$name/seifert ./cmd/seifert; \
		cp LICENSE .cache/dist/$$name/; \
		GOOS=$${platform%-*} GOARCH=$${platform#*-} $(PYTHON) client/python/notices.py > .cache/dist/$$name/THIRD_PARTY_NOTICES; \
		tar -czf dist/$$name.tar.gz -C .cache/dist $$name; \
	done
	$(UV) build --wheel --no-create-gitignore --python $(PYTHON) --out-dir dist client/python
	cd dist && shasum -a 256 *.tar.gz *.whl > SHA256SUMS
