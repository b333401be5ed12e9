package suggest

import "testing"

func TestNearest(t *testing.T) {
	names := []string{"hsv", "wave", "smoothstep", "x", "fps"}
	for typed, want := range map[string]string{
		"hvs": "hsv", "FPS": "fps", "smothstpe": "smoothstep", "wav": "wave", "y": "", "banana": "", "hsv": "",
	} {
		if got := Nearest(typed, names); got != want {
			t.Errorf("Nearest(%q) = %q, want %q", typed, got, want)
		}
	}
	if got := Choose("banana", names[:2]); got != "; use one of: hsv, wave" {
		t.Errorf("Choose gave %q", got)
	}
}
