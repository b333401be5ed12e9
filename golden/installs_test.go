package golden_test

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/goldens/suite"
	"github.com/lumen-lights/lumen/internal/testkit/needs"
)

// installs goes to the top of the repository, and returns the configs that have goldens. The first is "": with no
// config, `lumen test` there checks the bundled shows.
func installs(t *testing.T) []string {
	t.Chdir(needs.Root(t))
	paths, err := filepath.Glob("golden/*/" + config.DefaultName)
	if err != nil || len(paths) == 0 {
		t.Fatalf("no installs found: %v", err)
	}
	return append([]string{""}, paths...)
}

func TestInstalls(t *testing.T) {
	for _, path := range installs(t) {
		cfg, err := config.Find(path)
		if err != nil {
			t.Fatal(err)
		}
		plan, err := suite.NewPlan(cfg, suite.Request{})
		if err != nil || len(plan.Stale) > 0 {
			t.Errorf("%s: error %v, stale goldens %v", path, err, plan.Stale)
		}
		for _, c := range plan.Cases {
			if c.Optional {
				continue
			}
			for _, c.Job.Interpret = range []bool{false, true} {
				result := c.Check(t.Context(), suite.Opts{})
				if result.Outcome != suite.Passed || len(result.Details()) > 0 {
					t.Errorf("%s (interpreted: %v):\n%s", c.Path, c.Job.Interpret, strings.Join(result.Details(), "\n"))
					break
				}
			}
		}
	}
}

var interpretBundled = flag.Bool("interpret-bundled", false,
	"on other CPUs, interpret the bundled shows too, which takes minutes under emulation")

func TestInstallsOnOtherCPUs(t *testing.T) {
	if testing.Short() || runtime.GOOS != "linux" {
		t.Skip("builds lumen twice, and needs qemu-user")
	}
	paths := installs(t)
	for arch, emulator := range map[string]string{"arm64": "qemu-aarch64", "arm": "qemu-arm"} {
		t.Run(arch, func(t *testing.T) {
			t.Parallel()
			qemu, lumen := needs.Program(t, emulator), filepath.Join(t.TempDir(), "lumen")
			build := exec.CommandContext(t.Context(), "go", "build", "-o", lumen, "./cmd/lumen")
			build.Env = append(os.Environ(), "GOARCH="+arch, "CGO_ENABLED=0")
			if out, err := build.CombinedOutput(); err != nil {
				t.Fatalf("%v\n%s", err, out)
			}
			for _, path := range paths {
				for _, interpret := range []string{"--interpret=false", "--interpret"} {
					if path == "" && interpret == "--interpret" && !*interpretBundled {
						continue
					}
					args := []string{lumen, "test", "--config=" + path, "--tolerance=0", interpret}
					run := exec.CommandContext(t.Context(), qemu, args...)
					if out, err := run.CombinedOutput(); err != nil {
						t.Errorf("%v: %v\n%s", run.Args[2:], err, out)
					}
				}
			}
		})
	}
}
