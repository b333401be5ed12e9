//go:build !linux

package doctor

import (
	"os"
	"time"
)

func clockIsSynced() (synced, known bool) { return false, false }

func bootTime() (booted time.Time, known bool) { return booted, false }

func access(path string) error {
	_, err := os.Stat(path)
	return err
}
