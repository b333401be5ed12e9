package script

import (
	"slices"
	"testing"
)

func TestBuiltinsAreSpelledAsInAShow(t *testing.T) {
	all := Builtins()
	for name, signature := range map[string]string{
		"kelvin": "(temperature, level=1)", "math.sin": "(x)", "p.angle": "", "audio.bass": "", `"ocean"`: "",
	} {
		i := slices.IndexFunc(all, func(b Builtin) bool { return b.Name == name })
		if i < 0 || all[i].Signature != signature || all[i].Doc == "" && all[i].Colors == nil {
			t.Errorf("%s is missing or has no help", name)
		}
	}
}
