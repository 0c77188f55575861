# Holds the tree to the last release. Its descriptions are committed, so that a shallow clone is enough.

RELEASED := .ci/compat/released
PYTHON_API := PYTHONPATH=client/python/src:gen/python $(PY_STATE)/newest/bin/python -B .ci/compat/python_api.py
COMMAND_API := $(GO) test -vet=off ./cmd/seifert/internal/cli -run '^TestReleased'

.PHONY: check-compat compat-proto compat-go compat-python compat-command describe-release

check-compat: compat-proto compat-go compat-python compat-command

compat-proto: $(BUF)
	$(BUF) breaking --against $(RELEASED)/proto.binpb

compat-go: $(TOOLS)/goapi
	$(TOOLS)/goapi $(RELEASED)/go.txt

compat-python: $(PY_STATE)/newest/ready
	$(PYTHON_API) $(RELEASED)/python.json

compat-command:
	$(COMMAND_API)

# Run this on the commit of a new release, and at no other time.
describe-release: check-compat
	$(BUF) build --exclude-source-info -o $(RELEASED)/proto.binpb
	$(TOOLS)/goapi -write $(RELEASED)/go.txt
	$(PYTHON_API) --write $(RELEASED)/python.json
	$(COMMAND_API) -describe-release

$(TOOLS)/goapi: $(wildcard .ci/compat/goapi/*)
	cd .ci/compat/goapi && $(GO) build -o $(CURDIR)/$@ .
