package linecover

import (
	"slices"
	"testing"

	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/script"
)

func TestAClipHasNoLines(t *testing.T) {
	var tally Tally
	for _, file := range []string{"waves.clip", "tide.lua"} {
		tally.Note(catalog.Source{Path: file}, script.Statement{File: file, Line: 1}, true)
	}
	if got := tally.Report(); !slices.Equal(got, []string{"tide.lua: 1 of 1 lines ran"}) {
		t.Errorf("the report is %q", got)
	}
}
