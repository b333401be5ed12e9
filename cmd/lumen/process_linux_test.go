package main

import (
	"errors"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/lumen-lights/lumen/internal/testkit/namespace"
	"github.com/lumen-lights/lumen/internal/testkit/needs"
)

func TestABadDiskStopsNoLightAndLosesNoSetting(t *testing.T) {
	t.Parallel()
	if !namespace.Entered(t) {
		return
	}
	t.Run("full", func(t *testing.T) {
		playOnBadDisk(t, func(disk string) error {
			err := os.WriteFile(filepath.Join(disk, "filler"), make([]byte, 1<<20), 0o600)
			if !errors.Is(err, syscall.ENOSPC) {
				return errors.Join(errors.New("the disk did not fill"), err)
			}
			return nil
		})
	})
	t.Run("read-only", func(t *testing.T) {
		playOnBadDisk(t, func(disk string) error {
			return syscall.Mount("", disk, "", syscall.MS_REMOUNT|syscall.MS_RDONLY, "")
		})
	})
}

func playOnBadDisk(t *testing.T, spoil func(disk string) error) {
	t.Parallel()
	disk := t.TempDir()
	if err := syscall.Mount("tmpfs", disk, "tmpfs", 0, "size=64k"); err != nil {
		needs.Missing(t, "the right to mount a tmpfs: "+err.Error())
	}
	t.Cleanup(func() { _ = syscall.Unmount(disk, syscall.MNT_DETACH) })
	v := newTestInstall(t, "show = 'red'\nfps = 10\nlayout.strip = 1\nstate = '"+disk+"/state.json'")
	dim := func(p *process, brightness string, level byte) {
		t.Helper()
		p.awaitLog("the studio is at")
		if said, err := v.command("ctl", "brightness", brightness).CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, said)
		}
		v.awaitRed(level)
	}

	p := v.run()
	dim(p, "0.6", 153)
	p.stop(syscall.SIGTERM)
	v.lastLevels()
	if err := spoil(disk); err != nil {
		t.Fatal(err)
	}

	for range 2 { // the second start shows that the first left the saved brightness alone
		p = v.run()
		v.awaitRed(153)
		dim(p, "0.2", 51)
		p.awaitLog("settings are not being saved")
		dim(p, "0.4", 102)
		p.stop(syscall.SIGTERM)
		v.lastLevels()
	}
	if litter, _ := filepath.Glob(filepath.Join(disk, "*.tmp")); len(litter) > 0 {
		t.Errorf("left behind: %v", litter)
	}
}
