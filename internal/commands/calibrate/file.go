// Package calibrate measures an install's LEDs with an installer at a light meter, and reports what the readings
// gain and cost.
package calibrate

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/config/readings"
	"github.com/lumen-lights/lumen/internal/files/atomicfile"
)

// A File is a calibration sheet on disk.
type File struct {
	*readings.Sheet
	Created bool // by Open

	written []byte // what the file holds if lumen wrote it, so that it can be replaced without loss
}

// Open reads the install's sheet at path, or writes a blank one if there is none.
func Open(cfg *config.Config, path string) (*File, error) {
	sheet, err := readings.Read(path, cfg.Layout, cfg.Wired())
	if errors.Is(err, fs.ErrNotExist) {
		f := &File{Sheet: readings.New(path, cfg.Wired()), Created: true}
		return f, f.Save(io.Discard)
	}
	if err != nil {
		return nil, err
	}
	return &File{Sheet: sheet, written: sheet.Bytes()}, nil
}

// Save writes the sheet. A file that someone else has written may hold notes, ranges or newer readings, so it is
// first copied aside, with a message to say where.
func (f *File) Save(messages io.Writer) error {
	present, err := os.ReadFile(f.Name)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err == nil && !bytes.Equal(present, f.written) {
		backup := unusedName(f.Name)
		if err := atomicfile.WriteBytes(backup, present); err != nil {
			return err
		}
		fmt.Fprintf(messages, "%s is rewritten with a row for each pixel; the earlier one is kept as %s\n",
			f.Name, backup)
	}
	f.written = f.Bytes()
	return atomicfile.WriteBytes(f.Name, f.written)
}

func unusedName(path string) string {
	for n := 1; ; n++ {
		name := fmt.Sprintf("%s-old%d.csv", strings.TrimSuffix(path, ".csv"), n)
		if _, err := os.Lstat(name); err != nil {
			return name
		}
	}
}
