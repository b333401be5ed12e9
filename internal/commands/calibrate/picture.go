package calibrate

import (
	"cmp"
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"

	"github.com/lumen-lights/lumen/internal/base/srgb"
	"github.com/lumen-lights/lumen/internal/draw/plot"
)

const (
	pageWidth   = 960
	margin      = 16
	panelWidth  = (pageWidth - 3*margin) / 2
	panelHeight = 340
	chartHeight = 300
	// exposure is the light at which the mean white is drawn, with room for brighter ones.
	exposure = 0.55
)

// Save draws the install at white before and after, each at its own mean, over a chart of every pixel's brightness.
func (r *Report) Save(path string) error {
	const top = 2 * plot.LineHeight
	page, err := plot.NewPage(pageWidth, top+panelHeight+chartHeight)
	if err != nil {
		return err
	}
	chart := plot.Chart{
		Title:  fmt.Sprintf("Brightness of white: %.1f %% given up", 100*r.givenUp()),
		XLabel: "% of pixels, dimmest first", YLabel: "% of nominal",
	}
	spots := r.spots()
	for n, p := range []*prediction{r.before, r.after} {
		name, left := []string{"before", "after"}[n], margin+n*(panelWidth+margin)
		page.Write(fmt.Sprintf("White %s: ±%.2f %%, worst ΔE2000 %.2f",
			name, 100*spread(p.luminances()), p.worstDifference()), left, plot.LineHeight, plot.Left)
		page.Fill(image.Rect(left, top, left+panelWidth, top+panelHeight), plot.Text)
		usual := p.meanWhite()
		for pixel, spot := range spots {
			page.Fill(spot.Add(image.Pt(left, top)), onScreen(p.whites[pixel].over(usual)))
		}
		chart.Lines = append(chart.Lines, ranked(name, []plot.Ink{plot.Orange, plot.Blue}[n], p.luminances()))
	}
	page.Chart(image.Rect(0, top+panelHeight, pageWidth, top+panelHeight+chartHeight), chart)
	return page.Save(path)
}

func onScreen(white xyz) color.Color {
	r, g, b := white.color().LinearRgb()
	return color.RGBA{
		R: srgb.Byte(float32(exposure * r)), G: srgb.Byte(float32(exposure * g)),
		B: srgb.Byte(float32(exposure * b)), A: 0xff,
	}
}

func ranked(name string, ink plot.Ink, luminances []float64) plot.Line {
	const points = 400
	slices.Sort(luminances)
	line := plot.Line{Name: name, Ink: ink}
	for n := 0; n <= points && len(luminances) > 0; n++ {
		line.Add(100*float64(n)/points, 100*luminances[min(n*len(luminances)/points, len(luminances)-1)])
	}
	return line
}

// spots returns each pixel's square in a panel. It is empty for a pixel that has no LEDs.
func (r *Report) spots() []image.Rectangle {
	const border, largest = 8, 48
	xs, ys := r.places()
	minX, minY := slices.Min(xs), slices.Min(ys)
	width, height := slices.Max(xs)-minX, slices.Max(ys)-minY
	pitch := cmp.Or(usualStep(xs, ys), 1)
	scale := min((panelWidth-2*border)/(width+pitch), (panelHeight-2*border)/(height+pitch), largest/pitch)
	size := max(int(0.9*pitch*scale), 2)
	spots := make([]image.Rectangle, len(xs))
	for i := range spots {
		if r.sheet.Wired[i] != 0 {
			x, y := panelWidth/2+(xs[i]-minX-width/2)*scale, panelHeight/2+(ys[i]-minY-height/2)*scale
			spots[i] = image.Rect(0, 0, size, size).Add(image.Pt(int(x)-size/2, int(y)-size/2))
		}
	}
	return spots
}

// places returns where the pixels are as one sees them. A straight line is folded into rows, to fill the panel.
func (r *Report) places() (xs, ys []float64) {
	for i := range r.layout.Len() {
		view := r.layout.View(i)
		xs, ys = append(xs, view.X), append(ys, view.Y)
	}
	if slices.Min(xs) == slices.Max(xs) || slices.Min(ys) == slices.Max(ys) {
		columns := int(math.Ceil(math.Sqrt(float64(len(xs)) * panelWidth / panelHeight)))
		for i := range xs {
			xs[i], ys[i] = float64(i%columns), float64(i/columns)
		}
	}
	return xs, ys
}

// usualStep returns the median distance from one pixel to the next.
func usualStep(xs, ys []float64) float64 {
	steps := make([]float64, len(xs))
	for i := 1; i < len(xs); i++ {
		steps[i] = math.Hypot(xs[i]-xs[i-1], ys[i]-ys[i-1])
	}
	slices.Sort(steps)
	return steps[len(steps)/2]
}
