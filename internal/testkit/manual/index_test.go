package manual

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/lumen-lights/lumen/internal/testkit/needs"
)

func TestTheIndexHasEveryPage(t *testing.T) {
	docs := filepath.Join(needs.Root(t), "docs")
	index := filepath.Join(docs, "README.md")
	listed := map[string]bool{index: true}
	for _, match := range link.FindAllStringSubmatch(read(t, index), -1) {
		listed[filepath.Join(docs, match[1])] = true
	}
	eachPage(t, func(t *testing.T, path, _ string) {
		if strings.HasPrefix(path, docs+string(filepath.Separator)) && !listed[path] {
			t.Error("docs/README.md has no link to this page")
		}
	})
}
