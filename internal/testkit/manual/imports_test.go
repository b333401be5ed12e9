package manual

import (
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lumen-lights/lumen/internal/testkit/needs"
)

const module = "github.com/lumen-lights/lumen/"

// tower lists the folders from the bottom up. A package imports only from its own folder and those before it.
var tower = []string{
	"internal/testkit", "internal/base", "internal/files",
	"output", "colorspace", "engine", "script", "shows",
	"internal/control", "internal/hardware", "internal/config", "internal/install", "internal/draw",
	"internal/live", "internal/goldens", "internal/commands",
	"engine/install", "golden", "internal/bench", "internal/packaging", "cmd",
}

// rank returns -1 for a package in no folder of the tower.
func rank(path string) int {
	// The Allegro drivers are exported, and share code that is not.
	if strings.HasPrefix(path, "internal/hardware/allegro/") {
		path = "output"
	}
	for i, folder := range slices.Backward(tower) { // so that engine/install is found before engine
		if strings.HasPrefix(path+"/", folder+"/") {
			return i
		}
	}
	return -1
}

// ownImports returns what each package of the module imports from the module, leaving out its tests.
func ownImports(t *testing.T) map[string][]string {
	list := exec.Command(needs.Program(t, "go"), "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...")
	list.Dir = needs.Root(t)
	packages, err := list.Output()
	if err != nil {
		t.Fatal(err)
	}
	imports := map[string][]string{}
	for line := range strings.Lines(string(packages)) {
		var own []string
		for _, path := range strings.Fields(line) {
			if short, ok := strings.CutPrefix(path, module); ok {
				own = append(own, short)
			}
		}
		imports[own[0]] = own[1:]
	}
	if len(imports) < len(tower) {
		t.Fatalf("only %d packages were listed", len(imports))
	}
	return imports
}

func TestImportsRunOneWay(t *testing.T) {
	for path, imports := range ownImports(t) {
		if rank(path) < 0 {
			t.Errorf("%s is in no folder of the tower", path)
			continue
		}
		for _, imported := range imports {
			if rank(imported) > rank(path) {
				t.Errorf("%s imports %s, which is above it", path, imported)
			}
			if rank(imported) == 0 && rank(path) > 0 {
				t.Errorf("%s imports %s, which is for tests only", path, imported)
			}
		}
	}
}

func TestArchitecturePageNamesEveryPackage(t *testing.T) {
	page := read(t, filepath.Join(needs.Root(t), "docs", "architecture.md"))
	rowOf := func(folder string) string {
		_, rest, _ := strings.Cut(page, "\n| `"+folder+"`")
		row, _, _ := strings.Cut(rest, "\n")
		return row
	}
	for _, folder := range tower {
		if rowOf(folder) == "" {
			t.Errorf("the page has no row for %s", folder)
		}
	}
	for path := range ownImports(t) {
		parts := strings.Split(path, "/")
		belowFolder := parts[0] == "internal" && len(parts) > 2
		if belowFolder && !strings.Contains(rowOf("internal/"+parts[1]), "`"+parts[2]+"`") {
			t.Errorf("the row of internal/%s does not name %s", parts[1], parts[2])
		}
	}
}
