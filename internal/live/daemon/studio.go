package daemon

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"os"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/live/studio"
)

const studioRetry = time.Second

// A studioKeeper serves the studio, or waits for its address: a lease that has not come yet must not keep the
// lights off.
type studioKeeper struct {
	backend studio.Backend
	log     *slog.Logger
	listen  string // from the command line, where someone is there to read an error

	stop func() // set by start, whatever it returns
}

func (k *studioKeeper) start(settings config.Studio) (err error) {
	k.stop = func() {}
	if k.listen != "" {
		settings, err = settings.At(k.listen)
	}
	if err != nil || settings.Off() {
		return err
	}
	server, err := k.open(settings)
	if err != nil && (k.listen != "" || !mayPass(err)) {
		return err
	}
	if err != nil {
		k.log.Error("the studio is off; retrying", "cause", err)
	}
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan struct{})
	k.stop = func() { cancel(); <-done }
	go func() {
		defer close(done)
		k.keep(ctx, server, settings)
	}()
	return nil
}

func (k *studioKeeper) keep(ctx context.Context, server *studio.Server, settings config.Studio) {
	for server == nil {
		select {
		case <-ctx.Done():
			return
		case <-time.After(studioRetry):
			server, _ = k.open(settings) // the cause has been logged
		}
	}
	<-ctx.Done()
	_ = server.Close() // only clients that were cut off
}

func (k *studioKeeper) open(settings config.Studio) (*studio.Server, error) {
	server, err := studio.Listen(settings, k.backend, k.log)
	if err == nil {
		k.log.Info("the studio is at " + server.URL())
	}
	return server, err
}

// mayPass tells a fault of the network from a mistake in the settings.
func mayPass(err error) bool {
	_, refused := errors.AsType[*os.SyscallError](err)
	_, unresolved := errors.AsType[*net.DNSError](err)
	return refused || unresolved
}
