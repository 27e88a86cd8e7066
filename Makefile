GO ?= go
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
PLATFORMS = linux/amd64 linux/arm64 linux/386 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64

# The commands link the AWS SDK, which takes a minute to compile for each platform or tag. So checks
# compile them for fewer: these two have the other systems, and a 32-bit CPU.
COMMAND_PLATFORMS = windows/386 darwin/arm64
LIBRARY = ./posting ./fst ./sortx ./spillpart ./internal/... ./blob/... ./fts/...
WITH_TWINS = $(LIBRARY) ./cmd/internal/input/charset ./cmd/internal/input/columnar

# The linter is installed under its version, so that a new pin takes effect. tools/go.mod pins apidiff.
LINT = $(CURDIR)/.tools/golangci-lint-$(LINT_VERSION)/golangci-lint
LINT_VERSION = v2.15.0

VERSITYGW = $(CURDIR)/.tools/versitygw-$(VERSITYGW_VERSION)/versitygw
VERSITYGW_VERSION = v1.8.0

# One Python environment has PySpark, and also what the cluster's tests need once they have run.
SPARK_BIN = $(CURDIR)/.tools/spark/bin
PYSPARK = .tools/spark/has-pyspark
CLUSTER_PACKAGES = .tools/spark/has-test-packages
WITH_JAVA = JAVA_HOME=$$(tools/cluster/java-home.sh) && export JAVA_HOME &&

.PHONY: build demo spark test test-purego test-cluster cluster-tools lint lint-python cross api-tools api api-check check-ciff fuzz bench bench-memory bench-peers dist clean

build:
	$(GO) build -o bin/ ./cmd/...

demo: build
	bin/ftsblob build "$$($(GO) env GOROOT)/src" --positions --store -o bin/go.fts
	bin/blob-dump verify bin/go.fts
	bin/ftsblob search bin/go.fts "goroutine preemption signal"
	bin/ftsblob search bin/go.fts --syntax '"stop the world"' --snippets -k 3

test:
	$(GO) test ./...
	$(GO) -C tools test ./...

test-purego:
	$(GO) test -tags purego $(WITH_TWINS)

# spark runs a build in Spark's local mode. ARGS are those of "ftsblob plan".
spark: build $(PYSPARK)
	@$(WITH_JAVA) PATH="$(SPARK_BIN):$$PATH" SPARK_LOCAL_IP=127.0.0.1 $(SPARK_BIN)/spark-submit --master 'local[*]' \
		cmd/ftsblob-spark/ftsblob-spark.py --ftsblob bin/ftsblob $(ARGS)

# test-cluster starts S3 servers and Spark on loopback. CORPUS may name a file with a document on each line.
test-cluster:
	$(MAKE) -j 3 cluster-tools
	$(WITH_JAVA) VERSITYGW="$(VERSITYGW)" CORPUS="$(CORPUS)" $(SPARK_BIN)/python -B -m pytest tools/cluster $(ARGS)

cluster-tools: build $(CLUSTER_PACKAGES) $(VERSITYGW)

lint: $(LINT)
	$(GO) build ./...
	$(GO) vet ./...
	$(LINT) run ./...
	$(LINT) run --build-tags purego $(WITH_TWINS)
	cd bench/peers && $(LINT) run ./...
	cd tools && $(LINT) run ./...

PYTHON_FILES = $(shell git ls-files '*.py')
PYTHON_LINT = .tools/python-lint/bin
lint-python: $(CLUSTER_PACKAGES)
	test -d $(PYTHON_LINT) || python3 -m venv $(dir $(PYTHON_LINT))
	$(PYTHON_LINT)/python -m pip install --quiet -r tools/requirements-lint.txt
	$(PYTHON_LINT)/ruff check --no-cache $(PYTHON_FILES)
	$(PYTHON_LINT)/ruff format --no-cache --check $(PYTHON_FILES)
	$(PYTHON_LINT)/mypy --config-file tools/mypy.ini --python-executable $(SPARK_BIN)/python $(PYTHON_FILES)

cross:
	set -e; for platform in $(PLATFORMS); do \
		echo "$$platform"; GOOS=$${platform%/*} GOARCH=$${platform#*/} $(GO) build $(WITH_TWINS); \
	done
	set -e; for platform in $(COMMAND_PLATFORMS); do \
		echo "$$platform, with the commands"; GOOS=$${platform%/*} GOARCH=$${platform#*/} $(GO) build ./...; \
	done

api-tools:
	$(GO) -C tools build -o $(CURDIR)/.tools/ ./apicheck golang.org/x/exp/cmd/apidiff

# api records what is exported. api-check fails if any of that is gone or changed.
api: api-tools
	GOFLAGS=-trimpath .tools/apidiff -m -w testdata/released/api.export $$($(GO) list -m)

api-check: api-tools
	.tools/apicheck testdata/released/api.export

# check-ciff holds our CIFF against ciff-toolkit and PISA. It needs Python, cargo, and Cranfield in FTSBLOB_EXTERNAL.
CIFF_TOOLS = .tools/ciff
check-ciff: build
	test -d "$(FTSBLOB_EXTERNAL)/cranfield" || { echo "FTSBLOB_EXTERNAL must name a folder that holds cranfield" >&2; exit 1; }
	test -d $(CIFF_TOOLS)/venv || python3 -m venv $(CIFF_TOOLS)/venv
	$(CIFF_TOOLS)/venv/bin/python -m pip install --quiet -r tools/ciff/requirements.txt
	cargo install --quiet ciff --version 0.3.1 --bin ciff2pisa --root $(CIFF_TOOLS)
	$(CIFF_TOOLS)/venv/bin/python tools/ciff/check.py bin $(CIFF_TOOLS)/bin/ciff2pisa "$(FTSBLOB_EXTERNAL)/cranfield"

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
		cp -R README.md docs cmd/ftsblob-spark/ftsblob-spark.py dist/$$name/; \
		tar -C dist -czf dist/$$name.tar.gz $$name; rm -r dist/$$name; \
	done

clean:
	rm -rf bin dist .tools

$(LINT):
	GOBIN=$(@D) $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

$(VERSITYGW):
	GOBIN=$(@D) $(GO) install github.com/versity/versitygw/cmd/versitygw@$(VERSITYGW_VERSION)

$(PYSPARK): cmd/ftsblob-spark/requirements.txt
	test -d $(SPARK_BIN) || python3 -m venv $(@D)
	$(SPARK_BIN)/python -m pip install --quiet -r $<
	touch $@

$(CLUSTER_PACKAGES): tools/cluster/requirements.txt $(PYSPARK)
	$(SPARK_BIN)/python -m pip install --quiet -r $<
	touch $@
