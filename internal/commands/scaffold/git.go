package scaffold

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// ErrNoRepository is the cause for a folder that git does not look after.
var ErrNoRepository = errors.New("not in a git repository")

// SetUpGitDiff has `git diff` show the goldens of a folder as text, and tells whether it had to change anything.
// Git keeps such a setting out of the files that it shares, so each clone needs it anew.
func SetUpGitDiff(dir string) (changed bool, err error) {
	const key = "diff.lumen.textconv"
	git := func(args ...string) (string, error) {
		cmd := exec.Command("git", args...)
		cmd.Dir = dir
		out, err := cmd.Output()
		return strings.TrimSpace(string(out)), err
	}
	attribute, err := git("check-attr", "diff", "golden/any.golden")
	if err != nil {
		return false, ErrNoRepository
	}
	if _, err := git("config", "--get", key); err != nil {
		if _, err := git("config", "--local", key, ownCommand()+" diff --text"); err != nil {
			return false, fmt.Errorf("git could not set %s: %w", key, err)
		}
		changed = true
	}
	if strings.HasSuffix(attribute, ": lumen") {
		return changed, nil
	}
	// The user's own .gitattributes stays as it is.
	private, err := git("rev-parse", "--git-path", "info/attributes")
	if err != nil {
		return changed, err
	}
	if !filepath.IsAbs(private) {
		private = filepath.Join(dir, private)
	}
	return true, appendLine(private, "*.golden diff=lumen")
}

// ownCommand returns the word with which git's shell starts this program: its name if that finds it, else its path.
func ownCommand() string {
	const name = "lumen"
	own, err := os.Executable()
	if err != nil {
		return name
	}
	found, _ := exec.LookPath(name)
	ownInfo, _ := os.Stat(own)
	if foundInfo, err := os.Stat(found); err == nil && os.SameFile(ownInfo, foundInfo) {
		return name
	}
	return "'" + strings.ReplaceAll(filepath.ToSlash(own), "'", `'\''`) + "'"
}

func appendLine(path, line string) error {
	_ = os.MkdirAll(filepath.Dir(path), 0o777) // opening reports a failure
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o666)
	if err != nil {
		return err
	}
	_, err = file.WriteString("\n" + line + "\n")
	return errors.Join(err, file.Close())
}
