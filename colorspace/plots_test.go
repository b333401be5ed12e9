package colorspace_test

import (
	"flag"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/commands/calibrate"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/config/readings"
	"github.com/lumen-lights/lumen/internal/draw/plot"
)

//go:generate go test -run TestDrawPlots -plots ../docs/images

var plotFolder = flag.String("plots", "", "draw the plots of docs/color.md into this `folder`")

func TestDrawPlots(t *testing.T) {
	if *plotFolder == "" {
		t.Skip("this draws the manual's plots when given -plots")
	}
	for name, chart := range map[string]plot.Chart{
		"curves": curvesChart(), "split": splitChart(), "fade": fadeChart(), "limiter": limiterChart(),
	} {
		page := must(plot.NewPage(800, 340))
		page.Chart(page.Rect, chart)
		must(0, page.Save(filepath.Join(*plotFolder, "color-"+name+".png")))
	}
	must(0, sampleReport().Save(filepath.Join(*plotFolder, "color-report.png")))
}

func curvesChart() plot.Chart {
	lines := []plot.Line{
		{Name: "gamma 2.2", Ink: plot.Blue}, {Name: "srgb", Ink: plot.Orange}, {Name: "cie", Ink: plot.Green},
	}
	for n, name := range []string{"2.2", "srgb", "cie"} {
		curve := curves()[name].curve
		for percent := 0.0; percent <= 20; percent += 0.25 {
			lines[n].Add(percent/100, 100*float64(decode(curve, percent/100)[0]))
		}
	}
	return plot.Chart{
		Title: "The dim end of the three curves", XLabel: "show value", YLabel: "% of full light", Lines: lines,
	}
}

func splitChart() plot.Chart {
	current, duty := plot.Line{Name: "current", Ink: plot.Orange}, plot.Line{Name: "duty", Ink: plot.Blue}
	out := outputOf(a6280Chip(1))
	for percent := 0.0; percent <= 100; percent += 0.125 {
		out.Balance = []float64{percent / 100, 1, 1}
		r := rigOf(out)
		r.show(1, 1, 1)
		current.Add(percent, 100*out.Chip.Dot[r.codes[0][0].Dots[0]])
		duty.Add(percent, 100*out.Chip.Duty[r.codes[0][0].Levels[0]])
	}
	return plot.Chart{
		Title: "How an A6280 channel is dimmed to a gain, at white", XLabel: "gain, %", YLabel: "% of full",
		Lines: []plot.Line{current, duty},
	}
}

func fadeChart() plot.Chart {
	const first = 27 * 60
	asked := plot.Line{Name: "asked", Ink: plot.Grey}
	rounded := plot.Line{Name: "no dither", Ink: plot.Orange}
	smooth := plot.Line{Name: "dither at 480 Hz", Ink: plot.Blue}
	without, with, curve := fade(plain), fade(at480), must(colorspace.Gamma(2.2))
	for frame := first; frame < len(with)-1; frame++ {
		asked.Add(float64(frame)/60, 1024*float64(decode(curve, 1-float64(frame)/1800)[0]))
		for _, edge := range []int{frame, frame + 1} {
			rounded.Add(float64(edge)/60, 1024*without[frame])
			smooth.Add(float64(edge)/60, 1024*with[frame])
		}
	}
	return plot.Chart{
		Title: "The end of a 30 s fade on a simulated A6280", XLabel: "seconds", YLabel: "light, in 1024ths",
		Lines: []plot.Line{asked, rounded, smooth},
	}
}

func limiterChart() plot.Chart {
	asked, delivered := plot.Line{Name: "asked", Ink: plot.Orange}, plot.Line{Name: "delivered", Ink: plot.Blue}
	budget := plot.Line{Name: "max_ma", Ink: plot.Grey}
	r := supplied(6000)
	for frame := range 181 {
		grey := float32(0.25)
		if frame >= 45 && frame < 90 {
			grey = 1
		}
		r.show(grey, grey, grey)
		seconds, load := float64(frame)/60, r.Loads()[0]
		asked.Add(seconds, load.AskedMA/1000)
		delivered.Add(seconds, load.DeliveredMA/1000)
		budget.Add(seconds, load.MaxMA/1000)
	}
	return plot.Chart{
		Title: "A white flash on 100 pixels with a 6 A supply", XLabel: "seconds", YLabel: "amperes",
		Lines: []plot.Line{budget, asked, delivered},
	}
}

// sampleReport is for a made-up wall with one dead LED.
func sampleReport() *calibrate.Report {
	cfg := must(config.Parse("", "layout.grid = [20, 14]"))
	sheet := readings.New("measured.csv", cfg.Wired())
	for i, gain := range randomGains(rand.New(rand.NewPCG(1, 1)), 3*cfg.Layout.Len()) {
		sheet.Light[i/3][i%3] = gain
	}
	sheet.Light[107][2] = 0
	return must(calibrate.NewReport(cfg, sheet))
}
