package packaging

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/lumen-lights/lumen/internal/base/realtime"
	"github.com/lumen-lights/lumen/internal/testkit/needs"
)

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestNoLinkInThePackagedManualIsDead(t *testing.T) {
	needs.Program(t, "bash")
	dir := filepath.Join(t.TempDir(), "doc", "lumen")
	if said, err := exec.Command("./manual", dir).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, said)
	}
	code, link := regexp.MustCompile("(?s)```.*?```|`[^`\n]*`"), regexp.MustCompile(`(?:\]\(|src=")([^)"#:]+)[)"#]`)
	links := 0
	err := filepath.WalkDir(dir, func(page string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(page) != ".md" {
			return err
		}
		for _, found := range link.FindAllStringSubmatch(code.ReplaceAllString(read(t, page), ""), -1) {
			links++
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), found[1])); err != nil {
				t.Errorf("%s links to %s, which is not in the package", strings.TrimPrefix(page, dir), found[1])
			}
		}
		return nil
	})
	if err != nil || links < 100 {
		t.Errorf("followed %d links: %v", links, err)
	}
}

func TestTheUnitAllowsWhatLumenAsksFor(t *testing.T) {
	lines := strings.Split(read(t, "lumen.service"), "\n")
	for _, wanted := range []string{
		fmt.Sprint("LimitRTPRIO=", realtime.Priority), "LimitMEMLOCK=infinity",
		"Wants=modprobe@spidev.service", "After=modprobe@spidev.service",
		"DeviceAllow=char-alsa rw", "SupplementaryGroups=spi gpio dialout audio pulse-access",
		"ExecStopPost=-/usr/bin/lumen blank --config /etc/lumen/lumen.toml",
	} {
		if !slices.Contains(lines, wanted) {
			t.Errorf("the unit lacks %s", wanted)
		}
	}
	forbidding := regexp.MustCompile(`^(RestrictRealtime=|SystemCallFilter=~.*@(resources|memlock))`)
	if at := slices.IndexFunc(lines, forbidding.MatchString); at >= 0 {
		t.Errorf("%s refuses real-time priority", lines[at])
	}
}
