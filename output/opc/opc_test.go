package opc

import (
	"fmt"
	"testing"
)

func TestHeaders(t *testing.T) {
	for opts, want := range map[Opts]string{
		{Pixels: 21845}:                      "0000ffff+65535 ",
		{Pixels: 21846, Strand: 254}:         "fe00ffff+65535 ff000003+3 ",
		{Pixels: 10923, Strand: 1, Bits: 16}: "0102fffc+65532 02020006+6 ",
		{Pixels: 1, StartChannel: 7}:         "00000009+9 ",
	} {
		e, err := New(opts)
		if err != nil {
			t.Fatal(err)
		}
		frame, got := e.Chip().NewFrame(), ""
		for _, message := range e.Encode(&frame) {
			got += fmt.Sprintf("%x+%d ", message.Bytes[:4], len(message.Bytes[4:]))
		}
		if got != want {
			t.Errorf("%+v: %s, want %s", opts, got, want)
		}
	}
}
