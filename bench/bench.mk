# The measurements that the docs quote. The top-level Makefile includes this file after client/python/python.mk.

# To time the authors' package too, name a Python that can import it and has bench/requirements.txt.
BENCH_PYTHON ?= $(PY_STATE)/bench/bin/python
SEEDS ?= 3

.PHONY: bench battery

$(PY_STATE)/bench/ready: bench/requirements.txt | $(PY_STATE)/uv/bin/uv
	$(call py_environment,$(PYTHON),-r $<)

# ASPIRE needs many packages, so it has an environment to itself. `make bench BENCH_FLAGS=cryo` runs its part alone.
$(PY_STATE)/aspire/ready: bench/requirements-aspire.txt | $(PY_STATE)/uv/bin/uv
	$(call py_environment,$(PYTHON),-r $<)

bench: $(if $(ASPIRE_PYTHON),,$(PY_STATE)/aspire/ready)
bench: bin/seifert $(PY_STATE)/newest/installed $(if $(filter $(PY_STATE)/%,$(BENCH_PYTHON)),$(PY_STATE)/bench/ready)
	$(GO) build -o $(TOOLS)/rips ./bench/rips
	$(GO) build -tags countflops -o $(TOOLS)/seifert-countflops ./cmd/seifert
	-$(MAKE) $(TOOLS)/seifert-release
	$(BENCH_PYTHON) bench/run.py $(BENCH_FLAGS)

# A shallow clone lacks the released commit, and the benchmark then leaves it out.
RELEASE := da94dc7
$(TOOLS)/seifert-release:
	git cat-file -e $(RELEASE)
	mkdir -p .cache/release
	git archive $(RELEASE) | tar -x -C .cache/release
	cd .cache/release && $(GO) build -buildvcs=false -o $(CURDIR)/$@ ./cmd/seifert

battery:
	$(GO) test ./engine -run '^TestBattery' -v -timeout 2h -battery $(SEEDS)
