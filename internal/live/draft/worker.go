package draft

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
)

// Work is the whole life of a worker. It answers the requests on standard input, until the playing process closes
// that or ends.
func Work() error {
	lowerPriority(os.Getpid()) // for a thread that was being made while the playing process did the same
	in := json.NewDecoder(os.Stdin)
	var first setup
	if err := in.Decode(&first); err != nil {
		return fmt.Errorf("%s is started by `lumen run`: %w", Command, err)
	}
	cfg, err := config.ParseWith(first.Path, first.Text, first.Sheets)
	if err != nil {
		return err
	}
	p, err := newPreview(cfg, first, time.Now)
	if err != nil {
		return err
	}
	for message := []byte(nil); ; {
		if _, err := os.Stdout.Write(withLength(message)); err != nil {
			return err
		}
		var request Request
		if err := in.Decode(&request); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		answer, rgb := p.answer(request)
		message = answer.encode(rgb)
	}
}
