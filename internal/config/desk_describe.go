package config

import (
	"fmt"
	"strings"
)

// DescribeInput tells where a desk's levels come from.
func (d *Desk) DescribeInput() string {
	in := &d.Input
	text := fmt.Sprintf("%s universe %d", in.Protocol, in.First)
	if in.Count > 1 {
		text = fmt.Sprintf("%s universes %d to %d", in.Protocol, in.First, in.First+in.Count-1)
	}
	text += " at " + in.Listen.String()
	if in.Multicast {
		text += ", multicast"
	}
	if in.Interface != "" {
		text += " on " + in.Interface
	}
	if in.SyncUniverse != 0 {
		text += fmt.Sprintf(", sync %d", in.SyncUniverse)
	}
	if len(in.Allow) > 0 {
		text += fmt.Sprintf(", only from %v", in.Allow)
	}
	if d.Machine != "" {
		text += ", on machine " + d.Machine
	}
	return text + fmt.Sprintf(", lost after %v", in.Timeout)
}

// DescribeMode tells what a desk is given, but for a control desk's channels.
func (d *Desk) DescribeMode() string {
	switch d.Mode {
	case DeskRelease:
		return fmt.Sprintf("%s; the show returns in %v", strings.Join(d.Outputs, ", "), d.Fade)
	case DeskControl:
		return fmt.Sprintf("brightness fades in and out in %v", d.Fade)
	}
	last := d.Spans[len(d.Spans)-1]
	text := fmt.Sprintf("%d of %d bits, from %d/%d to %d/%d",
		len(d.Indexes), d.Bits, d.Input.First, d.Spans[0].From+1, d.Input.First+len(d.Spans)-1, last.To)
	if len(d.Spans) > 1 {
		text += fmt.Sprintf(", up to channel %d in each universe", d.Spans[len(d.Spans)-2].To)
	}
	return text + fmt.Sprintf(", fading in %v", d.Fade)
}

// DescribeAddress returns such as "channel 7" or "channel 7-9".
func (ch *DeskChannel) DescribeAddress() string {
	if ch.To-ch.From > 1 {
		return fmt.Sprintf("channel %d-%d", ch.From+1, ch.To)
	}
	return fmt.Sprintf("channel %d", ch.To)
}

// Describe tells what a channel does.
func (ch *DeskChannel) Describe() string {
	text, zone := strings.TrimSpace(string(ch.Function)+" "+ch.Name), ch.Zone
	switch ch.Function {
	case ChooseShow:
		var bands []string
		for i, show := range ch.Shows {
			bands = append(bands, DescribeBand(i)+" "+show)
		}
		text = strings.Join(bands, ", ")
	case DoAction:
		words := strings.Fields(fmt.Sprintln(ch.Action.Verb, ch.Action.Name, ch.Action.Value))
		text, zone = strings.Join(words, " "), ch.Action.Zone
	}
	if zone != "" {
		text += ", in zone " + zone
	}
	return text
}

// DescribeBand returns the levels that choose one of a channel's shows, counted from 0.
func DescribeBand(show int) string {
	return fmt.Sprintf("%d-%d", (show+1)*ShowBand, (show+2)*ShowBand-1)
}
