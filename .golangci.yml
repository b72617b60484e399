version: "2"

run:
  allow-parallel-runners: true

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/lanspread/lanspread]

linters:
  default: standard
  enable:
    - bidichk
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errname
    - errorlint
    - gocheckcompilerdirectives
    - gocognit
    - gocritic
    - intrange
    - makezero
    - modernize
    - nilnesserr
    - nolintlint
    - nosprintfhostport
    - reassign
    - revive
    - rowserrcheck
    - unconvert
    - unparam
    - usestdlibvars
    - wastedassign
  settings:
    depguard:
      rules:
        # Services talk over the bus. Each may import its own parts and no other service.
        discovery:
          list-mode: lax
          files: ["**/services/discovery/**"]
          allow: [github.com/lanspread/lanspread/services/discovery]
          deny: &services
            - pkg: github.com/lanspread/lanspread/services
              desc: only cmd/lanspread imports a service; use pkg/contract
        gateway:
          list-mode: lax
          files: ["**/services/gateway/**"]
          allow: [github.com/lanspread/lanspread/services/gateway]
          deny: *services
        installer:
          list-mode: lax
          files: ["**/services/installer/**"]
          allow: [github.com/lanspread/lanspread/services/installer]
          deny: *services
        library:
          list-mode: lax
          files: ["**/services/library/**"]
          allow: [github.com/lanspread/lanspread/services/library]
          deny: *services
        transfer:
          list-mode: lax
          files: ["**/services/transfer/**"]
          allow: [github.com/lanspread/lanspread/services/transfer]
          deny: *services
        pkg:
          list-mode: lax
          files: ["${base-path}/pkg/**"]
          deny: *services
    gocognit:
      min-complexity: 30
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    presets: [comments, std-error-handling]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
