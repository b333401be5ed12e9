package studio

import (
	"bufio"
	"bytes"
	"cmp"
	"io"
	"net"
	"net/http"
	"net/url"
)

// A redirectingListener lies below TLS, and sends a browser that asks by plain HTTP to the same page by HTTPS. That is
// how a phone asks when someone types only "facade.local:5866".
type redirectingListener struct {
	net.Listener
	gate *gate
}

func (l redirectingListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	if err != nil {
		return nil, err
	}
	return &redirectingConn{Conn: conn, gate: l.gate}, nil
}

type redirectingConn struct {
	net.Conn
	gate    *gate
	started bool
}

// Read runs within the handshake, so under its deadline. Plain HTTP that is not redirected is refused by net/http.
func (c *redirectingConn) Read(p []byte) (int, error) {
	n, err := c.Conn.Read(p)
	first := !c.started
	c.started = true
	if first && bytes.HasPrefix(p[:n], []byte("GET ")) && c.redirect(p[:n]) {
		return 0, io.EOF
	}
	return n, err
}

func (c *redirectingConn) redirect(start []byte) bool {
	whole := io.MultiReader(bytes.NewReader(start), io.LimitReader(c.Conn, maxHeaderSize))
	r, err := http.ReadRequest(bufio.NewReader(whole))
	// A program that followed a redirect would go on sending its token in the clear, and no one would notice.
	if err != nil || r.Header.Get("Authorization") != "" || !c.gate.knowsHost(hostName(r.Host)) {
		return false
	}
	port := cmp.Or((&url.URL{Host: r.Host}).Port(), "80")
	secure := url.URL{Scheme: "https", Host: net.JoinHostPort(hostName(r.Host), port), Path: r.URL.Path}
	answer := http.Response{
		StatusCode: http.StatusTemporaryRedirect, // a browser would remember a permanent one after TLS is turned off
		ProtoMajor: 1, ProtoMinor: 1, Close: true, Header: http.Header{"Location": {secure.String()}},
	}
	return answer.Write(c.Conn) == nil
}
