package board

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"unsafe"

	"golang.org/x/sys/unix"
)

// From linux/gpio.h.
const (
	lineUsed         = 1 << 0
	lineInput        = 1 << 2
	lineBiasDisabled = 1 << 10
	setConfigIoctl   = 0xc110b40d
)

func ioctl[T any](file *os.File, request uintptr, arg *T) error {
	_, _, errno := unix.Syscall(unix.SYS_IOCTL, file.Fd(), request, uintptr(unsafe.Pointer(arg)))
	if errno != 0 {
		return errno
	}
	return nil
}

// eachChip visits the GPIO chips that can be asked, and returns why the others cannot.
func eachChip(visit func(*os.File, unix.GPIOChipInfo) error) error {
	paths, _ := filepath.Glob("/dev/gpiochip*")
	var errs []error
	for _, path := range paths {
		file, err := os.Open(path)
		if err != nil {
			errs = append(errs, err)
			continue
		}
		var info unix.GPIOChipInfo
		err = ioctl(file, unix.GPIO_GET_CHIPINFO_IOCTL, &info)
		if err == nil {
			err = visit(file, info)
		}
		if err != nil {
			errs = append(errs, fmt.Errorf("%s: %w", path, err))
		}
		file.Close()
	}
	return errors.Join(errs...)
}

func gpioLabels() (labels []string) {
	_ = eachChip(func(_ *os.File, info unix.GPIOChipInfo) error { // a chip that cannot be asked tells nothing
		labels = append(labels, unix.ByteSliceToString(info.Label[:]))
		return nil
	})
	return labels
}

// Lines returns the lines of every GPIO chip that can be asked, and why the others cannot. It requests none.
func Lines() (lines []Line, err error) {
	err = eachChip(func(file *os.File, chip unix.GPIOChipInfo) error {
		for offset := range chip.Lines {
			info := unix.GPIOV2LineInfo{Offset: offset}
			if err := ioctl(file, unix.GPIO_V2_GET_LINEINFO_IOCTL, &info); err != nil {
				return err
			}
			lines = append(lines, Line{
				Name: unix.ByteSliceToString(info.Name[:]), User: unix.ByteSliceToString(info.Consumer[:]),
				Used: info.Flags&lineUsed != 0,
			})
		}
		return nil
	})
	return lines, err
}

// A FloatingInput is a line that is held as an input with neither pull-up nor pull-down.
type FloatingInput struct{ line *os.File }

// OpenFloating requests a line of the chip at a path.
func OpenFloating(path string, offset int) (*FloatingInput, error) {
	chip, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer chip.Close()
	request := unix.GPIOV2LineRequest{Num_lines: 1}
	request.Offsets[0] = uint32(offset)
	copy(request.Consumer[:], fmt.Sprintf("lumen@%d", os.Getpid()))
	if err := ioctl(chip, unix.GPIO_V2_GET_LINE_IOCTL, &request); err != nil {
		return nil, err
	}
	line := os.NewFile(uintptr(request.Fd), "line")
	if err := ioctl(line, setConfigIoctl, &unix.GPIOV2LineConfig{Flags: lineInput | lineBiasDisabled}); err != nil {
		return nil, errors.Join(err, line.Close())
	}
	return &FloatingInput{line}, nil
}

// High reads the line. One that cannot be read is low.
func (f *FloatingInput) High() bool {
	values := unix.GPIOV2LineValues{Mask: 1}
	return ioctl(f.line, unix.GPIO_V2_LINE_GET_VALUES_IOCTL, &values) == nil && values.Bits&1 != 0
}

// Close releases the line.
func (f *FloatingInput) Close() error { return f.line.Close() }
