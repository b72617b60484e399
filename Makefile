# Building and testing need only Go. docs/testing.md describes the targets.

PACKAGES := ./... ./e2e/...
WEB := services/gateway/internal/web
SYSTEMS := linux/amd64 linux/arm64 windows/amd64 windows/arm64 darwin/amd64 darwin/arm64
# Tools are built at fixed versions, outside go.mod, unless they are on the PATH.
LINT_PACKAGE := github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
GOLANGCI_LINT ?= $(or $(shell command -v golangci-lint),$(CURDIR)/bin/golangci-lint)
NFPM_PACKAGE := github.com/goreleaser/nfpm/v2/cmd/nfpm@v2.48.0
NFPM ?= $(or $(shell command -v nfpm),$(CURDIR)/bin/nfpm)
# The tag v1.2.0 gives 1.2.0, and three commits later 1.2.0+3.gCOMMIT.
VERSION ?= $(or $(shell git describe --match 'v[0-9]*' --tags 2>/dev/null | sed -E 's/^v//; s/-([0-9]+)-g/+\1.g/'),0.0.0)
# B picks benchmarks by name.
B ?= .

.PHONY: build test test-wine lint lint-go lint-web web-tools cross dist bench screenshot clean

build:
	CGO_ENABLED=0 go build -o bin/ ./cmd/lanspread

# Go cannot see that e2e depends on the program it builds, so no result is cached.
# Those tests only drive that program, and mostly wait. E2E_RACE=1 gives it the race detector.
test:
	{ $(if $(RACE),CGO_ENABLED=1) go test -json -count 1 -parallel 6 $(if $(RACE),-race) ./... || echo '{"Action":"build-fail"}'; \
	  go test -json -count 1 -parallel 6 -p 3 ./e2e/... || echo '{"Action":"build-fail"}'; } | go run ./e2e/cmd/testreport

test-wine:
	.ci/wine/test ./pkg/config ./pkg/durable ./pkg/gamedir ./services/discovery/internal/lan ./services/installer/...

lint: lint-go lint-web

lint-web: web-tools
	cd $(WEB) && npm run --silent lint

# The page's linters, and axe-core for the browser tests.
web-tools: $(WEB)/node_modules/.package-lock.json

$(WEB)/node_modules/.package-lock.json: $(WEB)/package-lock.json
	cd $(WEB) && npm ci --no-audit --no-fund

lint-go: export CGO_ENABLED := 0
lint-go: $(GOLANGCI_LINT)
	@unformatted=$$(git ls-files -z --cached --others --exclude-standard '*.go' | xargs -0 gofmt -l); [ -z "$$unformatted" ] || { echo "run gofmt on:" $$unformatted; exit 1; }
	go vet $(PACKAGES)
	GOOS=linux $(GOLANGCI_LINT) run $(PACKAGES)
	GOOS=windows $(GOLANGCI_LINT) run $(PACKAGES)

$(CURDIR)/bin/golangci-lint:
	GOBIN=$(CURDIR)/bin go install $(LINT_PACKAGE)

$(CURDIR)/bin/nfpm:
	GOBIN=$(CURDIR)/bin go install $(NFPM_PACKAGE)

dist: $(NFPM)
	rm -rf dist
	GOFLAGS="$$(go env GOFLAGS) -trimpath" go run ./deploy/release -version $(VERSION) -nfpm $(NFPM) $(SYSTEMS)

cross:
	for system in $(SYSTEMS); do \
		CGO_ENABLED=0 GOOS=$${system%/*} GOARCH=$${system#*/} go build $(BUILD_FLAGS) -o bin/$$system/ ./cmd/lanspread || exit; \
	done

bench:
	go test -v -p 1 -run '^$$' -bench '$(B)' -benchtime 1x -timeout 3h ./e2e/bench ./services/library

screenshot: web-tools
	rm -rf bin/shots
	E2E_SHOTS=$(CURDIR)/bin/shots go test -count 1 ./e2e/page
	cp bin/shots/library-desktop.png docs/launcher.png

clean:
	rm -rf bin dist
