package plot

import (
	"image"
	"math"
	"strconv"

	"golang.org/x/image/vector"
)

// A Chart is lines over two axes, which are scaled to fit them.
type Chart struct {
	Title          string
	XLabel, YLabel string
	Lines          []Line
}

// A Line joins points.
type Line struct {
	Name string
	Ink  Ink
	X, Y []float64
}

// Add appends a point.
func (l *Line) Add(x, y float64) { l.X, l.Y = append(l.X, x), append(l.Y, y) }

// Chart draws a chart in an area of the page.
func (p *Page) Chart(area image.Rectangle, chart Chart) {
	const left, right, swatch = 56, 24, 18
	box := image.Rect(area.Min.X+left, area.Min.Y+3*LineHeight, area.Max.X-right, area.Max.Y-5*LineHeight/2)
	xs := fit(chart.Lines, func(l Line) []float64 { return l.X })
	ys := fit(chart.Lines, func(l Line) []float64 { return l.Y })
	p.Write(chart.Title, (box.Min.X+box.Max.X)/2, area.Min.Y+LineHeight, Middle)
	p.Write(chart.XLabel, (box.Min.X+box.Max.X)/2, box.Max.Y+7*LineHeight/4, Middle)
	legendY := box.Min.Y - 3*LineHeight/4
	legendX := box.Min.X + p.Write(chart.YLabel, box.Min.X, legendY, Left) + 2*swatch
	for _, tick := range xs.ticks() {
		x := box.Min.X + int(xs.share(tick)*float64(box.Dx()))
		p.Fill(image.Rect(x, box.Min.Y, x+1, box.Max.Y), rule)
		p.Write(label(tick), x, box.Max.Y+3*LineHeight/4, Middle)
	}
	for _, tick := range ys.ticks() {
		y := box.Max.Y - int(ys.share(tick)*float64(box.Dy()))
		p.Fill(image.Rect(box.Min.X, y, box.Max.X, y+1), rule)
		p.Write(label(tick), box.Min.X-8, y, Right)
	}
	for _, line := range chart.Lines {
		p.stroke(box, line, xs, ys)
		p.Fill(image.Rect(legendX, legendY-1, legendX+swatch, legendY+2), line.Ink)
		legendX += p.Write(line.Name, legendX+swatch+5, legendY, Left) + 2*swatch
	}
}

// stroke draws each piece of a line as a thin rectangle, which reaches a little past its ends to close the joints.
func (p *Page) stroke(box image.Rectangle, line Line, xs, ys axis) {
	const halfWidth, bleed = 0.8, 2
	area := box.Inset(-bleed)
	shape := vector.NewRasterizer(area.Dx(), area.Dy())
	place := func(i int) (x, y float64) {
		return bleed + xs.share(line.X[i])*float64(box.Dx()), bleed + (1-ys.share(line.Y[i]))*float64(box.Dy())
	}
	for i := 1; i < len(line.X); i++ {
		x0, y0 := place(i - 1)
		x1, y1 := place(i)
		dy, dx := math.Sincos(math.Atan2(y1-y0, x1-x0))
		dx, dy = dx*halfWidth, dy*halfWidth
		shape.MoveTo(float32(x0-dx-dy), float32(y0-dy+dx))
		shape.LineTo(float32(x1+dx-dy), float32(y1+dy+dx))
		shape.LineTo(float32(x1+dx+dy), float32(y1+dy-dx))
		shape.LineTo(float32(x0-dx+dy), float32(y0-dy-dx))
		shape.ClosePath()
	}
	shape.Draw(p.RGBA, area, image.NewUniform(line.Ink), image.Point{})
}

// An axis runs between two multiples of a round step.
type axis struct {
	first, last int
	step        float64
}

func fit(lines []Line, values func(Line) []float64) axis {
	const mostTicks, slack = 8, 1e-9
	low, high := math.Inf(1), math.Inf(-1)
	for _, line := range lines {
		for _, v := range values(line) {
			low, high = min(low, v), max(high, v)
		}
	}
	if low > high {
		low, high = 0, 1
	} else if high-low <= math.Abs(high)*1e-4 {
		high += max(math.Abs(high)/10, 1)
	}
	step := math.Pow(10, math.Floor(math.Log10((high-low)/mostTicks)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step > mostTicks {
			step *= factor
		}
	}
	return axis{int(math.Floor(low/step + slack)), int(math.Ceil(high/step - slack)), step}
}

func (a axis) share(v float64) float64 {
	return (v/a.step - float64(a.first)) / float64(a.last-a.first)
}

func (a axis) ticks() (ticks []float64) {
	for n := a.first; n <= a.last; n++ {
		ticks = append(ticks, float64(n)*a.step)
	}
	return ticks
}

func label(tick float64) string { return strconv.FormatFloat(tick, 'g', 6, 64) }
