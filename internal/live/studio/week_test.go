package studio

import (
	"context"
	"encoding/json"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/internal/control"
)

func TestTheWeekFollowsTheSitesClocksAndSun(t *testing.T) {
	const tromso = "site = { latitude = 69.65, longitude = 18.96, timezone = 'Europe/Oslo' }\n"
	server, _ := serveReal(t, "fps = 1\nlayout.strip = 1\n"+tromso)
	firstDay := func(date string) control.Day {
		var week control.Week
		_, body := fetch(t, server, "GET /api/week?from="+date, "")
		if err := json.Unmarshal([]byte(body), &week); err != nil || len(week.Days) != 7 {
			t.Fatalf("%s: %v", body, err)
		}
		return week.Days[0]
	}
	if day := firstDay("2027-03-28"); day.Until.Sub(day.From) != 23*time.Hour || day.Sunset.IsZero() {
		t.Errorf("the day on which summer time starts is %+v", day)
	}
	if day := firstDay("2027-06-21"); !day.Sunrise.IsZero() || !day.Sunset.IsZero() || len(day.Daylight) == 0 {
		t.Errorf("a day of midnight sun is %+v", day)
	}
	if day := firstDay("2027-12-21"); !day.Sunrise.IsZero() || !day.Sunset.IsZero() || len(day.Daylight) > 0 {
		t.Errorf("a day of polar night is %+v", day)
	}
	for request, code := range map[string]int{"GET /api/week?from=soon": 400, "GET /api/preview?at=soon": 422} {
		response, body := fetch(t, server, request, "")
		if response.StatusCode != code || !strings.Contains(body, "is not a time") {
			t.Errorf("%s: %d %s", request, response.StatusCode, body)
		}
	}
}

func openPreview(ctx context.Context, server *Server) io.ReadCloser {
	request := must(http.NewRequestWithContext(ctx, "GET", server.URL()+"/api/preview?at=2090-12-21T19:00", nil))
	return must((&http.Transport{DisableKeepAlives: true}).RoundTrip(request)).Body
}

func TestANewPreviewEndsTheOld(t *testing.T) {
	server, _ := serveReal(t, building)
	ctx, stop := context.WithTimeout(t.Context(), previewLength/2)
	defer stop()
	old := openPreview(ctx, server)
	defer old.Close()
	defer openPreview(ctx, server).Close()
	const picture = "\xff\x00\x00\xff\x00\x00\x00\xff\x00\x00\xff\x00"
	got, err := io.ReadAll(old)
	if err != nil || len(got) == 0 || strings.ReplaceAll(string(got), picture, "") != "" {
		t.Errorf("the old preview gave %x, and then %v", got, err)
	}
}

// BenchmarkPreview counts the late frames of 64,000 pixels at 60 fps, in turn with and without a preview.
func BenchmarkPreview(b *testing.B) {
	const turn = 3 * time.Second
	server, install := serveReal(b, "layout.grid = [320, 200]\nshow = 'plasma'\noutput = [{ bus = 'null' }]")
	time.Sleep(time.Second)
	var quiet, previewing uint64
	for b.Loop() {
		start := install.Status().Late
		time.Sleep(turn)
		middle := install.Status().Late
		ctx, stop := context.WithTimeout(b.Context(), turn)
		_, _ = io.Copy(io.Discard, openPreview(ctx, server))
		stop()
		quiet, previewing = quiet+middle-start, previewing+install.Status().Late-middle
	}
	b.ReportMetric(float64(quiet), "late-without")
	b.ReportMetric(float64(previewing), "late-with")
	b.ReportMetric(0, "ns/op")
}
