version: "2"
linters:
  default: standard
  enable: [errorlint, lll, misspell, nolintlint, revive, unconvert]
  settings:
    lll:
      line-length: 120
      tab-width: 4
    misspell:
      ignore-rules: [colour, mosquitto]
  exclusions:
    presets: [std-error-handling]
    rules:
      # A conversion of a product to its own type stops the compiler from fusing it into a multiply-add.
      - linters: [unconvert]
        source: 'float(32|64)\('
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
