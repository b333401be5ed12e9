package device

import (
	"slices"

	"github.com/lumen-lights/lumen/internal/files/tomlfile"
	"github.com/lumen-lights/lumen/output"
)

func fixtureTypes() map[string]reader {
	types := map[string]reader{"ddp": readDDP, "opc": readOPC}
	for name := range dmxTypes() {
		types[name] = func(t *tomlfile.Table, spec Spec) Device { return readDMX(t, spec, Placement{}) }
	}
	return types
}

// encoderMaker tries opts once and returns a function that makes encoders from them. If they are refused, it returns
// nil and blames the first of keys that the table has.
func encoderMaker[O any, E output.Encoder](
	t *tomlfile.Table, build func(O) (E, error), opts O, keys ...string,
) func() output.Encoder {
	if _, err := build(opts); err != nil {
		t.Errorf(firstPresent(t, keys...), "%v", err)
		return nil
	}
	return func() output.Encoder {
		encoder, _ := build(opts)
		return encoder
	}
}

// firstPresent returns the first of keys that the table has, or else "type".
func firstPresent(t *tomlfile.Table, keys ...string) string {
	if at := slices.IndexFunc(keys, t.Has); at >= 0 {
		return keys[at]
	}
	return "type"
}

// blackFrame returns what an encoder sends for black, which is as long as any other frame.
func blackFrame(encoder output.Encoder) []output.Transfer {
	frame := encoder.Chip().NewFrame()
	return encoder.Encode(&frame)
}
