package studio

import (
	"encoding/binary"
	"fmt"
	"log/slog"
	"math"
	"net"
	"path/filepath"
	"testing"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/live/capture"
	"github.com/lumen-lights/lumen/internal/testkit/console"
)

func testDeskPanel(t *testing.T, browser chromium) {
	address := console.FreeAddress(t)
	server, install := serveReal(t, fmt.Sprintf("fps = 10\nshow = 'red'\nlayout.strip = 4\n"+
		"desk = [{ type = 'sacn', listen = %q, fade = '0s', timeout = '1m' }]", address))
	p := openTab(t, browser, server.URL(), desk())
	p.reads("#desks", "waiting")
	lamp := p.locate(1)

	conn := must(net.Dial("udp4", address))
	defer conn.Close()
	source := console.SACN{Name: "<b>Front of house", Priority: 150}
	install.comesTo("the desk's control", func(s control.Status) bool {
		_, _ = conn.Write(source.Data(1, 0, 0, 255)) // fails until lumen listens
		return s.Desks[0].InControl
	})
	must(conn.Write(source.Data(1, 0, 0, 255)[:60]))
	for _, text := range []string{"in control", source.Name, "127.0.0.1 · priority 150", "1 malformed"} {
		p.reads("#desks", text)
	}
	p.shows(lamp, 2)

	must(conn.Write(source.End(1)))
	p.reads("#desks", "waiting")
	p.shows(lamp, 0)
}

// toneFile returns a WAV file with a second of 100 Hz, as 8,000 samples of 8 bits.
func toneFile() string {
	const rate = 8000
	le := binary.LittleEndian
	file := le.AppendUint32([]byte("RIFF"), 36+rate)
	file = append(file, "WAVEfmt \x10\x00\x00\x00\x01\x00\x01\x00"...)
	file = le.AppendUint32(le.AppendUint32(file, rate), rate)
	file = le.AppendUint32(append(file, "\x01\x00\x08\x00data"...), rate)
	for i := range rate {
		file = append(file, byte(128+100*math.Sin(2*math.Pi*100*float64(i)/rate)))
	}
	return string(file)
}

func testSoundPanel(t *testing.T, browser chromium) {
	const text = "fps = 10\nshow = 'red'\nlayout.strip = 4\naudio = { source = 'file', file = 'tone.wav' }"
	server, install := serveReal(t, text)
	cfg := must(config.Parse(filepath.Join(install.dir, config.DefaultName), text))
	sound := capture.Start(cfg.Audio, slog.New(slog.DiscardHandler))
	defer sound.Close()
	install.Inputs().SetSound(sound)
	p := openTab(t, browser, server.URL(), desk())
	p.reads("#sound-state", "no signal")

	install.write("tone.wav", toneFile())
	p.reads("#sound-state", "live")
	p.reads("#sound-note", "From file tone.wav")
	p.until(`$("#input-audio-bass").value > 0.8 && $("#input-audio-treble").value < 0.3`)
}
