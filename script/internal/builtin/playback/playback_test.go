package playback

import (
	"bytes"
	"math"
	"math/rand/v2"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/lumen-lights/lumen/internal/files/clip"
)

// A disk can be stopped.
type disk struct {
	sync.Mutex
	data []byte
}

func (d *disk) ReadAt(into []byte, offset int64) (int, error) {
	d.Lock()
	defer d.Unlock()
	return bytes.NewReader(d.data).ReadAt(into, offset)
}

// numbered returns a clip of 30 frames a second. The first and last pixel of each hold its number.
func numbered(t testing.TB, width, height, frames int) (*Cache, *disk) {
	t.Helper()
	format := clip.Format{Width: width, Height: height, Rate: clip.Rate{Frames: 30, Seconds: 1}}
	var file bytes.Buffer
	w, _ := clip.NewWriter(&file, format)
	frame, random := make([]byte, format.FrameSize()), rand.New(rand.NewPCG(1, 1))
	for i := range frame {
		frame[i] = byte(i/50 + random.IntN(4))
	}
	for n := range frames {
		number := []byte{byte(n), byte(n >> 8), byte(n >> 16)}
		copy(frame, number)
		copy(frame[len(frame)-3:], number)
		_ = w.Write(frame)
	}
	_ = w.Finish()
	d := &disk{data: file.Bytes()}
	reader, err := clip.NewReader(d, int64(file.Len()))
	if err != nil {
		t.Fatal(err)
	}
	return New(reader), d
}

// numberOf is -1 for no frame, and -2 for a mixture of two.
func numberOf(dots []byte) int {
	switch {
	case dots == nil:
		return -1
	case !bytes.Equal(dots[:4], dots[len(dots)-4:]):
		return -2
	}
	return int(dots[0]) | int(dots[1])<<8 | int(dots[2])<<16
}

// draw asks for frames as a show would, and lets the disk catch up.
func draw(c *Cache, numbers ...int) (missed int) {
	for _, n := range numbers {
		if numberOf(c.At(n)) != n {
			missed++
		}
	}
	_ = c.Advance()
	for c.busy.Load() {
		runtime.Gosched()
	}
	return missed
}

func TestNumber(t *testing.T) {
	c, _ := numbered(t, 2, 1, 90)
	for at, want := range map[float64][2]int{
		0: {0, 0}, 0.1: {3, 3}, 2.99: {89, 89}, 3: {0, 89}, -0.01: {89, 0}, 1.8e9 + 0.1: {3, 89},
		math.Inf(1): {0, 89}, math.NaN(): {0, 0}, -1e300: {0, 0},
	} {
		if got := [2]int{c.Number(at, true), c.Number(at, false)}; got != want {
			t.Errorf("at %v s: got %v with and without the loop, want %v", at, got, want)
		}
	}
}

func TestOnlyALeapIsMissed(t *testing.T) {
	const count = 600
	for name, times := range map[string]func(tick int) []int{
		"forward":      func(tick int) []int { return []int{(550 + tick/2) % count} },
		"fast":         func(tick int) []int { return []int{tick * 7 % count} },
		"backward":     func(tick int) []int { return []int{(count + 50 - tick) % count} },
		"two at once":  func(tick int) []int { return []int{tick, tick + 300} },
		"a time smear": func(tick int) []int { return []int{tick, tick + 5, tick + 10, tick + 15, tick + 20} },
	} {
		c, _ := numbered(t, 2, 1, count)
		c.ReadAhead()
		for tick := range 200 {
			if missed := draw(c, times(tick)...); missed > 0 && tick > 1 {
				t.Fatalf("%s: %d frames are missed in tick %d", name, missed, tick)
			}
		}
	}
}

func TestAStoppedDiskHoldsThePicture(t *testing.T) {
	c, d := numbered(t, 2, 1, 600)
	c.ReadAhead()
	draw(c, 0)
	d.Lock()
	for n := range 200 {
		if got := numberOf(c.At(n)); got != min(n, 31) || c.Advance() != nil {
			t.Fatalf("frame %d shows as %d", n, got)
		}
	}
	d.Unlock()
	draw(c, 200)
	draw(c, 200)
	if draw(c, 201) != 0 {
		t.Error("the clip does not go on")
	}
}

func TestDamageIsReportedWhenItIsReached(t *testing.T) {
	c, d := numbered(t, 2, 1, 10)
	d.data[len(d.data)-20-10*8-1]++ // in the last frame
	c.ReadAhead()
	draw(c, 0)
	if c.At(8) == nil || c.Advance() != nil {
		t.Error("a frame that was only read ahead is an error")
	}
	c.At(9)
	if err := c.Advance(); err == nil || !strings.Contains(err.Error(), "frame 9") {
		t.Errorf("got %v", err)
	}
}

func TestFramesStayWholeUnderManyGoroutines(t *testing.T) {
	for _, readAhead := range []bool{false, true} {
		c, _ := numbered(t, 2, 1, 300)
		c.kept, c.asked, c.readAhead = c.kept[:4], c.asked[:4], readAhead
		for tick := range 1000 {
			var drawing sync.WaitGroup
			for worker := range 3 {
				drawing.Go(func() {
					want := (tick + worker*tick/7) % 300
					dots := c.At(want)
					first := numberOf(dots)
					runtime.Gosched()
					if first == -2 || numberOf(dots) != first || !readAhead && first != want {
						t.Errorf("frame %d is first %d, and then %d", want, first, numberOf(dots))
					}
				})
			}
			drawing.Wait()
			_ = c.Advance()
		}
	}
}

func TestPlayingAllocatesNothing(t *testing.T) {
	c, _ := numbered(t, 8, 4, 400)
	c.ReadAhead()
	play := func() {
		for n := range 400 {
			draw(c, n)
		}
	}
	play()
	if allocations := testing.AllocsPerRun(3, play); allocations > 4 { // the runtime may make a goroutine
		t.Errorf("400 frames allocate %v times", allocations)
	}
}

// BenchmarkSeek reads frames of 64 × 32 at random, and reports what the player holds beside the file.
func BenchmarkSeek(b *testing.B) {
	held := func() float64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc)
	}
	for name, frames := range map[string]int{"minute": 30 * 60, "hour": 30 * 3600} {
		b.Run(name, func(b *testing.B) {
			c, d := numbered(b, 64, 32, frames)
			random := rand.New(rand.NewPCG(1, 1))
			for b.Loop() {
				draw(c, random.IntN(frames))
			}
			with := held()
			runtime.KeepAlive(c)
			b.ReportMetric((with-held())/1024, "KiB-held")
			runtime.KeepAlive(d)
		})
	}
}
