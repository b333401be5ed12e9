package wav_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/lumen-lights/lumen/internal/files/wav"
	"github.com/lumen-lights/lumen/internal/testkit/needs"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func readAll(r *wav.Reader) (samples []float64) {
	for {
		block, err := r.Next()
		if errors.Is(err, io.EOF) {
			return samples
		}
		samples = append(samples, must(block, err)...)
	}
}

func sized(name string, size uint32) string {
	return string(binary.LittleEndian.AppendUint32([]byte(name), size))
}

func chunk(name, body string) string {
	return sized(name, uint32(len(body))) + body + strings.Repeat("\x00", len(body)%2)
}

func format(code, channels uint16, rate uint32, bits uint16) string {
	align := channels * ((bits + 7) / 8)
	fields := struct {
		Code, Channels  uint16
		Rate, PerSecond uint32
		Align, Bits     uint16
	}{code, channels, rate, rate * uint32(align), align, bits}
	return chunk("fmt ", string(must(binary.Append(nil, binary.LittleEndian, fields))))
}

const (
	riff   = "RIFF\x00\x00\x00\x00WAVE"
	halves = "\x00\x40\x00\xc0" // 0.5 and -0.5 in 16 bits
)

func mono() string { return format(1, 1, 8000, 16) }

func write(t *testing.T, content string) string {
	path := filepath.Join(t.TempDir(), "a.wav")
	must(0, os.WriteFile(path, []byte(content), 0o666))
	return path
}

func TestFilesFromFFmpeg(t *testing.T) {
	// The mean of the channels is a sine of 0.3.
	const wave = "aevalsrc=0.5*sin(2*PI*100*t)|0.1*sin(2*PI*100*t):d=0.1:s=48000"
	const six = "aevalsrc=0.9*sin(2*PI*100*t)|0|0|0|0.9*sin(2*PI*100*t)|0:d=0.1:s=96000"
	folder, args := t.TempDir(), []string{"-v", "error", "-f", "lavfi", "-i", wave, "-f", "lavfi", "-i", six}
	cases := map[string]string{
		"u8": "0 -c pcm_u8", "s16": "0 -metadata title=odd", "s24": "0 -c pcm_s24le", "s32": "0 -c pcm_s32le",
		"f32": "0 -c pcm_f32le", "f64": "0 -c pcm_f64le", "rf64": "0 -rf64 always", "six": "1 -c pcm_s24le",
		"broadcast": "0 -write_bext 1 -write_peak on", "slow": "0 -ar 11025", "streamed": "0 -seekable 0",
	}
	for name, options := range cases {
		args = append(append(args, strings.Fields("-map "+options)...), filepath.Join(folder, name+".wav"))
	}
	if said, err := exec.Command(needs.Program(t, "ffmpeg"), args...).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, said)
	}
	for name := range cases {
		file := must(wav.Open(filepath.Join(folder, name+".wav")))
		samples := readAll(file.Reader)
		must(0, file.Close())
		if file.Length.Round(time.Millisecond) != 100*time.Millisecond || len(samples) != (file.Rate+5)/10 {
			t.Errorf("%s lasts %v, with %d samples at %d Hz", name, file.Length, len(samples), file.Rate)
		}
		for i, got := range samples {
			if want := 0.3 * math.Sin(2*math.Pi*100*float64(i)/float64(file.Rate)); math.Abs(got-want) > 0.01 {
				t.Fatalf("%s: sample %d is %v, want %v", name, i, got, want)
			}
		}
	}
}

func oddFiles() map[string]string {
	data := chunk("data", halves)
	return map[string]string{
		"plain":               riff + mono() + data,
		"odd chunks":          riff + chunk("JUNK", "abc") + mono() + chunk("LIST", strings.Repeat("x", 101)) + data,
		"a tag at the end":    riff + mono() + data + chunk("id3 ", "tag"),
		"a size of 0":         riff + mono() + sized("data", 0) + halves,
		"a size of all ones":  riff + mono() + sized("data", math.MaxUint32) + halves,
		"arecord's size":      riff + mono() + sized("data", 1<<31) + halves,
		"cut within a sample": riff + mono() + sized("data", 1000) + halves + "\x01",
		"20 bits":             riff + format(1, 1, 8000, 20) + chunk("data", "\x00\x00\x40\x00\x00\xc0"),
	}
}

func TestOddFilesReadLikePlainOnes(t *testing.T) {
	for name, content := range oddFiles() {
		file := must(wav.Open(write(t, content)))
		trickle := must(wav.NewReader(iotest.OneByteReader(strings.NewReader(content))))
		for _, r := range []*wav.Reader{file.Reader, trickle} {
			if got := readAll(r); !slices.Equal(got, []float64{0.5, -0.5}) {
				t.Errorf("%s gives %v", name, got)
			}
		}
		must(0, file.Close())
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	data := chunk("data", halves)
	for want, content := range map[string]string{
		"is empty":         "",
		"an MP3 file":      "ID3\x04 and so on",
		"not a WAV file":   "RIFF\x00\x00\x00\x00AVI ",
		"ends before":      riff + mono()[:12],
		"no format":        riff + data,
		"no samples":       riff + mono() + chunk("data", ""),
		"compressed":       riff + format(0x11, 1, 8000, 4) + data,
		"4000 Hz":          riff + format(1, 1, 4000, 16) + data,
		"65 channels":      riff + format(1, 65, 8000, 16) + data,
		"have 16 bits":     riff + format(3, 1, 8000, 16) + data,
		"at odds":          riff + strings.Replace(mono(), "\x02\x00\x10", "\x04\x00\x10", 1) + data,
		"over 64 MiB":      riff + sized("JUNK", 1<<30),
		"over 1000 chunks": riff + strings.Repeat(chunk("JUNK", ""), 1000) + mono() + data,
	} {
		path := write(t, content)
		_, err := wav.Open(path)
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), path) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestTheLimitOfLength(t *testing.T) {
	header := riff + format(1, 1, 8000, 8) + sized("data", 0)
	path, most := write(t, header), int64(len(header))+12*3600*8000
	must(0, os.Truncate(path, most))
	must(0, must(wav.Open(path)).Close())
	must(0, os.Truncate(path, most+1))
	if _, err := wav.Open(path); err == nil || !strings.Contains(err.Error(), "over 12 hours") {
		t.Errorf("got %v", err)
	}
}

func FuzzReader(f *testing.F) {
	for _, content := range oddFiles() {
		f.Add([]byte(content))
	}
	f.Add([]byte(riff + format(3, 1, 8000, 32) + chunk("data", "\x00\x00\xc0\x7f\x00\x00\x80\x7f"))) // NaN and infinity
	f.Fuzz(func(t *testing.T, content []byte) {
		r, err := wav.NewReader(bytes.NewReader(content))
		if err != nil {
			return
		}
		samples := readAll(r)
		if len(samples)*r.FrameBytes() > len(content) {
			t.Errorf("%d samples from %d bytes", len(samples), len(content))
		}
		for _, sample := range samples {
			if !(math.Abs(sample) <= 1) {
				t.Fatalf("a sample is %v", sample)
			}
		}
	})
}
