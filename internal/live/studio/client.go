package studio

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
)

const (
	clientTimeout = 30 * time.Second // a show may take a while to load
	maxAnswerSize = 16 << 20
)

// A Client calls the API of a running install.
type Client struct {
	urls     []string // where it may be, the likeliest first
	settings config.Studio
	token    string
	install  string // if set, any other install must refuse
}

// Find returns a client for the install that runs with these settings on this machine. With exact, one that
// runs another config is not taken for it.
func Find(settings config.Studio, exact bool) (*Client, error) {
	token, err := settings.Token.Reveal()
	if err != nil {
		return nil, err
	}
	c := &Client{settings: settings, token: token}
	if exact {
		c.install = digest(settings.Install)
	}
	if url := readNote(notePath(settings.Install)); url != "" {
		c.urls = append(c.urls, url)
	}
	if !settings.Off() && !strings.HasSuffix(settings.Listen, ":0") {
		c.urls = slices.Compact(append(c.urls, localURL(settings, settings.Listen)))
	}
	return c, nil
}

// Dial returns a client for the install at an address: a URL, or what [config.Studio.At] takes.
func Dial(settings config.Studio, address string) (*Client, error) {
	url := strings.TrimSuffix(address, "/")
	if !strings.Contains(url, "://") {
		moved, err := settings.At(address)
		if err != nil || moved.Off() {
			return nil, fmt.Errorf("%.60q is not an address; write a port, host:port or a URL", address)
		}
		url = localURL(settings, moved.Listen)
	}
	token, err := settings.Token.Reveal()
	return &Client{urls: []string{url}, settings: settings, token: token}, err
}

// Do performs an action and returns the status after it.
func (c *Client) Do(action control.Action) (status control.Status, err error) {
	err = c.call(http.MethodPost, "/api/action", control.Encode(action), &status)
	return status, err
}

// Status returns the state of the install.
func (c *Client) Status() (status control.Status, err error) {
	err = c.call(http.MethodGet, "/api/status", nil, &status)
	return status, err
}

// Playables returns what the install can play.
func (c *Client) Playables() (playables []control.Playable, err error) {
	err = c.call(http.MethodGet, "/api/shows", nil, &playables)
	return playables, err
}

// Looks returns the install's looks.
func (c *Client) Looks() (looks []control.Look, err error) {
	err = c.call(http.MethodGet, "/api/looks", nil, &looks)
	return looks, err
}

// absent means that the install is not at a URL, and that nothing was done there.
type absent struct{ error }

func (c *Client) call(method, path string, body []byte, answer any) error {
	reasons := []string{"cannot find a running lumen"}
	for _, url := range c.urls {
		err := c.callAt(method, url+path, body, answer)
		if _, elsewhere := errors.AsType[absent](err); !elsewhere {
			return err
		}
		reasons = append(reasons, fmt.Sprintf("  %s: %v", url, err))
	}
	const remedy = "Start `lumen run` with the studio on, name its config with -c, " +
		"or give the address that it printed with --address."
	return errors.New(strings.Join(append(reasons, remedy), "\n"))
}

func (c *Client) callAt(method, url string, body []byte, answer any) error {
	request, err := http.NewRequest(method, url, bytes.NewReader(body))
	if err != nil {
		return err
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set(installHeader, c.install)
	if c.token != "" {
		request.Header.Set("Authorization", "Bearer "+c.token)
	}
	// Its own transport, because the default one would hand the token to any proxy in the environment.
	transport := &http.Transport{DisableKeepAlives: true, TLSClientConfig: trusting(c.settings, request.URL.Hostname())}
	client := http.Client{Timeout: clientTimeout, Transport: transport}
	response, err := client.Do(request)
	if opErr, ok := errors.AsType[*net.OpError](err); ok && opErr.Op == "dial" {
		return absent{opErr.Err}
	}
	if err != nil {
		return err
	}
	defer response.Body.Close()
	return readAnswer(response, answer)
}

func readAnswer(response *http.Response, answer any) error {
	decoder := json.NewDecoder(io.LimitReader(response.Body, maxAnswerSize))
	var refusal errorBody
	switch {
	case response.Header.Get(versionHeader) == "":
		return absent{fmt.Errorf("another program answers there (%d)", response.StatusCode)}
	case response.StatusCode == http.StatusOK:
		return decoder.Decode(answer)
	case response.StatusCode == http.StatusUnauthorized:
		return errors.New("the token is missing or wrong; set LUMEN_TOKEN, or name the config that has it with -c")
	}
	if err := decoder.Decode(&refusal); err != nil {
		return err
	}
	if response.StatusCode == http.StatusMisdirectedRequest {
		return absent{errors.New(refusal.Error)}
	}
	return errors.New(refusal.Error)
}
