GO ?= go
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
PLATFORMS = linux/amd64 linux/arm64 linux/386 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64

# Tools are pinned, and installed under their version so that a new pin takes effect.
LINT = $(CURDIR)/.tools/golangci-lint-$(LINT_VERSION)/golangci-lint
LINT_VERSION = v2.15.0
APIDIFF = $(CURDIR)/.tools/apidiff-$(APIDIFF_VERSION)/apidiff
APIDIFF_VERSION = v0.0.0-20261121134650-e1094eeca1b5

.PHONY: build demo test lint cross api api-check fuzz bench bench-memory bench-peers dist clean

build:
	$(GO) build -o bin/ ./cmd/...

demo: build
	bin/ftsblob build "$$($(GO) env GOROOT)/src" -o bin/go.fts
	bin/blob-dump verify bin/go.fts
	bin/ftsblob search bin/go.fts "goroutine preemption signal"

test:
	$(GO) test ./...

lint: $(LINT)
	$(GO) build ./...
	$(GO) vet ./...
	$(LINT) run ./...
	$(LINT) run --build-tags purego ./...
	cd bench/peers && $(LINT) run ./...

cross:
	set -e; for platform in $(PLATFORMS); do \
		echo "$$platform"; GOOS=$${platform%/*} GOARCH=$${platform#*/} $(GO) build ./...; \
	done

# api records what is exported. api-check fails if any of that is gone or changed.
api: $(APIDIFF)
	GOFLAGS=-trimpath $(APIDIFF) -m -w testdata/released/api.export $$($(GO) list -m)

api-check: $(APIDIFF)
	@breaks=$$($(APIDIFF) -m -incompatible testdata/released/api.export $$($(GO) list -m) 2>/dev/null) && \
		test -z "$$breaks" || { echo "the API is broken, or could not be read:"; echo "$$breaks"; exit 1; }

FUZZTIME ?= 1m
fuzz:
	set -e; for package in $$($(GO) list ./...); do \
		for target in $$($(GO) test -list '^Fuzz' $$package | grep '^Fuzz'); do \
			$(GO) test $$package -run '^$$' -fuzz "^$$target$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 20x; \
		done; \
	done

bench:
	$(GO) test -p 1 -run '^$$' -bench . $(ARGS) ./...

bench-memory: build
	$(GO) run ./bench/cmd/memory $(ARGS)

bench-peers:
	$(MAKE) -C bench/peers

dist:
	set -e; rm -rf dist; for platform in $(PLATFORMS); do \
		name=ftsblob-$(VERSION)-$${platform%/*}-$${platform#*/}; \
		CGO_ENABLED=0 GOOS=$${platform%/*} GOARCH=$${platform#*/} $(GO) build -trimpath -o dist/$$name/ \
			-ldflags "-s -X $$($(GO) list -m)/cmd/internal/cli.version=$(VERSION)" ./cmd/...; \
		cp -R README.md docs dist/$$name/; \
		tar -C dist -czf dist/$$name.tar.gz $$name; rm -r dist/$$name; \
	done

clean:
	rm -rf bin dist .tools

$(LINT):
	GOBIN=$(@D) $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

$(APIDIFF):
	GOBIN=$(@D) $(GO) install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)
