package daemon

import (
	"context"
	"os"
	"time"

	systemd "github.com/coreos/go-systemd/v22/daemon"

	"github.com/lumen-lights/lumen/internal/base/logging"
	"github.com/lumen-lights/lumen/internal/control"
)

func notifySystemd(ctx context.Context, install control.Controller) {
	if os.Getenv("NOTIFY_SOCKET") == "" {
		return
	}
	timeout, _ := systemd.SdWatchdogEnabled(false) // 0 if there is no watchdog
	keepNotifying(ctx, install, timeout, func(state string) {
		_, _ = systemd.SdNotify(false, state) // if systemd cannot hear, its watchdog deals with that
	})
}

// keepNotifying says that lumen is ready once it has drawn a frame, and that it is alive only while it draws more.
func keepNotifying(ctx context.Context, install control.Controller, timeout time.Duration, notify func(state string)) {
	defer notify(systemd.SdNotifyStopping)
	steady := time.Second
	if timeout > 0 {
		steady = min(steady, timeout/4)
	}
	var rendered uint64
	for pause := 20 * time.Millisecond; ; {
		select {
		case <-ctx.Done():
			return
		case <-time.After(pause):
		}
		status := install.Status()
		if status.Rendered == rendered {
			continue
		}
		if rendered == 0 {
			notify(systemd.SdNotifyReady)
		}
		notify(systemd.SdNotifyWatchdog + "\nSTATUS=playing " + logging.Printable(status.Playing))
		rendered, pause = status.Rendered, steady
	}
}
