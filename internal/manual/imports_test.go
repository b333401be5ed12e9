package manual

import (
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/lumen-lights/lumen/internal/needs"
)

func TestImportsRunOneWay(t *testing.T) {
	const module = "github.com/lumen-lights/lumen/"
	downstream := []string{"output", "colorspace", "engine", "script", "internal/config", "internal/install", "internal/player", "internal/daemon"}
	rank := func(path string) int {
		return slices.IndexFunc(downstream, func(folder string) bool { return strings.HasPrefix(path+"/", module+folder+"/") })
	}
	list := exec.Command(needs.Program(t, "go"), "list", "-f", `{{.ImportPath}} {{join .Deps " "}}`, "./...")
	list.Dir = needs.Root(t)
	packages, err := list.Output()
	if err != nil {
		t.Fatal(err)
	}
	ranked := 0
	for line := range strings.Lines(string(packages)) {
		paths := strings.Fields(line)
		if rank(paths[0]) < 0 {
			continue
		}
		ranked++
		for _, dependency := range paths[1:] {
			if rank(dependency) > rank(paths[0]) {
				t.Errorf("%s depends on %s", paths[0], dependency)
			}
		}
	}
	if ranked < len(downstream) {
		t.Errorf("only %d packages were checked", ranked)
	}
}
