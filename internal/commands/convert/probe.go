package convert

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strconv"

	"github.com/lumen-lights/lumen/internal/files/clip"
	"github.com/lumen-lights/lumen/internal/files/ffmpeg"
)

// A video is what ffprobe says of a file. What it does not know is zero.
type video struct {
	rate    clip.Rate
	seconds float64
}

func probe(ctx context.Context, path string) (v video, err error) {
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return v, fmt.Errorf("%s: no such file", path)
	}
	command, err := ffmpeg.New(ctx, "ffprobe", "-protocol_whitelist", "file", "-select_streams", "V:0", "-of", "json",
		"-show_entries", "stream=r_frame_rate,avg_frame_rate:format=duration", ffmpeg.File(path))
	if err != nil {
		return v, err
	}
	var answer struct {
		Streams []struct {
			Base    string `json:"r_frame_rate"`
			Average string `json:"avg_frame_rate"`
		}
		Format struct{ Duration string }
	}
	text, err := command.Output()
	if err == nil {
		err = json.Unmarshal(text, &answer)
	}
	if err != nil {
		return v, fmt.Errorf("%s is not a video that ffmpeg can read (%w)", path, command.Explain(err))
	}
	if len(answer.Streams) == 0 {
		return v, fmt.Errorf("%s has no picture in it", path)
	}
	v.seconds, _ = strconv.ParseFloat(answer.Format.Duration, 64)
	v.rate = parseRate(answer.Streams[0].Base)
	// Where frames come unevenly, as from a screen recorder, the base rate is far above the real one.
	if average := parseRate(answer.Streams[0].Average); v.rate.FPS() > 2*average.FPS() && average.Frames > 0 {
		v.rate = average
	}
	return v, nil
}

func parseRate(text string) (rate clip.Rate) {
	_, _ = fmt.Sscanf(text, "%d/%d", &rate.Frames, &rate.Seconds)
	return rate
}
