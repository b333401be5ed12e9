package portable

import "math"

// An ExpRow holds 2^(i/TableSize) as Power * (1 + Error).
type ExpRow struct{ Power, Error float64 }

// A LogRow holds a number of 8 bits near the inverse of the row's arguments, and minus its logarithm as Hi + Lo.
type LogRow struct{ Inverse, Hi, Lo, _ float64 }

var expTable, logTable = makeExpTable(), makeLogTable()

// Tables returns copies of the tables of Exp and Log, for code that does the same on whole columns.
func Tables() ([TableSize]ExpRow, [TableSize]LogRow) { return expTable, logTable }

func makeExpTable() (table [TableSize]ExpRow) {
	const ln2Rest = 2.3190468138462996e-17
	for i := range table {
		x := wide{math.Ln2, ln2Rest}.product(wide{float64(i) / TableSize, 0})
		sum := wide{1, 0}
		for n := 24.0; n > 0; n-- {
			sum = wide{1, 0}.plus(sum.product(x).over(n))
		}
		table[i] = ExpRow{sum.hi, sum.lo / sum.hi}
	}
	return table
}

func makeLogTable() (table [TableSize]LogRow) {
	for i := range table {
		from := math.Float64frombits(LogStart + uint64(i)<<45)
		to := math.Float64frombits(LogStart + uint64(i+1)<<45)
		var inverse float64
		switch {
		case from == 1 || to == 1: // nothing may cancel where the logarithm is near zero
			inverse = 1
		case from < 1:
			inverse = math.Round(256/(from+to)) / 128
		default:
			inverse = math.Round(512/(from+to)) / 256
		}
		// -ln(v) = 2 atanh((1-v)/(1+v))
		s := wide{1 - inverse, 0}.over(1 + inverse)
		var sum wide
		for n := 41.0; n > 0; n -= 2 {
			sum = wide{2, 0}.over(n).plus(sum.product(s).product(s))
		}
		sum = sum.product(s)
		hi := float64(math.Round(sum.hi*0x1p42) * 0x1p-42)
		table[i] = LogRow{Inverse: inverse, Hi: hi, Lo: sum.hi - hi + sum.lo}
	}
	return table
}

// plus adds a number that is no larger.
func (w wide) plus(v wide) wide {
	sum := exactSum(w.hi, v.hi)
	return exactSum(sum.hi, sum.lo+w.lo+v.lo)
}

func (w wide) product(v wide) wide {
	hi := float64(w.hi * v.hi)
	return exactSum(hi, line(line(math.FMA(w.hi, v.hi, -hi), w.hi, v.lo), w.lo, v.hi))
}

func (w wide) over(d float64) wide {
	hi := w.hi / d
	return exactSum(hi, (math.FMA(-hi, d, w.hi)+w.lo)/d)
}
