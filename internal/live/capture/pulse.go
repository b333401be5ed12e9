package capture

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"strings"

	"github.com/jfreymuth/pulse/proto"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/files/wav"
)

const (
	systemSocket       = "/run/pulse/native"
	pulsePort          = "4713"
	fragmentsPerSecond = 100
)

// pulseAddress finds the server as PulseAudio's own clients do: the user's if there is one, or else the system's.
func pulseAddress(server string) (network, address string) {
	server = cmp.Or(server, os.Getenv("PULSE_SERVER"))
	if host, isTCP := strings.CutPrefix(server, "tcp:"); isTCP {
		if _, _, err := net.SplitHostPort(host); err != nil {
			host += ":" + pulsePort
		}
		return "tcp", host
	}
	if server != "" {
		return "unix", strings.TrimPrefix(server, "unix:")
	}
	if folder := os.Getenv("XDG_RUNTIME_DIR"); folder != "" {
		own := filepath.Join(folder, "pulse", "native")
		_, ownErr := os.Stat(own)
		if _, systemErr := os.Stat(systemSocket); ownErr == nil || systemErr != nil {
			return "unix", own
		}
	}
	return "unix", systemSocket
}

// pulseCookie returns zeros if there is no cookie, since a local server also goes by the user and the group.
func pulseCookie() []byte {
	const size = 256
	home, _ := os.UserHomeDir()
	cookie, _ := os.ReadFile(cmp.Or(os.Getenv("PULSE_COOKIE"), filepath.Join(home, ".config", "pulse", "cookie")))
	if len(cookie) != size {
		return make([]byte, size)
	}
	return cookie
}

// openPulse uses the library's protocol and not its client, which cannot be cancelled, does not report a stream that
// the server has ended, and panics if the server hangs up while it connects.
func openPulse(ctx context.Context, cfg config.Audio) (stream, error) {
	network, address := pulseAddress(cfg.Server)
	conn, err := new(net.Dialer).DialContext(ctx, network, address)
	if err != nil {
		return stream{}, fmt.Errorf("no PulseAudio or PipeWire server answers (%w); start it, or name its server", err)
	}
	r, w := io.Pipe()
	hangUp := func() {
		_ = conn.Close()
		_ = r.Close()
	}
	context.AfterFunc(ctx, hangUp)
	client := &proto.Client{Callback: func(message any) {
		switch message := message.(type) {
		case *proto.DataPacket:
			_, _ = w.Write(message.Data) // it fails only after a hang-up
		case *proto.RecordStreamKilled:
			w.CloseWithError(errors.New("the device has gone"))
		case *proto.ConnectionClosed:
			w.CloseWithError(errors.New("the server has hung up"))
		}
	}}
	client.SetTimeout(stallTime)
	client.Open(conn)
	if err := record(client, cfg); err != nil {
		hangUp()
		return stream{}, explainPulse(err, address)
	}
	return stream{cfg.Format.Rate, wav.NewRaw(r, cfg.Format).Next, hangUp}, nil
}

func record(client *proto.Client, cfg config.Audio) error {
	var server proto.AuthReply
	if err := client.Request(&proto.Auth{Version: client.Version(), Cookie: pulseCookie()}, &server); err != nil {
		return err
	}
	client.SetVersion(server.Version)
	names := proto.PropList{
		"application.name": proto.PropListString("lumen"), "media.name": proto.PropListString("sound for the shows"),
	}
	if err := client.Request(&proto.SetClientName{Props: names}, &proto.SetClientNameReply{}); err != nil {
		return err
	}
	const fullVolume = 0x10000
	second := uint32(cfg.Format.Rate * cfg.Format.FrameBytes())
	return client.Request(&proto.CreateRecordStream{
		SampleSpec: proto.SampleSpec{Format: proto.FormatInt16LE, Channels: 1, Rate: uint32(cfg.Format.Rate)},
		ChannelMap: proto.ChannelMap{proto.ChannelMono}, ChannelVolumes: proto.ChannelVolumes{fullVolume},
		SourceIndex: proto.Undefined, SourceName: cfg.Device, DirectOnInputIndex: proto.Undefined,
		BufferMaxLength: second, BufferFragSize: second / fragmentsPerSecond, AdjustLatency: true,
		NoMove:     cfg.Device != "", // or the server would put another in place of one that is unplugged
		Properties: names,
	}, &proto.CreateRecordStreamReply{})
}

func explainPulse(err error, address string) error {
	switch {
	case errors.Is(err, proto.ErrNoSuchEntity):
		return errors.New("the server has no such device; `pactl list short sources` lists them")
	case errors.Is(err, proto.ErrAccessDenied):
		return fmt.Errorf("%s refuses this user; join the group pulse-access, or set PULSE_COOKIE", address)
	}
	return fmt.Errorf("the server at %s does not record: %w", address, err)
}
