package remote

import (
	"cmp"
	"context"
	"encoding/json"
	"maps"
	"slices"
	"sync"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/control"
)

// mqttState is the part of the status that changes seldom enough to retain. Its JSON form is public API.
type mqttState struct {
	Playing    string              `json:"playing"`
	Item       string              `json:"item"`
	Reason     control.Reason      `json:"reason"`
	Until      *time.Time          `json:"until,omitempty"`
	Brightness float64             `json:"brightness"`
	Blackout   bool                `json:"blackout"`
	Paused     bool                `json:"paused"`
	Params     map[string]string   `json:"params"`
	Problems   []string            `json:"problems"`
	Lit        bool                `json:"lit"`
	Zones      map[string]mqttZone `json:"zones"`
}

// An mqttZone is the same for one zone.
type mqttZone struct {
	Playing    string            `json:"playing"`
	Item       string            `json:"item"`
	Reason     control.Reason    `json:"reason"`
	DecidedBy  control.Reason    `json:"decided_by"`
	Why        string            `json:"why"`
	Next       *control.Upcoming `json:"next,omitempty"`
	Brightness float64           `json:"brightness"`
	Blackout   bool              `json:"blackout"`
	Lit        bool              `json:"lit"`
	Params     map[string]string `json:"params"`
}

func valuesOf(layers []control.Layer) map[string]string {
	values := map[string]string{}
	for name, param := range topmostParams(layers) {
		if param.Kind != engine.Trigger {
			values[name] = param.Value
		}
	}
	return values
}

// retained returns every topic that the broker should hold now, with its payload.
func (m *mqttRemote) retained() map[string]string {
	status := m.inbox.controller.Status()
	state := mqttState{
		Playing: status.Playing, Item: status.Item, Reason: status.Reason, Until: status.Until,
		Brightness: status.Brightness, Blackout: status.Blackout, Paused: status.Paused,
		Params: valuesOf(status.Layers), Problems: status.Problems(), Lit: status.Lit, Zones: map[string]mqttZone{},
	}
	for _, z := range status.Zones {
		state.Zones[z.Name] = mqttZone{
			Playing: z.Playing, Item: z.Item, Reason: z.Reason, DecidedBy: z.DecidedBy, Why: z.Why, Next: z.Next,
			Brightness: z.Brightness, Blackout: z.Blackout, Lit: z.Lit, Params: valuesOf(z.Layers),
		}
	}
	shows := []string{}
	for _, playable := range m.inbox.controller.Playables() {
		shows = append(shows, playable.Name)
	}
	topics := map[string]string{
		m.topic("available"): online,
		m.topic("state"):     asJSON(state),
		m.topic("shows"):     asJSON(shows),
	}
	if m.settings.Discovery != "" {
		maps.Copy(topics, m.discovery(shows, status))
	}
	return topics
}

func topmostParams(layers []control.Layer) map[string]engine.Param {
	params := map[string]engine.Param{}
	for _, layer := range layers {
		for _, param := range layer.Params {
			params[param.Name] = param
		}
	}
	return params
}

func asJSON(value any) string {
	data, _ := json.Marshal(value) // fails only for numbers that are not finite, which a status never has
	return string(data)
}

// A board is our retained topics on the broker, as far as this connection knows them.
type board struct {
	client paho.Client
	mu     sync.Mutex
	posted map[string]string
}

// found notes what the broker holds.
func (b *board) found(topic, payload string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.posted[topic] = payload
}

// post publishes what differs from wanted, and deletes what is no longer in it. The topics in last come last.
func (b *board) post(ctx context.Context, wanted map[string]string, last ...string) error {
	b.mu.Lock()
	old := b.posted
	b.posted = maps.Clone(wanted)
	b.mu.Unlock()
	topics := slices.AppendSeq(slices.Collect(maps.Keys(old)), maps.Keys(wanted))
	slices.SortFunc(topics, func(a, b string) int {
		return cmp.Or(cmp.Compare(slices.Index(last, a), slices.Index(last, b)), cmp.Compare(a, b))
	})
	for _, topic := range slices.Compact(topics) {
		if wanted[topic] == old[topic] {
			continue
		}
		if err := await(ctx, b.client.Publish(topic, atLeastOnce, true, wanted[topic])); err != nil {
			return err
		}
	}
	return nil
}
