# Checks the install on GitHub. Other CI services need only the `run` lines.
# GitHub reads this file only at the top of a repository.
name: lumen
on: [push, pull_request]
permissions:
  contents: read
jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: actions/setup-go@v5
        with:
          go-version: stable
          cache: false
      # In place of `latest`, name the version that the install runs.
      - run: go install github.com/lumen-lights/lumen/cmd/lumen@latest
      - run: lumen check
      - run: lumen test --strict --junit reports/junit.xml --html reports/test.html
      # Shows the reviewer what a pull request recorded anew. A difference is no failure here.
      - if: ${{ !cancelled() && github.event_name == 'pull_request' }}
        run: lumen diff "origin/$GITHUB_BASE_REF" --html reports/changes.html || true
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: lumen-reports
          path: reports
