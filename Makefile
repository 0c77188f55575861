# Every target installs what it needs under .cache/. `make build` takes Go alone.

GO      ?= go
TOOLS   := .cache/bin

.PHONY: build demo test test-go lint lint-go lint-proto generate generate-go check-generated clean FORCE

build: bin/seifert

# Go's own cache knows best what is out of date.
bin/seifert: FORCE
	CGO_ENABLED=0 $(GO) build -trimpath -o $@ ./cmd/seifert

demo: bin/seifert
	bin/seifert demo

test: test-go test-python test-cpp

test-go:
	$(GO) test -race ./...
	$(GO) test -tags purego -short ./engine/...
	GOARCH=arm64 $(GO) build ./...

lint: lint-go lint-proto lint-python lint-cpp

lint-go: $(TOOLS)/golangci-lint
	$(TOOLS)/golangci-lint run ./...
	cd engine/internal/kernel/gen && $(CURDIR)/$(TOOLS)/golangci-lint run ./...

lint-proto: $(TOOLS)/buf
	$(TOOLS)/buf lint
	$(TOOLS)/buf format --diff --exit-code

generate: generate-go generate-python

generate-go: $(TOOLS)/buf
	$(TOOLS)/buf generate --clean
	cd engine/internal/kernel/gen && $(GO) run .

GENERATED := gen engine/internal/kernel

check-generated: generate
	@test -z "$$(git status --porcelain -- $(GENERATED))" || \
		{ git status --short -- $(GENERATED); echo "Run make generate and commit the result."; exit 1; }

$(TOOLS)/buf: .tools/buf/go.mod
	cd .tools/buf && GOBIN=$(CURDIR)/$(TOOLS) $(GO) install tool && touch $(CURDIR)/$@

$(TOOLS)/golangci-lint: .tools/lint/go.mod
	cd .tools/lint && GOBIN=$(CURDIR)/$(TOOLS) $(GO) install tool && touch $(CURDIR)/$@

clean:
	rm -rf bin dist .cache

include client/python/python.mk client/cpp/cpp.mk bench/bench.mk .ci/slurm/slurm.mk
