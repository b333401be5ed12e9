package suite

import (
	"maps"
	"strings"
	"testing"

	"github.com/lumen-lights/lumen/internal/config"
)

func TestWhatAShowDoesWithItsInputsIsInItsGolden(t *testing.T) {
	const (
		presence = "[[input]]\nname = 'presence'\n"
		floor    = "[[input]]\nname = 'floor'\nmin = -2\nmax = 9\n"
	)
	files := map[string]string{
		config.DefaultName: "fps = 5\nshow = 'hall'\nlayout.strip = 1\naudio.source = 'pulse'\n" + presence + floor,
		"hall.lua": `function pixel()
			local both = inputs.presence > 0.5 and inputs.floor < 0
			return both and 0.91 or 0, inputs.floor == 3 and 0.92 or 0, audio.onset and 0.93 * audio.bands[4] or 0
		end`,
	}
	dir := t.TempDir()
	if said := runAll(t, dir, files, Request{Update: true}, ""); said != "" {
		t.Fatal(said)
	}
	for _, edit := range []struct{ from, to, says string }{
		{presence + floor, floor + presence, ""},
		{"0.91", "0.5", "floor at -"},
		{"> 0.5", "> 0.6", "presence at 0.5"},
		{"0.92", "0.5", "floor at 3"},
		{"0.93", "0.5", "audio.level at"},
	} {
		edited := maps.Clone(files)
		for name, text := range files {
			edited[name] = strings.ReplaceAll(text, edit.from, edit.to)
		}
		said := runAll(t, dir, edited, Request{}, edit.says)
		if !strings.Contains(said, edit.says) || edit.says == "" && said != "" {
			t.Errorf("with %q the failures should say %q:\n%s", edit.to, edit.says, said)
		}
	}
}
