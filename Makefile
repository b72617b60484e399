# Only Go is needed. docs/testing.md describes the targets.

PACKAGES := ./... ./e2e/...
SYSTEMS := linux/amd64 linux/arm64 windows/amd64 windows/arm64 darwin/amd64 darwin/arm64
# Tools are built at fixed versions, outside go.mod, unless they are on the PATH.
LINT_VERSION := v2.15.0
GOLANGCI_LINT ?= $(or $(shell command -v golangci-lint),$(CURDIR)/bin/golangci-lint)
# B picks benchmarks by name.
B ?= .

.PHONY: build test test-wine lint lint-go cross bench clean

build:
	CGO_ENABLED=0 go build -o bin/ ./cmd/lanspread

# Go cannot see that e2e depends on the program it builds, so no result is cached.
test:
	go test -json -count 1 -parallel 6 $(if $(RACE),-race) $(PACKAGES) | go run ./e2e/cmd/testreport

test-wine:
	.ci/wine/test ./pkg/config ./pkg/durable ./pkg/gamedir ./services/installer/...

lint: lint-go

lint-go: export CGO_ENABLED := 0
lint-go: $(GOLANGCI_LINT)
	@unformatted=$$(gofmt -l cmd e2e pkg services); [ -z "$$unformatted" ] || { echo "run gofmt on:" $$unformatted; exit 1; }
	go vet $(PACKAGES)
	GOOS=linux $(GOLANGCI_LINT) run $(PACKAGES)
	GOOS=windows $(GOLANGCI_LINT) run $(PACKAGES)

$(CURDIR)/bin/golangci-lint:
	GOBIN=$(CURDIR)/bin go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

cross:
	for system in $(SYSTEMS); do \
		CGO_ENABLED=0 GOOS=$${system%/*} GOARCH=$${system#*/} go build -o bin/$$system/ ./cmd/lanspread || exit; \
	done

bench:
	go test -v -run '^$$' -bench '$(B)' -benchtime 1x -timeout 3h ./e2e/bench

clean:
	rm -rf bin dist
