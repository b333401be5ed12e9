package main

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestExamplesPassTheirChecksAndGoldens(t *testing.T) {
	t.Parallel()
	examples, _ := filepath.Glob("../../examples/*/lumen.toml")
	if len(examples) == 0 {
		t.Fatal("there are no examples")
	}
	for _, config := range examples {
		for _, command := range [][]string{{"check", "--strict"}, {"test", "--strict"}} {
			said, err := exec.Command("lumen", append(command, "--config", config)...).CombinedOutput()
			if err != nil || strings.Contains(strings.ToLower(string(said)), "warning") {
				t.Errorf("lumen %s of %s: %v\n%s", command, config, err, said)
			}
		}
	}
}
