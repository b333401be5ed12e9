//go:build !unix

package native

import (
	"errors"
	"runtime"
)

func mapCode([]byte) ([]byte, error) { return nil, errors.New("not supported on " + runtime.GOOS) }

func unmapCode([]byte) {}
