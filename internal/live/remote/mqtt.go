package remote

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"path"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
)

const (
	atMostOnce     = 0
	atLeastOnce    = 1
	refusedFilter  = 0x80 // SUBACK's code for failure
	maxCommandSize = 4096
	brokerTimeout  = 10 * time.Second
	closeTimeout   = time.Second
	stateInterval  = time.Second            // between looks for changes that were made elsewhere
	stateGap       = 100 * time.Millisecond // at least, between states, while a fader moves
	online         = "online"
	offline        = "offline"
)

// mqttRemote lasts from Start to Close, through any number of connections.
type mqttRemote struct {
	settings *config.MQTT
	inbox    *inbox
	changed  chan struct{}
	refusals chan error

	connected atomic.Bool
	outgoing  chan config.Publication
}

func newMQTT(settings *config.MQTT, controller Controller, log *slog.Logger) *mqttRemote {
	m := &mqttRemote{
		settings: settings, inbox: newInbox("mqtt", controller, log), changed: make(chan struct{}, 1),
		refusals: make(chan error, 16), outgoing: make(chan config.Publication, maxOutgoing),
	}
	m.inbox.answer = func(err error) {
		if err == nil {
			notify(m.changed)
			return
		}
		select {
		case m.refusals <- err:
		default: // counted and logged all the same
		}
	}
	return m
}

func (m *mqttRemote) topic(leaf string) string { return m.settings.Topic + "/" + leaf }

// run is one connection. Each starts clean and reads its credentials anew, so a renewed certificate is picked up.
func (m *mqttRemote) run(ctx context.Context) error {
	options, err := m.clientOptions()
	if err != nil {
		return err
	}
	ctx, end := context.WithCancelCause(ctx)
	defer end(nil)
	client := paho.NewClient(options.SetConnectionLostHandler(func(_ paho.Client, err error) { end(err) }))
	defer client.Disconnect(uint(closeTimeout.Milliseconds()))
	if err := await(ctx, client.Connect()); err != nil {
		return fmt.Errorf("cannot connect to %s: %w", m.settings.Broker, err)
	}
	// A broker does not send the will of a client that says goodbye.
	defer func() { client.Publish(m.topic("available"), atLeastOnce, true, offline).WaitTimeout(closeTimeout) }()

	board := &board{client: client, posted: map[string]string{}}
	if err := m.subscribe(ctx, client, board); err != nil {
		return err
	}
	m.connected.Store(true)
	defer m.connected.Store(false)
	go m.forward(ctx, client)
	m.inbox.log.Info("connected to MQTT", "broker", m.settings.Broker, "topic", m.settings.Topic)
	return fmt.Errorf("lost %s: %w", m.settings.Broker, m.report(ctx, client, board))
}

func await(ctx context.Context, token paho.Token) error {
	select {
	case <-token.Done():
		return token.Error()
	case <-ctx.Done():
		return context.Cause(ctx)
	case <-time.After(brokerTimeout):
		return errors.New("the broker does not answer")
	}
}

func (m *mqttRemote) subscribe(ctx context.Context, client paho.Client, board *board) error {
	seen := func(message paho.Message) {
		board.found(message.Topic(), string(message.Payload()))
		notify(m.changed)
	}
	handlers := map[string]func(paho.Message){
		m.topic("set/#"): m.command,
		// The will of a connection that died with the power can arrive after the next one is up.
		m.topic("available"): seen,
	}
	if m.settings.Discovery != "" {
		// An earlier run may have left the controls of another show behind.
		handlers[m.discoveryTopic("+", "+")] = func(message paho.Message) {
			if message.Retained() {
				seen(message)
			}
		}
	}
	for _, input := range m.settings.Inputs {
		others := handlers[input.Topic] // several inputs may read one message
		handlers[input.Topic] = func(message paho.Message) {
			m.hearInput(input, message.Topic(), message.Payload())
			if others != nil {
				others(message)
			}
		}
	}
	for filter, handle := range handlers {
		// In a clean session nothing is ever sent again, so acknowledging gains nothing. It would make the broker queue
		// a flood, and drop its end, which may be a blackout.
		token := client.Subscribe(filter, atMostOnce, func(_ paho.Client, message paho.Message) { handle(message) })
		if err := await(ctx, token); err != nil {
			return fmt.Errorf("cannot subscribe to %s: %w", filter, err)
		}
		if token.(*paho.SubscribeToken).Result()[filter] == refusedFilter {
			m.inbox.log.Warn("the broker refuses a subscription; check its access list", "topic", filter)
		}
	}
	return nil
}

// report keeps the retained topics current until the connection ends.
func (m *mqttRemote) report(ctx context.Context, client paho.Client, board *board) error {
	ticker := time.NewTicker(stateInterval)
	defer ticker.Stop()
	for {
		// Home Assistant should know its entities before it hears their state.
		if err := board.post(ctx, m.retained(), m.topic("state"), m.topic("available")); err != nil {
			return err
		}
		time.Sleep(stateGap)
		for due := false; !due; {
			select {
			case <-ctx.Done():
				return context.Cause(ctx)
			case err := <-m.refusals:
				client.Publish(m.topic("error"), atMostOnce, false, err.Error())
			case <-m.changed:
				due = true
			case <-ticker.C:
				due = true
			}
		}
	}
}

func (m *mqttRemote) command(message paho.Message) {
	payload := bytes.TrimSpace(message.Payload())
	address, addressed := strings.CutPrefix(message.Topic(), m.topic("set/"))
	switch {
	case len(message.Payload()) > maxCommandSize: // and it may have been cut short, so its length is not known
		m.inbox.drop(fmt.Errorf("a command has at most %d bytes, and this one has more", maxCommandSize))
	case addressed && !message.Retained() && len(payload) < max(len(message.Payload()), 1) && m.isText(address):
		m.inbox.putAddressed(address, []string{string(message.Payload())}) // with its spaces, or empty
	case len(payload) == 0: // how a retained message is deleted, and so no other command
	case message.Retained():
		m.inbox.drop(fmt.Errorf("the command on %.80q was retained, so it may be stale; "+
			"publish commands without retain", message.Topic()))
	case takesTwoWords(address):
		m.inbox.putAddressed(address, control.Words(path.Base(address) + " " + string(payload))[1:])
	case addressed:
		m.inbox.putAddressed(address, []string{string(payload)})
	default:
		if action, err := parseCommand(payload); err != nil {
			m.inbox.drop(err)
		} else {
			m.inbox.put(action)
		}
	}
}

// isText tells whether an address is that of a text parameter of something that is playing.
func (m *mqttRemote) isText(address string) bool {
	action, err := actionAt(address, []string{""})
	if err != nil || action.Verb != control.Param {
		return false
	}
	return slices.ContainsFunc(m.inbox.controller.Status().AllLayers(), func(layer control.Layer) bool {
		return slices.ContainsFunc(layer.Params, func(param engine.Param) bool {
			return param.Name == action.Name && param.Kind == engine.Text
		})
	})
}

// takesTwoWords tells whether an address leaves both a name and a value to the payload.
func takesTwoWords(address string) bool {
	path := strings.Split(address, "/")
	if len(path) == 3 && path[0] == "zone" {
		address = path[2]
	}
	return address == string(control.Param) || address == string(control.Override) || address == string(control.Input)
}

func parseCommand(payload []byte) (control.Action, error) {
	if payload[0] == '{' {
		return control.Decode(payload)
	}
	return parseWords(control.Words(string(payload)))
}
