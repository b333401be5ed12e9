package terminal

import (
	"os"

	"golang.org/x/sys/windows"
)

func enableEscapes() bool {
	console, mode := windows.Handle(os.Stdout.Fd()), uint32(0)
	return windows.GetConsoleMode(console, &mode) == nil &&
		windows.SetConsoleMode(console, mode|windows.ENABLE_VIRTUAL_TERMINAL_PROCESSING) == nil
}
