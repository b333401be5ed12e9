package recording

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math/rand/v2"
	"os"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/klauspost/compress/zstd"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/output"
)

// An inMemory holds a whole recording.
type inMemory struct {
	header *Header
	frames []*Frame
}

func randomRecording(seed uint64, pixels, frames int) inMemory {
	random := rand.New(rand.NewPCG(seed, 0))
	h := &Header{FPS: 60, First: 1 << 40, Frames: frames, Pixels: pixels}
	h.Source = Source{
		Kind: OfCase, Show: "é.lua", Seed: 1<<64 - 1, Date: time.Unix(1e9, 0).UTC(), Events: []Event{{3, "speed", "2"}},
	}
	for n := range 1 + random.IntN(3) {
		out := Output{Name: "out", Type: "test", Order: []string{"grb", "w", "rgbw"}[n], Subframes: 1 + random.IntN(3)}
		out.Duty = output.LinearSteps([]int{1024, 1, 32768}[n])
		if random.IntN(2) == 0 {
			out.Dot = output.LinearSteps(128)
		}
		for _, index := range random.Perm(pixels) {
			out.Indexes = append(out.Indexes, int32(index))
		}
		h.Outputs = append(h.Outputs, out)
	}
	all := inMemory{header: h}
	for n := range frames {
		frame := h.NewFrame()
		frame.Number = h.First + int64(n)
		for out, updates := range frame.Updates {
			for sub := range updates {
				updates[sub] = randomUpdate(random, &h.Outputs[out])
			}
		}
		all.frames = append(all.frames, frame)
	}
	return all
}

func randomUpdate(random *rand.Rand, out *Output) Update {
	u := out.blank()
	for i := range u.Levels {
		u.Levels[i] = uint16(random.IntN(len(out.Duty)))
	}
	for i := range u.Dots {
		u.Dots[i] = uint8(random.IntN(len(out.Dot)))
	}
	for range random.IntN(3) {
		data := binary.BigEndian.AppendUint64(nil, random.Uint64())[:random.IntN(3)*4]
		u.Wire = append(u.Wire, output.Transfer{Kind: []output.Kind{output.PWM, "plane9"}[random.IntN(2)], Bytes: data})
	}
	return u
}

func (all inMemory) encode(t testing.TB) []byte {
	t.Helper()
	var file bytes.Buffer
	w, err := NewWriter(&file, all.header)
	for i := 0; err == nil && i < len(all.frames); i++ {
		err = w.Write(all.frames[i])
	}
	if err == nil {
		_, err = w.Finish()
	}
	if err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func readAll(file []byte, each func(*Reader, *Frame)) error {
	r, err := newReader("f", bytes.NewReader(file), int64(len(file)))
	if err != nil {
		return err
	}
	defer r.Close()
	for {
		frame, err := r.Next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		each(r, frame)
	}
}

func sameUpdates(a, b []Update) bool {
	return slices.EqualFunc(a, b, func(a, b Update) bool {
		return sameCodes(a, b) && slices.EqualFunc(a.Wire, b.Wire, func(a, b output.Transfer) bool {
			return a.Kind == b.Kind && bytes.Equal(a.Bytes, b.Bytes)
		})
	})
}

func TestRoundTrip(t *testing.T) {
	for seed := range uint64(20) {
		all, read := randomRecording(seed, 5, 6), 0
		file := all.encode(t)
		err := readAll(file, func(r *Reader, frame *Frame) {
			want := all.frames[read]
			if frame.Number != want.Number || !slices.EqualFunc(frame.Updates, want.Updates, sameUpdates) {
				t.Fatalf("seed %d: read %v, wrote %v", seed, frame, want)
			}
			read++
			if read == 1 && !reflect.DeepEqual(r.Header, all.header) {
				t.Fatalf("seed %d: the header changed", seed)
			}
		})
		if err != nil || read != 6 || !bytes.Equal(file, all.encode(t)) {
			t.Fatalf("seed %d: read %d frames, error %v; or writing again gives other bytes", seed, read, err)
		}
	}
}

func TestEveryCutAndEveryFlippedBitIsNoticed(t *testing.T) {
	file := randomRecording(1, 3, 3).encode(t)
	ignore := func(*Reader, *Frame) { t.Fatal("a frame of a bad file was believed") }
	for size := 1; size < len(file); size++ {
		if err := readAll(file[:size], ignore); err == nil || !strings.Contains(err.Error(), "truncated") {
			t.Fatalf("cut to %d of %d bytes: %v", size, len(file), err)
		}
	}
	for bit := range 8 * len(file) {
		bad := slices.Clone(file)
		bad[bit/8] ^= 1 << (bit % 8)
		if err := readAll(bad, ignore); err == nil || bit/8 >= len(magic) && !strings.Contains(err.Error(), "damaged") {
			t.Fatalf("bit %d flipped: %v", bit, err)
		}
	}
}

// wrap makes a file of any content and version, by the steps that docs/golden.md gives.
func wrap(compressor *zstd.Encoder, fileVersion byte, content []byte) []byte {
	digest := sha256.Sum256(content)
	file := append(compressor.EncodeAll(content, append([]byte("\x89LUMEN\r\n\x1a\n\x00"), fileVersion)), digest[:]...)
	return append(binary.BigEndian.AppendUint32(file, crc32.ChecksumIEEE(file)), "END."...)
}

func unwrapped(t testing.TB, file []byte) (*zstd.Encoder, []byte) {
	compressor, _ := zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1), zstd.WithEncoderLevel(zstd.SpeedFastest))
	decompressor, _ := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1))
	defer decompressor.Close()
	content, err := decompressor.DecodeAll(file[12:len(file)-40], nil)
	if err != nil {
		t.Fatal(err)
	}
	return compressor, content
}

func TestCausesAreNamed(t *testing.T) {
	file := randomRecording(1, 3, 3).encode(t)
	compressor, content := unwrapped(t, file)
	if err := readAll(wrap(compressor, 1, content), func(*Reader, *Frame) {}); err != nil {
		t.Errorf("a file from another compressor: %v", err)
	}
	for want, bad := range map[string][]byte{
		"empty":              nil,
		"not a golden":       []byte("frame,sub,output\n"),
		"git lfs pull":       []byte("version https://git-lfs.github.com/spec/v1\n"),
		".gitattributes":     bytes.ReplaceAll(file, []byte("\r\n"), []byte("\n")),
		"added after":        append(slices.Clone(file), '\n'),
		"version 3":          wrap(compressor, 3, content),
		"after 2 whole":      wrap(compressor, 1, content[:len(content)-1]),
		"follows its last":   wrap(compressor, 1, append(slices.Clone(content), 0)),
		"where the limit is": wrap(compressor, 1, binary.AppendUvarint(nil, 1<<40)),
	} {
		if err := readAll(bad, func(*Reader, *Frame) {}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want %q in it", err, want)
		}
	}
}

func TestFramesCostNoMemory(t *testing.T) {
	all := plainRecording()
	cost := func(repeats int) int64 {
		header := *all.header
		header.Frames *= repeats
		var before, after runtime.MemStats
		file := inMemory{&header, slices.Repeat(all.frames, repeats)}.encode(t)
		c := NewComparison(&header, &header, Tolerance{})
		runtime.ReadMemStats(&before)
		w, _ := NewWriter(io.Discard, &header)
		err := readAll(file, func(_ *Reader, frame *Frame) { c.Add(frame, frame); _ = w.Write(frame) })
		if err != nil || !c.Passed() {
			t.Fatal(err, c.Report())
		}
		runtime.ReadMemStats(&after)
		return int64(after.Mallocs - before.Mallocs)
	}
	if short, long := cost(100), cost(1000); long-short > 200 {
		t.Errorf("300 frames take %d allocations, and 3000 take %d", short, long)
	}
}

// The fuzzer changes the content inside a valid envelope, or the checksum would turn nearly everything away.
func FuzzRead(f *testing.F) {
	var compressor *zstd.Encoder
	for seed := range uint64(4) {
		all := randomRecording(seed, 2, 2)
		all.header.Outputs = all.header.Outputs[:min(len(all.header.Outputs), 2)]
		for _, frame := range all.frames {
			frame.Updates = frame.Updates[:len(all.header.Outputs)]
		}
		var content []byte
		compressor, content = unwrapped(f, all.encode(f))
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		if readAll(content, func(*Reader, *Frame) {}) == nil && !bytes.HasPrefix(content, []byte(magic)) {
			t.Fatal("a file without the signature was read")
		}
		var c *Comparison
		var light *colorspace.Light
		err := readAll(wrap(compressor, 1, content), func(r *Reader, frame *Frame) {
			if c == nil {
				c, light = NewComparison(r.Header, r.Header, Tolerance{}), colorspace.NewLight(r.Header.Pixels)
			}
			c.Add(frame, frame)
			r.Header.Light(frame, light)
		})
		if err == nil && !c.Passed() {
			t.Fatal("a recording differs from itself:", c.Report())
		}
	})
}

// The file must never be recorded again. It has two A6280s wired backwards: pixel 1 is red,
// and from frame 1 both are green too.
func TestVersion1AlwaysOpens(t *testing.T) {
	file, err := os.ReadFile("testdata/version1.golden")
	if err != nil {
		t.Fatal(err)
	}
	var got strings.Builder
	light := colorspace.NewLight(2)
	err = readAll(file, func(r *Reader, frame *Frame) {
		u := frame.Updates[0][0]
		r.Header.Light(frame, light)
		fmt.Fprintln(&got, r.Header.Show, r.Header.FPS, frame.Number, u.Levels, u.Dots[0], light.R,
			fmt.Sprintf("%s %x", u.Wire[1].Kind, u.Wire[1].Bytes))
	})
	const want = `steps 10 0 [0 0 0 1023 0 0] 127 [1 0] pwm 000001ff80000000
steps 10 1 [0 1023 0 1023 1023 0] 127 [1 0] pwm 0007ffff800ffc00
steps 10 2 [0 1023 0 1023 1023 0] 127 [1 0] pwm 0007ffff800ffc00
`
	if err != nil || got.String() != want {
		t.Errorf("read\n%s(%v), want\n%s", &got, err, want)
	}
}
