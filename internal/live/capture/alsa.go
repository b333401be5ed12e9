package capture

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/files/wav"
)

// arecordArguments asks for short periods, since arecord would otherwise deliver every 125 ms.
func arecordArguments(cfg config.Audio) []string {
	format := map[int]string{8: "U8", 16: "S16_LE", 24: "S24_3LE", 32: "S32_LE"}[cfg.Format.Bits]
	if cfg.Format.Float {
		format = "FLOAT_LE"
	}
	return []string{
		"--quiet", "--device=" + cmp.Or(cfg.Device, "default"), "--file-type=raw", "--format=" + format,
		"--rate=" + strconv.Itoa(cfg.Format.Rate), "--channels=" + strconv.Itoa(cfg.Format.Channels),
		"--period-time=5000", "--buffer-time=200000",
	}
}

func openALSA(ctx context.Context, cfg config.Audio) (stream, error) {
	ctx, kill := context.WithCancel(ctx)
	cmd, said := exec.CommandContext(ctx, "arecord", arecordArguments(cfg)...), &outputTail{}
	cmd.Stderr, cmd.WaitDelay = said, time.Second
	out, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if errors.Is(err, exec.ErrNotFound) {
		err = errors.New("there is no arecord; install it, as with `sudo apt install alsa-utils`")
	}
	if err != nil {
		kill()
		return stream{}, err
	}
	reader, wait := wav.NewRaw(out, cfg.Format), sync.OnceValue(cmd.Wait)
	s := stream{rate: reader.Rate, close: func() { kill(); _ = wait() }}
	s.next = func() ([]float64, error) {
		samples, err := reader.Next()
		if err != nil {
			ended := cmp.Or(wait(), errors.New("it has ended"))
			cause := cmp.Or(said.line(), ended.Error())
			return nil, fmt.Errorf("arecord failed: %s; `arecord -L` lists the devices", cause)
		}
		return samples, nil
	}
	// A device that has no clock, such as null, would take a whole core.
	return paced(ctx, s, catchUpTime, pipeSpeed), nil
}

// An outputTail keeps the end of what a program writes, which may go on for years.
type outputTail struct{ text []byte }

func (w *outputTail) Write(p []byte) (int, error) {
	const kept = 1000
	w.text = append(w.text, p...)
	w.text = w.text[max(len(w.text)-kept, 0):]
	return len(p), nil
}

// line returns arecord's last complaint, with any list that follows it.
func (w *outputTail) line() string {
	const prefix = "arecord: "
	text := string(w.text)
	if at := strings.LastIndex(text, prefix); at >= 0 {
		text = text[at+len(prefix):]
	}
	return strings.Join(strings.Fields(text), " ")
}
