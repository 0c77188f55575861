# Every target installs what it needs under .cache/. `make build` takes Go alone.

GO      ?= go
TOOLS   := .cache/bin
BUF     := .cache/buf/bin/buf

# With one set of flags, the command, the linter and the tests share their compiled packages.
export CGO_ENABLED := 0
export GOFLAGS := $(shell $(GO) env GOFLAGS) -trimpath

.PHONY: build demo check setup test test-go test-arm64 soak lint lint-go lint-proto generate generate-go check-generated clean FORCE

build: bin/seifert

# Go's own cache knows best what is out of date.
bin/seifert: FORCE
	$(GO) build -o $@ ./cmd/seifert

demo: bin/seifert
	bin/seifert demo

# The quick checks to run before a commit. .ci/run adds the race detector, C++, arm64, the oldest Python packages and Slurm.
check: lint-go lint-proto lint-python check-compat
	$(GO) test -vet=off -short ./...
	$(MAKE) test-python-newest PY_CHOSEN="-m 'not heavy'"

test: test-go test-python test-cpp

# The race detector would sleep as each test binary exits, and unmap shadow memory only to fault it back.
GORACE ?= atexit_sleep_ms=0 clear_shadow_mmap_threshold=100000000

# These two make hundreds of fits, which take ten times as long under the race detector or without the vector
# kernels. They run whole in the ordinary build. In the other two, the tests below take each stage that has goroutines.
MANY_FITS := seifert/engine seifert/client/report
EACH_STAGE := Workers|Shards|Cancellation|Observer|EachFitter|BackgroundIsSetAside|TwoCircles|OneCircleIs|DecodeToTheirSamples|ExampleFit

# The linter runs vet.
test-go:
	$(GO) test -vet=off $(MANY_FITS)
	CGO_ENABLED=1 GOGC=400 $(GO) build -race ./...
	CGO_ENABLED=1 GORACE="$(GORACE)" $(GO) test -vet=off -race $(filter-out $(MANY_FITS),$(shell $(GO) list ./...))
	CGO_ENABLED=1 GORACE="$(GORACE)" $(GO) test -vet=off -race -run '$(EACH_STAGE)' ./engine
	$(GO) test -vet=off -tags purego -short $(filter-out $(MANY_FITS),$(shell $(GO) list ./engine/... ./internal/kernel))
	$(GO) test -vet=off -tags purego -run '$(EACH_STAGE)|KnownBundles' ./engine

# On arm64 the kernels are plain Go, and the compiler fuses multiplications with additions, so results round
# differently. Emulated arithmetic is slow, so these are the tests that rounding could upset most: the kernels,
# each fitter, the known bundles, the refusals, and the models that were stored on amd64.
# `make test-arm64 ARM64_TESTS='-short ./engine/...'` runs others in their place.
ARM64_TESTS ?= -skip 'EachFlawIsNamed/parallel-circles' \
	-run '^Test(KnownBundles|EachFitterAndWitness|EachFlawIsNamed|StoredModels.*)$$' ./engine ./cmd/seifert/internal/cli
ARM64_TEST := GOARCH=arm64 $(GO) test -vet=off -exec qemu-aarch64 -timeout 2h

test-arm64:
	@client/cpp/need-packages.sh qemu-user
	GOARCH=arm64 GOGC=400 $(GO) build ./...
	$(ARM64_TEST) -short ./internal/kernel ./engine/basemap ./engine/chart ./engine/cocycle
	$(ARM64_TEST) $(ARM64_TESTS)

# Load and failure at full size: 256 clients, 1,000 kills and 150 random fits. It takes about ten minutes, on Linux.
soak:
	$(GO) test -count=1 -timeout 2h -v -run 'InACrowd|TestKills|TestRandomFits' ./cmd/seifert -soak

lint: lint-go lint-proto lint-python lint-cpp

lint-go: $(TOOLS)/golangci-lint
	$(TOOLS)/golangci-lint run ./...
	cd internal/kernel/gen && $(CURDIR)/$(TOOLS)/golangci-lint run ./...
	cd .ci/compat/goapi && $(CURDIR)/$(TOOLS)/golangci-lint run ./...

lint-proto: $(BUF)
	$(BUF) lint
	$(BUF) format --diff --exit-code

generate: generate-go generate-python

generate-go: $(BUF) $(TOOLS)/protoc-gen-go
	$(BUF) generate --clean
	cd internal/kernel/gen && $(GO) run .

GENERATED := gen internal/kernel

check-generated: generate
	@test -z "$$(git status --porcelain -- $(GENERATED))" || \
		{ git status --short -- $(GENERATED); echo "Run make generate and commit the result."; exit 1; }

$(TOOLS)/protoc-gen-go: .tools/protoc/go.mod
	cd .tools/protoc && GOBIN=$(CURDIR)/$(TOOLS) $(GO) install tool && touch $(CURDIR)/$@

$(TOOLS)/golangci-lint: .tools/lint/go.mod
	cd .tools/lint && GOBIN=$(CURDIR)/$(TOOLS) $(GO) install tool && touch $(CURDIR)/$@

clean:
	rm -rf bin dist .cache

include client/python/python.mk client/cpp/cpp.mk bench/bench.mk .ci/slurm/slurm.mk .ci/compat/compat.mk

# Buf's own wheel spares minutes of compiling.
$(BUF): Makefile | $(PY_STATE)/uv/bin/uv
	$(UV) pip install --python $(PYTHON) --reinstall --target .cache/buf buf-bin==1.75.0
	touch $@

# With -j, the downloads overlap the compiling. One run of apt installs the emulator with the C++ packages.
setup: CPP_PACKAGES += qemu-user
setup: $(TOOLS)/golangci-lint $(TOOLS)/protoc-gen-go $(BUF) cpp-packages \
	$(patsubst %,$(PY_STATE)/%/ready,generate lint lowest newest)
