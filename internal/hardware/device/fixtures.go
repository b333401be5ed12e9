package device

import (
	"github.com/lumen-lights/lumen/internal/files/tomlfile"
	"github.com/lumen-lights/lumen/output"
)

func fixtureTypes() map[string]reader {
	return map[string]reader{
		"sacn": readSACN, "artnet": readArtNet, "ddp": readDDP, "opc": readOPC,
	}
}

// encoderMaker tries opts once and returns a function that makes encoders from them. If they are refused, it returns
// nil and blames the first of keys that the table has.
func encoderMaker[O any, E output.Encoder](t *tomlfile.Table, build func(O) (E, error), opts O, keys ...string) func() output.Encoder {
	if _, err := build(opts); err != nil {
		blamed := "type"
		for i := len(keys) - 1; i >= 0; i-- {
			if t.Has(keys[i]) {
				blamed = keys[i]
			}
		}
		t.Errorf(blamed, "%v", err)
		return nil
	}
	return func() output.Encoder {
		encoder, _ := build(opts)
		return encoder
	}
}

// blackFrame returns what an encoder sends for black, which is as long as any other frame.
func blackFrame(encoder output.Encoder) []output.Transfer {
	frame := encoder.Chip().NewFrame()
	return encoder.Encode(&frame)
}
