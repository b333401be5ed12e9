package remote

import (
	"testing"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/control"
)

func TestTextOverMQTT(t *testing.T) {
	t.Parallel()
	b := startBroker(t, "")
	_, install := startMQTT(t, b.address, "home_assistant = true")
	locked(install, func() bool {
		sign := engine.Param{Name: "sign", Kind: engine.Text, Value: "007", MaxLength: 40}
		layers := install.status.Layers
		install.status.Layers = append(layers[:1:1], control.Layer{Show: "marquee", Params: []engine.Param{sign}})
		return true
	})
	b.await("lumen/state", `"sign":"007"`)
	b.await("homeassistant/text/lumen/param_sign/config", `"max":40`)
	for _, message := range [][2]string{
		{"set/param/speed", ""}, {"set/param/sign", ""}, {"set", "step"}, {"set/param/sign", " a  b "}, {"set", "step"},
		{"set", "param sign Open till 9"}, {"set", "step"}, {"set/param", "sign c d"},
	} {
		b.publish("lumen/"+message[0], message[1], false)
	}
	install.expect(t, 0, spell(control.Action{Verb: control.Param, Name: "sign"}), "step",
		spell(control.Action{Verb: control.Param, Name: "sign", Value: " a  b "}), "step",
		"param sign Open till 9", "step", "param sign c d")
}
