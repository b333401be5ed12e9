package studio

import (
	"errors"
	"io"
	"net"
	"os"
	"strings"
	"testing"
	"time"
)

func TestStalledClientsDoNotBlockTheHealthCheck(t *testing.T) {
	for name, sent := range map[string]string{
		"silent":         "",
		"half a request": "GET /healthz HTTP/1.1\r\n",
		"kept alive":     "GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n",
		"half a body": "POST /api/action HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n" +
			"Content-Length: 99\r\n\r\n{",
	} {
		t.Run(name, func(t *testing.T) {
			server, _ := serveFake(t, "")
			ended := make(chan error, maxConnections+1)
			for range cap(ended) {
				conn := must(net.Dial("tcp", strings.TrimPrefix(server.URL(), "http://")))
				defer conn.Close()
				must(io.WriteString(conn, sent))
				_ = conn.SetReadDeadline(time.Now().Add(readTimeout / 2))
				go func() {
					_, err := io.Copy(io.Discard, conn)
					ended <- err
				}()
			}
			if err := <-ended; errors.Is(err, os.ErrDeadlineExceeded) {
				t.Error("no connection was closed to make room")
			}
			if response, body := fetch(t, server, "GET /healthz", ""); response.StatusCode != 200 {
				t.Errorf("%d %s", response.StatusCode, body)
			}
		})
	}
}
