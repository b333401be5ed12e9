package device

import (
	"fmt"
	"strings"
	"testing"

	"github.com/lumen-lights/lumen/internal/files/tomlfile"
)

func TestAKeyOfAnotherTypeIsExplained(t *testing.T) {
	complaint := func(read reader, kind, key string) string {
		table, err := tomlfile.Parse("lumen.toml", key+" = 8")
		if err != nil {
			t.Fatal(err)
		}
		read(table, Spec{Name: "main", Type: kind, Pixels: 4, Order: "rgb", FPS: 60, Refresh: 60})
		return fmt.Sprint(table.Err())
	}
	for kind, own := range readers() {
		for key := range typesByKey() {
			foreign := strings.Contains(complaint(own, kind, key), "unknown key")
			got := complaint(Read, kind, key)
			if strings.Contains(got, "has no "+key) != foreign || strings.Contains(got, "unknown key") {
				t.Errorf("%s in %s, whose own reader refuses it: %v; got %s", key, kind, foreign, got)
			}
		}
	}
}
