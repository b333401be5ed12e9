package check

import (
	"fmt"
	"slices"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/config"
)

// checkDesk prints what an operator needs to patch the desk.
func (c *checker) checkDesk(d *config.Desk) {
	for _, ch := range d.Channels {
		c.checkChoicesOf(ch.Where, ch.Actions()...)
	}
	fmt.Fprintf(c.report, "\ndesk %s: %s\n", d.Name, d.DescribeInput())
	row := func(topic, text string) { fmt.Fprintf(c.report, "  %-11s  %s\n", topic, text) }
	row(d.Mode, d.DescribeMode())
	for i := range d.Channels {
		ch := &d.Channels[i]
		row(ch.DescribeAddress(), ch.Describe())
		if (ch.Function == config.SetParam || ch.Function == config.SetColor) && !c.someShowTakes(ch) {
			c.warn(fmt.Sprintf("%s: no show has a parameter %q that %s can set; a colour takes \"color NAME\", "+
				"and a number, toggle or choice \"param NAME\"", ch.Where, ch.Name, ch.DescribeAddress()))
		}
	}
	if len(d.Input.Allow) == 0 && !d.Input.Listen.Addr().IsLoopback() {
		c.warn(fmt.Sprintf("%s: anyone on the network can take over through desk %q; list the senders in allow",
			d.Where, d.Name))
	}
}

func (c *checker) someShowTakes(ch *config.DeskChannel) bool {
	kinds := []engine.ParamKind{engine.Number, engine.Toggle, engine.Choice}
	if ch.Function == config.SetColor {
		kinds = []engine.ParamKind{engine.Color}
	}
	return slices.Contains(c.paramNames(kinds...), ch.Name)
}
