package capture

import (
	"context"
	"errors"
	"io"
	"math"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/files/wav"
)

// A stream is an open source.
type stream struct {
	rate  int
	next  func() ([]float64, error) // as in wav.Reader
	close func()
}

// An opener gives a stream that fails once ctx has ended.
type opener func(ctx context.Context) (stream, error)

func openerOf(cfg config.Audio) opener {
	open := map[string]func(context.Context, config.Audio) (stream, error){
		config.AudioPulse: openPulse, config.AudioALSA: openALSA,
		config.AudioPipe: openPipe, config.AudioFile: openFile,
	}[cfg.Source]
	return func(ctx context.Context) (stream, error) { return open(ctx, cfg) }
}

// Probe listens to a source for a moment, and returns its level in dBFS.
func Probe(ctx context.Context, cfg config.Audio) (float64, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, stallTime, errStalled)
	defer cancel()
	s, err := openerOf(cfg)(ctx)
	if err != nil {
		return 0, err
	}
	defer s.close()
	count, sum, squares := 0.0, 0.0, 0.0
	for count < float64(s.rate)/2 {
		samples, err := s.next()
		if err != nil && ctx.Err() != nil {
			return 0, context.Cause(ctx)
		} else if err != nil {
			return 0, err
		}
		for _, sample := range samples {
			count, sum, squares = count+1, sum+sample, squares+sample*sample
		}
	}
	return 10 * math.Log10(max(squares-sum*sum/count, 0)/count), nil
}

// openFile plays a file round and round. It is opened anew each time, so it may be replaced.
func openFile(ctx context.Context, cfg config.Audio) (stream, error) {
	file, err := wav.Open(cfg.Path)
	if err != nil {
		return stream{}, err
	}
	s := stream{rate: file.Rate, close: func() { _ = file.Close() }}
	s.next = func() ([]float64, error) {
		samples, err := file.Next()
		if !errors.Is(err, io.EOF) {
			return samples, err
		}
		again, err := wav.Open(cfg.Path)
		if err != nil {
			return nil, err
		}
		_ = file.Close()
		file = again
		if file.Rate != s.rate {
			return nil, errors.New("the file has been replaced by one of another rate")
		}
		return file.Next()
	}
	return paced(ctx, s, 0, 1), nil
}

// catchUpTime is the most sound that a paced stream gives in a burst, after a delay. It is more than a pipe holds.
const catchUpTime = time.Second

// paced holds a stream to a speed, at which 1 is real time. It may begin with a burst of so much sound.
func paced(ctx context.Context, s stream, burst time.Duration, speed float64) stream {
	next, due := s.next, time.Now().Add(-burst)
	s.next = func() ([]float64, error) {
		samples, err := next()
		if err != nil {
			return nil, err
		}
		if earliest := time.Now().Add(-catchUpTime); due.Before(earliest) {
			due = earliest
		}
		due = due.Add(time.Duration(float64(len(samples)) / float64(s.rate) / speed * float64(time.Second)))
		if wait := time.Until(due); wait > 0 {
			time.Sleep(wait)
		}
		return samples, ctx.Err()
	}
	return s
}
