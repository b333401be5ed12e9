package capture

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"syscall"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/files/wav"
)

const (
	writerPollInterval = 50 * time.Millisecond
	// pipeSpeed is far above the error of any crystal, so a live writer is never held up, and one that sends a whole
	// file at once is slowed to nearly real time.
	pipeSpeed = 1.002
)

// CheckPipe tells whether there is a named pipe at a path. It takes nothing out of it.
func CheckPipe(path string) error {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("there is no %s; make it with `mkfifo`, or start the program that does", path)
	case err == nil && info.Mode()&fs.ModeNamedPipe == 0:
		return fmt.Errorf(`%s is not a pipe; make one with `+"`mkfifo`"+`, or use source = "file" for a WAV file`, path)
	}
	return err
}

// openPipe waits for the first bytes, which tell whether there is a WAV header.
func openPipe(ctx context.Context, cfg config.Audio) (s stream, err error) {
	pipe, err := openNamedOrStandard(cfg.Path)
	if err != nil {
		return s, err
	}
	closePipe := func() { _ = pipe.Close() }
	context.AfterFunc(ctx, closePipe)

	first := make([]byte, len("RIFF"))
	_, err = io.ReadFull(pipe, first)
	for errors.Is(err, io.EOF) && cfg.Path != config.StandardInput { // there is no writer yet
		err = sleep(ctx, writerPollInterval)
		if err == nil {
			_, err = io.ReadFull(pipe, first)
		}
	}
	if err != nil {
		return s, err
	}
	whole := io.MultiReader(bytes.NewReader(first), pipe)
	reader := wav.NewRaw(whole, cfg.Format)
	if wav.HasHeader(first) {
		reader, err = wav.NewReader(whole)
		if err != nil {
			return s, fmt.Errorf("cannot use the WAV stream: %w", err)
		}
	}
	// What has gathered in the pipe before now is passed in a burst, or it would delay all that follows.
	return paced(ctx, stream{reader.Rate, reader.Next, closePipe}, catchUpTime, pipeSpeed), nil
}

// openNamedOrStandard returns a pipe whose Close ends a Read.
func openNamedOrStandard(path string) (io.ReadCloser, error) {
	if path == config.StandardInput {
		r, w := io.Pipe()
		go func() {
			_, err := io.Copy(w, os.Stdin)
			w.CloseWithError(err)
		}()
		return r, nil
	}
	if err := CheckPipe(path); err != nil {
		return nil, err
	}
	file, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	return pollingFile{file}, err
}

// A pollingFile waits for bytes where Go cannot do so for a named pipe, as on macOS.
type pollingFile struct{ *os.File }

func (f pollingFile) Read(p []byte) (int, error) {
	for {
		n, err := f.File.Read(p)
		if !errors.Is(err, syscall.EAGAIN) {
			return n, err
		}
		time.Sleep(2 * time.Millisecond)
	}
}
