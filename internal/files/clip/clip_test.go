package clip

import (
	"bytes"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
)

func format(width, height int) Format {
	return Format{Width: width, Height: height, Rate: Rate{30000, 1001}}
}

func write(t testing.TB, f Format, frames ...[]byte) []byte {
	t.Helper()
	var file bytes.Buffer
	w, err := NewWriter(&file, f)
	for _, frame := range frames {
		if err == nil {
			err = w.Write(frame)
		}
	}
	if err != nil || w.Finish() != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

// readAll returns the frames without their alpha.
func readAll(file []byte) (frames [][]byte, err error) {
	r, err := NewReader(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		return nil, err
	}
	rgba := make([]byte, r.Width*r.Height*4)
	frames = make([][]byte, r.Frames)
	for n := range slices.Backward(frames) {
		if err := r.Read(n, rgba); err != nil {
			return nil, err
		}
		for pixel := range slices.Chunk(rgba, 4) {
			frames[n] = append(frames[n], pixel[:3]...)
		}
	}
	return frames, nil
}

func TestFramesComeBackExactly(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, f := range []Format{format(1, 1), format(7, 3), format(300, 200)} {
		frames := [][]byte{make([]byte, f.FrameSize()), nil, nil}
		for i := range f.FrameSize() {
			frames[1], frames[2] = append(frames[1], byte(random.Uint32())), append(frames[2], byte(i/7))
		}
		if got, err := readAll(write(t, f, frames...)); err != nil || !slices.EqualFunc(got, frames, bytes.Equal) {
			t.Errorf("%v: the frames differ, with error %v", f, err)
		}
	}
}

// The file is never written again: it stands for the clips that people have stored.
func TestVersion1Opens(t *testing.T) {
	file, _ := os.ReadFile("testdata/version1.clip")
	want := [][]byte{{255, 0, 0, 0, 128, 0}, {1, 2, 3, 250, 251, 252}}
	if got, err := readAll(file); err != nil || !slices.EqualFunc(got, want, bytes.Equal) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestAnyDamageIsAnError(t *testing.T) {
	file := write(t, format(2, 1), []byte("abcdef"), []byte("abcdef"), []byte("ghijkl"))
	for at := range file {
		for bit := range 8 {
			changed := slices.Clone(file)
			changed[at] ^= 1 << bit
			if _, err := readAll(changed); err == nil {
				t.Errorf("bit %d of byte %d can change unnoticed", bit, at)
			}
		}
		if _, err := readAll(file[:at]); err == nil {
			t.Errorf("the first %d bytes pass for a clip", at)
		}
	}
	changed := func(at int) []byte { return slices.Concat(file[:at], []byte{9}, file[at+1:]) }
	for want, file := range map[string][]byte{
		"the file is empty":                       nil,
		"lumen import FILE":                       []byte("\x00\x00\x00 ftypisom"),
		"cut short":                               file[:len(file)-30],
		"format version 9":                        changed(8),
		"header or trailer is damaged":            changed(12),
		"lost or added":                           slices.Delete(slices.Clone(file), 30, 31),
		"frame 0, at 0.00 s: its data is damaged": changed(headerSize),
		"the index is damaged":                    changed(len(file) - trailerSize - 2),
	} {
		if _, err := readAll(file); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestLimits(t *testing.T) {
	for _, f := range []Format{format(0, 1), format(MaxSide+1, 1), format(2048, 1025), {Width: 1, Height: 1}} {
		if _, err := NewWriter(&bytes.Buffer{}, f); err == nil {
			t.Errorf("%v is accepted", f)
		}
	}
}

// FuzzRead puts the checksums right, or little would get past them.
func FuzzRead(f *testing.F) {
	seed := write(f, format(4, 2), []byte("abcdefabcdefabcdefabcdef"))
	f.Add(seed[:headerSize], seed[headerSize:len(seed)-trailerSize-offsetSize-checksumSize], uint64(headerSize))
	f.Fuzz(func(_ *testing.T, header, packed []byte, start uint64) {
		file := order.AppendUint32(slices.Concat(header, packed), frameChecksum(0, packed))
		trailer := order.AppendUint32(order.AppendUint64(nil, uint64(len(file))), 1)
		trailer = order.AppendUint32(trailer, summary(header, trailer))
		_, _ = readAll(slices.Concat(order.AppendUint64(file, start), trailer, []byte(endMark)))
		_, _ = readAll(file)
	})
}
