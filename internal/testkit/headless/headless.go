// Package headless runs Chromium for the tests of web pages.
package headless

import (
	"context"
	"os"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/lumen-lights/lumen/internal/testkit/needs"
)

const tabLifetime = 2 * time.Minute

// Start returns a headless browser that looks up no name and draws WebGL in software.
func Start(t testing.TB, more ...chromedp.ExecAllocatorOption) context.Context {
	t.Helper()
	if testing.Short() {
		t.Skip("starts a browser")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(needs.Program(t, "chromium")),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), // it refuses to start as root otherwise
		chromedp.Flag("enable-unsafe-swiftshader", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
	)
	offline := []string{
		"disable-quic", "disable-background-networking", "disable-component-update", "disable-sync", "no-proxy-server",
	}
	for _, flag := range offline {
		options = append(options, chromedp.Flag(flag, true))
	}
	ctx, stop := chromedp.NewExecAllocator(context.Background(), append(options, more...)...)
	t.Cleanup(stop)
	ctx, closeBrowser := chromedp.NewContext(ctx)
	t.Cleanup(closeBrowser)
	do(ctx, t)
	return ctx
}

// Open loads a page in a new tab. Any exception in it, or breach of its content policy, fails the test.
func Open(browser context.Context, t testing.TB, url string, viewport chromedp.Action[chromedp.Void]) context.Context {
	t.Helper()
	ctx, closeTab := chromedp.NewContext(browser)
	ctx, cancel := context.WithTimeout(ctx, tabLifetime)
	do(ctx, t, viewport)
	console, listened := chromedp.Console(ctx), make(chan struct{})
	go func() {
		defer close(listened)
		for message, err := range console {
			logged := err == nil && message.Type == chromedp.ConsoleError && message.Source != "network"
			if logged || message.Type == chromedp.ConsoleException {
				t.Errorf("the page reports: %s", message.Text)
			}
		}
	}()
	t.Cleanup(func() {
		closeTab()
		cancel()
		<-listened
	})
	do(ctx, t, chromedp.Navigate(url))
	return ctx
}

func do(ctx context.Context, t testing.TB, steps ...chromedp.Action[chromedp.Void]) {
	t.Helper()
	if err := chromedp.Do(ctx, steps...); err != nil {
		t.Fatal(err)
	}
}
