package device

import (
	"maps"
	"slices"
	"strings"

	"github.com/lumen-lights/lumen/internal/files/tomlfile"
)

// typesByKey has the keys that are often left behind when an output's type is changed or forgotten, each with the
// types that take it.
func typesByKey() map[string][]string {
	allegro := slices.Sorted(maps.Keys(allegroTypes()))
	strips := slices.Sorted(maps.Keys(stripTypes()))
	withoutRext := func(name string) bool { return stripTypes()[name].usualRext == 0 }
	network := []string{"sacn", "artnet", "kinet", "ddp", "opc"}
	dmx := slices.Sorted(maps.Keys(dmxTypes()))
	return map[string][]string{
		"bus":     slices.Concat(allegro, strips),
		"latch":   allegro,
		"enable":  allegro,
		"rext":    slices.Concat(allegro, slices.DeleteFunc(slices.Clone(strips), withoutRext)),
		"bits":    slices.Concat([]string{"a6276", "a6278", "a6279", "a6285"}, network, []string{"enttec"}),
		"dimming": {"a6285"},
		"address": network,
		"stride":  dmx,
	}
}

// refuseOtherTypesKeys says more of those keys than that they are unknown.
func refuseOtherTypesKeys(t *tomlfile.Table, kind string) {
	byKey := typesByKey()
	for _, key := range t.Keys() {
		if types, ok := byKey[key]; ok && !slices.Contains(types, kind) {
			t.Value(key) // so that it is not also reported as unknown
			t.Errorf(key, "an output of type %q has no %s; remove it, or change type to one of: %s",
				kind, key, strings.Join(types, ", "))
		}
	}
}
