package capture

import (
	"fmt"
	"io"
	"math"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/internal/install/sound/drums"
	"github.com/lumen-lights/lumen/internal/testkit/needs"
)

func await(t testing.TB, c *Capture, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("waited in vain for %s: %+v, %+v", what, c.Health(), measure(c))
		}
	}
}

func awaitError(t testing.TB, c *Capture, want string) {
	t.Helper()
	await(t, c, want, func() bool { return strings.Contains(c.Health().Error, want) })
}

// awaitTone waits until a band is lit, and those far from it are not.
func awaitTone(t testing.TB, c *Capture, band int) {
	t.Helper()
	await(t, c, fmt.Sprint("a tone in band ", band), func() bool {
		bands := measure(c).Bands
		others := slices.Concat(bands[:band-3], bands[band+2:])
		return c.Health().Up && bands[band-1] > 0.8 && slices.Max(others) < 0.1
	})
}

// A server is a PulseAudio of the test's own, on a private socket.
type server struct {
	t      testing.TB
	socket string
}

func newServer(t testing.TB) server {
	if testing.Short() {
		t.Skip("starts PulseAudio")
	}
	folder := must(os.MkdirTemp("", "pulse")) // a socket's path must be short
	t.Cleanup(func() { _ = os.RemoveAll(folder) })
	s := server{t, filepath.Join(folder, "socket")}
	for _, name := range strings.Fields("HOME XDG_CONFIG_HOME XDG_RUNTIME_DIR PULSE_RUNTIME_PATH PULSE_STATE_PATH") {
		t.Setenv(name, folder)
	}
	t.Setenv("PULSE_SERVER", "unix:"+s.socket)
	t.Setenv("PULSE_COOKIE", filepath.Join(folder, "cookie"))
	for _, bus := range []string{"DBUS_SESSION_BUS_ADDRESS", "DBUS_SYSTEM_BUS_ADDRESS"} {
		t.Setenv(bus, "unix:path="+filepath.Join(folder, "no-bus"))
	}
	t.Setenv("DISPLAY", "")
	return s
}

func (s server) start(modules ...string) (stop func()) {
	args := []string{
		"-n", "--daemonize=no", "--exit-idle-time=120", "--use-pid-file=no", "--realtime=no", "--high-priority=no",
		"--disable-shm", "--load=module-native-protocol-unix socket=" + s.socket,
	}
	for _, module := range modules {
		args = append(args, "--load="+module)
	}
	cmd := exec.Command(needs.Program(s.t, "pulseaudio"), args...)
	must(0, cmd.Start())
	stop = sync.OnceFunc(func() { _, _ = cmd.Process.Kill(), cmd.Wait() })
	s.t.Cleanup(stop)
	return stop
}

func (s server) control(args ...string) {
	if said, err := exec.Command(needs.Program(s.t, "pactl"), args...).CombinedOutput(); err != nil {
		s.t.Fatalf("pactl %s: %v: %s", args, err, said)
	}
}

func TestPulseAudioComesAndGoes(t *testing.T) {
	s := newServer(t)
	const microphone, other = "source_name=microphone frequency=940", "module-sine-source source_name=other"
	audio := audioOf("source = 'pulse'\ndevice = 'microphone'\nserver = '" + s.socket + "'")
	c := Start(audio, quiet())
	defer c.Close()
	awaitError(t, c, "no PulseAudio or PipeWire server answers")

	stop := s.start("module-sine-source "+microphone, other)
	awaitTone(t, c, 8)
	// The module's sine peaks at half of full scale.
	if level, err := Probe(t.Context(), audio); err != nil || math.Abs(level+9.03) > 0.5 {
		t.Errorf("the level is %v dBFS: %v", level, err)
	}
	s.control("unload-module", "1")
	awaitError(t, c, "no such device")
	s.control("load-module", "module-sine-source", microphone)
	awaitTone(t, c, 8)

	stop()
	await(t, c, "the loss", func() bool { return !c.Health().Up })
	s.start("module-sine-source source_name=microphone frequency=3500")
	awaitTone(t, c, 12)
}

func TestTheDefaultMonitorIsWhatTheMachinePlays(t *testing.T) {
	s := newServer(t)
	s.start("module-sine-source source_name=microphone frequency=3500",
		"module-null-sink sink_name=speakers", "module-sine sink=speakers frequency=940")
	for device, band := range map[string]int{"device = '@DEFAULT_MONITOR@'": 8, "": 12} {
		c := Start(audioOf("source = 'pulse'\nserver = '"+s.socket+"'\n"+device), quiet())
		awaitTone(t, c, band)
		c.Close()
	}
}

func TestAServerThatHangsUpAtOnce(t *testing.T) {
	s := newServer(t)
	listener := must(net.Listen("unix", s.socket))
	defer listener.Close()
	go func() {
		if conn, err := listener.Accept(); err == nil {
			_ = conn.Close()
		}
	}()
	if _, err := Probe(t.Context(), audioOf("source = 'pulse'\nserver = '"+s.socket+"'")); err == nil {
		t.Error("there is no error")
	}
}

// There is no sound card, so arecord reads the server through ALSA's plug-in.
func TestArecord(t *testing.T) {
	needs.Program(t, "arecord")
	if plugins, _ := filepath.Glob("/usr/lib/*/alsa-lib/libasound_module_pcm_pulse.so"); plugins == nil {
		needs.Missing(t, "ALSA's plug-in for PulseAudio")
	}
	s := newServer(t)
	s.start("module-sine-source frequency=940")
	for _, format := range []string{"", "format = 's24le'\nrate = 44100\nchannels = 1", "format = 'f32le'"} {
		c := Start(audioOf("source = 'alsa'\ndevice = 'pulse'\n"+format), quiet())
		awaitTone(t, c, 8)
		c.Close()
	}
	for _, want := range []string{"open error: No such file or directory; `arecord -L`", "apt install alsa-utils"} {
		_, err := Probe(t.Context(), audioOf("source = 'alsa'\ndevice = 'absent'"))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
		t.Setenv("PATH", t.TempDir())
	}
}

func tone(hz float64, rate int) []float64 {
	samples := make([]float64, rate/5)
	for i := range samples {
		samples[i] = 0.3 * math.Sin(2*math.Pi*hz*float64(i)/float64(rate))
	}
	return samples
}

// feed writes a header to a pipe, and then the same samples until it is stopped.
func feed(path string, header, samples []byte) (stop func()) {
	pipe := must(os.OpenFile(path, os.O_WRONLY, 0))
	go func() {
		for _, err := pipe.Write(header); err == nil; {
			_, err = pipe.Write(samples)
		}
	}()
	return func() { _ = pipe.Close() }
}

func TestAPipeOutlivesItsWriters(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	c := Start(audioOf("source = 'pipe'\nchannels = 1\nfile = '"+path+"'"), quiet())
	defer c.Close()
	awaitError(t, c, "mkfifo")
	must(0, syscall.Mkfifo(path, 0o600))
	stop := feed(path, nil, drums.PCM(tone(940, 48_000)))
	awaitTone(t, c, 8)
	stop()
	await(t, c, "the loss", func() bool { return !c.Health().Up })
	defer feed(path, drums.WAV(nil, 22_050), drums.PCM(tone(3500, 22_050)))()
	awaitTone(t, c, 12)
}

// BenchmarkLatency sends hits in real time, in blocks of 5 ms, and reports how long after the first sample of each
// was due a frame loop at 60 fps saw its onset.
func BenchmarkLatency(b *testing.B) {
	for _, source := range []string{"pipe", "pulse", "alsa"} {
		b.Run(source, func(b *testing.B) {
			s := newServer(b)
			path := s.socket + ".pipe"
			keys := map[string]string{"pipe": "channels = 1\nfile = '" + path + "'", "alsa": "device = 'pulse'"}
			if source == "pipe" {
				must(0, syscall.Mkfifo(path, 0o600))
			} else {
				s.start("module-pipe-source rate=48000 channels=1 format=s16le file=" + path)
				time.Sleep(time.Second)
			}
			pipe := must(os.OpenFile(path, os.O_RDWR, 0))
			defer pipe.Close()
			must(0, pipe.SetWriteDeadline(time.Now().Add(20*time.Second)))
			c := Start(audioOf("source = '"+source+"'\n"+keys[source]), quiet())
			defer c.Close()
			delays := timeHits(c, pipe)
			if len(delays) == 0 {
				b.Fatalf("no onset: %+v", c.Health())
			}
			b.ReportMetric(float64(len(delays)), "onsets")
			b.ReportMetric(delays[len(delays)/2], "median-ms")
			b.ReportMetric(delays[len(delays)-1], "worst-ms")
		})
	}
}

// timeHits sends 30 hits, and returns the delays in order. It leaves out a hit if a busy machine has held up the
// sender itself since just before it.
func timeHits(c *Capture, pipe io.Writer) (delays []float64) {
	const rate, first, apart, count = 48_000, 1.0, 0.2573, 30
	var hits []drums.Hit
	for i := range count {
		hits = append(hits, drums.Hit{Time: first + apart*float64(i), Note: drums.Kick + i%2*2, Velocity: 100})
	}
	pcm, began, done := drums.PCM(drums.Render(hits, rate, first+apart*count)), time.Now(), make(chan struct{})
	var heldUpAt atomic.Int64
	go func() {
		defer close(done)
		due := began
		for block := range slices.Chunk(pcm, 2*rate/200) {
			due = due.Add(5 * time.Millisecond)
			time.Sleep(time.Until(due))
			must(pipe.Write(block))
			if time.Since(due) > 5*time.Millisecond {
				heldUpAt.Store(int64(time.Since(began)))
			}
		}
	}()
	for frames := time.Tick(time.Second / 60); ; {
		select {
		case <-done:
			return slices.Sorted(slices.Values(delays))
		case <-frames:
			onset, now := measure(c).Onset, time.Since(began).Seconds()
			delay := math.Mod(now-first, apart)
			time.Sleep(time.Millisecond) // for the sender to notice
			if onset && time.Duration(heldUpAt.Load()).Seconds() < now-delay-0.05 {
				delays = append(delays, 1000*delay)
			}
		}
	}
}
