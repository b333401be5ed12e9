package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/lumen-lights/lumen/internal/testkit/needs"
)

// TestTutorial does what docs/tutorial.md says, in order, and expects each line of output that the page shows.
func TestTutorial(t *testing.T) {
	needs.Program(t, "git")
	page, err := os.ReadFile("../../docs/tutorial.md")
	if err != nil {
		t.Fatal(err)
	}
	script := "env GIT_AUTHOR_NAME=a GIT_AUTHOR_EMAIL=a@example.com " +
		"GIT_COMMITTER_NAME=a GIT_COMMITTER_EMAIL=a@example.com\n"
	files := ""
	codeBlock := regexp.MustCompile("(?ms)^```(\\w+)(?: file=(\\S+))?\n(.*?)^```")
	for n, block := range codeBlock.FindAllStringSubmatch(string(page), -1) {
		switch language, file, text := block[1], block[2], block[3]; language {
		case "console":
			for _, step := range strings.Split("\n"+text, "\n$ ")[1:] {
				script += tutorialStep(step)
			}
		default:
			script += fmt.Sprintf("cp $WORK/block%d %s\n", n, cmp.Or(file, "lumen.toml"))
			files += fmt.Sprintf("-- block%d --\n%s", n, text)
		}
	}
	script += "exists lighthouse.gif\nexec git ls-files\nstdout golden/first.golden\n" +
		"! stdout diff.png\nexec lumen check north\n"
	path := filepath.Join(t.TempDir(), "tutorial.txtar")
	if err := os.WriteFile(path, []byte(script+files), 0o666); err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{Files: []string{path}})
}

// tutorialStep turns a command and its output into lines of a test script.
func tutorialStep(step string) string {
	command, output, _ := strings.Cut(strings.TrimSpace(step), "\n")
	command, redirect, redirected := strings.Cut(strings.ReplaceAll(command, `"`, "'"), " > ")
	script := "exec " + command + "\n"
	switch {
	case strings.HasPrefix(command, "cd "):
		script = command + "\n"
	case command == "lumen run":
		script = "exec lumen run --for 200ms --listen 127.0.0.1:0\nstderr 'http://127.0.0.1:'\n"
	case strings.HasPrefix(output, "FAIL"):
		script = "! " + script
	case redirected:
		script += "cp stdout " + redirect + "\n"
	}
	for line := range strings.Lines(output) {
		pattern := strings.ReplaceAll(regexp.QuoteMeta(strings.TrimRight(line, "\n")), "/", `[/\\]`)
		script += "stdout '^" + strings.ReplaceAll(pattern, "'", "''") + "$'\n"
	}
	return script
}
