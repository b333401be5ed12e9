package main

import (
	"fmt"
	"io"
	"math"
	"strings"
)

// printTable writes Markdown: nanoseconds a pixel, and how many times as fast as LuaJIT lumen is.
func (c *contest) printTable(w io.Writer, workloads, contestants []string) {
	row := func(cells ...string) { fmt.Fprintf(w, "| %s |\n", strings.Join(cells, " | ")) }
	ns := func(workload, contestant string) float64 {
		if r := c.results[entry{workload, contestant}]; r != nil {
			return r.perPixel()
		}
		return math.NaN()
	}
	mean := func(_, contestant string) float64 {
		product := 1.0
		for _, workload := range workloads {
			product *= ns(workload, contestant)
		}
		return math.Pow(product, 1/float64(len(workloads)))
	}
	figures := func(name string, ns func(workload, contestant string) float64) {
		cells := []string{name}
		for _, contestant := range contestants {
			cells = append(cells, spell(ns(name, contestant), ""))
		}
		peer := ns(name, luaJIT)
		row(append(cells, spell(peer/ns(name, compiled), "×"), spell(peer/ns(name, portable), "×"))...)
	}

	row(append(append([]string{"ns a pixel"}, contestants...), "luajit ÷ compiled", "luajit ÷ portable")...)
	fmt.Fprintf(w, "|---|%s\n", strings.Repeat("--:|", len(contestants)+2))
	for _, workload := range workloads {
		figures(workload, ns)
	}
	figures("geometric mean", mean)
	if ratio := ns("plasma", compiled) / ns("plasma", vectorC); !math.IsNaN(ratio) {
		fmt.Fprintf(w, "\nThe compiled plasma takes %s the time of vectorised C.\n", spell(ratio, "×"))
	}
}

// spell gives three figures, or nothing for what was not measured.
func spell(x float64, unit string) string {
	switch {
	case math.IsNaN(x):
		return ""
	case x < 0.1:
		return fmt.Sprintf("%.3f%s", x, unit)
	case x < 10:
		return fmt.Sprintf("%.2f%s", x, unit)
	case x < 100:
		return fmt.Sprintf("%.1f%s", x, unit)
	}
	return fmt.Sprintf("%.0f%s", x, unit)
}
