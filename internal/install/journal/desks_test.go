package journal

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/lumen-lights/lumen/engine"
)

func TestTheDesksBytesComeBackAndCostLittleWhileFewChange(t *testing.T) {
	const size, count = 100_000, 40
	var file bytes.Buffer
	var encoder Encoder
	encoder.SendTo(&file)
	random, state := rand.New(rand.NewPCG(1, 2)), make([]byte, size)
	var want [][]byte
	for number := range int64(count) {
		f := Frame{Number: number + 1, Tick: engine.Tick{Frame: number, DT: 1}}
		if number%20 == 0 {
			f.Header = &Header{FPS: 44, Zones: []string{"main"}, DeskBytes: size}
		}
		if f.Header != nil || random.IntN(3) > 0 {
			state[random.IntN(size)], f.Desks = byte(random.Uint32()), state
		}
		want = append(want, slices.Clone(state))
		if err := encoder.Encode(&f); err != nil {
			t.Fatal(err)
		}
	}
	if err := encoder.Flush(); err != nil || file.Len() > count*size/200 {
		t.Errorf("%d bytes: %v", file.Len(), err)
	}
	for f, err := range Read(strings.NewReader(file.String()), "a") {
		if err != nil || !bytes.Equal(f.Desks, want[0]) {
			t.Fatalf("frame %d differs: %v", count-len(want), err)
		}
		want = want[1:]
	}
	if len(want) > 0 {
		t.Errorf("%d frames are missing", len(want))
	}
	for _, size := range []string{"99999", "100001", "-1", "9000000"} {
		var last error
		for _, err := range Read(strings.NewReader(strings.Replace(file.String(), "100000", size, 1)), "a") {
			last = err
		}
		if last == nil || !strings.Contains(last.Error(), "damaged") {
			t.Errorf("with a size of %s: %v", size, last)
		}
	}
}

func TestTheDesksBytesWaitInRoomThatIsUsedAgainAndBounded(t *testing.T) {
	r := &Recorder{frames: make(chan Frame, queuedFrames), copies: deskCopies{free: make(chan []byte, 1)}}
	f := Frame{Desks: make([]byte, 1<<19)}
	allocations := testing.AllocsPerRun(20, func() {
		r.Add(&f)
		r.copies.giveBack((<-r.frames).Desks)
	})
	taken := 0
	for r.Add(&f) {
		taken++
	}
	if allocations != 0 || taken != maxQueuedDeskBytes>>19+1 {
		t.Errorf("%v allocations, and %d frames waited", allocations, taken)
	}
}
