package energy

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/lumen-lights/lumen/internal/base/logging"
)

// Print writes the estimate as a table, and then what it assumes or leaves out.
func (e *Estimate) Print(w io.Writer) error {
	hours := e.Until.Sub(e.From).Hours()
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "Estimated energy from %s until %s: something plays for %.0f of %.0f hours.\n\n",
		e.From.Format(time.DateOnly), e.Until.Format(time.DateOnly), e.LitHours, hours)
	fmt.Fprintln(table, "supply\tvolts\tlight\tidle\ttotal")
	printRow := func(name string, row Row) {
		volts := strings.Trim(fmt.Sprint(slices.Sorted(slices.Values(row.Volts))), "[]")
		fmt.Fprintf(table, "%s\t%s\t%.2f kWh\t%.2f kWh\t%.2f kWh\n",
			logging.Printable(name), strings.ReplaceAll(volts, " ", ", "), row.Light, row.Idle, row.Total())
	}
	for _, row := range e.Supplies {
		printRow(row.Name, row)
	}
	for _, row := range e.Unsupplied {
		printRow("none: output "+row.Name, row)
	}
	printRow("all", Row{Use: e.Total})
	if len(e.Assumed)+len(e.Unknown) > 0 {
		fmt.Fprintln(table)
	}
	for _, name := range e.Assumed {
		fmt.Fprintf(table, "Output %q is taken to run on %d V; give volts in its [[supply]], or its led_volts.\n",
			name, usualVolts)
	}
	for _, name := range e.Unknown {
		fmt.Fprintf(table, "The light of output %q is left out: it is on no supply, and its current is not known; "+
			"give its channel_ma.\n", name)
	}
	return table.Flush()
}
