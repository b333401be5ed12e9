package sim

import (
	"encoding/hex"
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"
	"time"

	"periph.io/x/conn/v3/physic"
)

// perform plays a script on the pins: "clk+" raises a pin and "clk-" lowers it, a number waits that many nanoseconds,
// "=A5" sends bytes, and "latch!" or "clk!" is a slow pulse. It returns what came back, and the first violation.
func perform(t *testing.T, b *Bench, script string) (back string, err error) {
	t.Helper()
	names := map[string]wire{"clk": clk, "sdi": sdi, "latch": latch, "oe": enable, "mode": mode}
	for _, step := range strings.Fields(script) {
		name, verb := step[:len(step)-1], step[len(step)-1]
		w, isPin := names[name]
		ns, notWait := strconv.Atoi(step)
		switch {
		case notWait == nil:
			b.Wait(time.Duration(ns))
		case isPin && verb == '!':
			for _, high := range []bool{true, false} {
				b.Wait(2 * time.Microsecond)
				b.drive(w, high)
			}
			b.Wait(2 * time.Microsecond)
		case isPin:
			b.drive(w, verb == '+')
		default:
			sent, bad := hex.DecodeString(step[1:])
			if bad != nil {
				t.Fatalf("bad step %q", step)
			}
			got := make([]byte, len(sent))
			b.Wait(time.Microsecond)
			if err := (port{b}).Tx(sent, got); err != nil {
				return back, err
			}
			b.Wait(time.Microsecond)
			back = fmt.Sprintf("%X", got)
		}
	}
	return back, b.takeViolation()
}

func mustPerform(t *testing.T, b *Bench, script string) {
	t.Helper()
	if _, err := perform(t, b, script); err != nil {
		t.Fatal(err)
	}
}

func bench(model Model, chips int) *Bench {
	return New(Opts{Model: model, Chips: chips, Rate: physic.MegaHertz})
}

// shows plays a script, then checks the light that follows against a list such as "0:1 15:0.5". Other pins are dark.
func shows(t *testing.T, b *Bench, script, want string) {
	t.Helper()
	mustPerform(t, b, script)
	b.Measure(nil)
	b.Wait(time.Millisecond)
	var lit []string
	for pin, light := range b.Measure(nil).Light {
		if light != 0 {
			lit = append(lit, fmt.Sprintf("%d:%.3g", pin, light))
		}
	}
	if got := strings.Join(lit, " "); got != want {
		t.Errorf("after %q: light %q, want %q", script, got, want)
	}
}

func reads(t *testing.T, b *Bench, script, want string) {
	t.Helper()
	if got, err := perform(t, b, script); got != want || err != nil {
		t.Errorf("after %q: read %s, %v; want %s", script, got, err, want)
	}
}

// Each script has a wait of %d, which must pass at the datasheet's figure and fail a nanosecond short of it.
func TestTimingLimits(t *testing.T) {
	for _, c := range []struct {
		model  Model
		script string
		least  int
		named  string
	}{
		{A6280, "sdi+ %d clk+", 20, "data setup"},
		{A6280, "clk+ %d sdi+", 20, "data hold"},
		{A6280, "clk+ %d latch+", 20 + 5*10, "latch setup"},
		{A6280, "latch+ 50 latch- %d clk+", 20, "latch to clock"},
		{A6280, "oe- %d clk+", 40, "enable setup"},
		{A6280, "clk+ 83 clk- %d clk+", 83, "clock period"},
		{A6276, "sdi+ %d clk+", 50, "data setup"},
		{A6276, "clk+ %d clk-", 50, "high time"},
		{A6276, "clk+ 500 clk- %d clk+", 50, "low time"},
		{A6276, "clk+ %d latch+", 100, "latch setup"},
		{A6276, "latch+ %d latch-", 100, "latch pulse"},
		{A6276, "oe- %d oe+", 4500, "enable pulse"},
		{A6279, "oe- %d oe+", 600, "enable pulse"},
		{A6279, "clk+ %d oe-", 20, "enable hold"},
		{A6278, "clk+ %d clk-", 20, "high time"},
		{A6285, "latch+ 20 latch- %d latch+", 1640, "between latches"},
		{A6285, "mode+ %d clk+", 10, "mode setup"},
		{A6285, "mode+ %d latch+", 10, "mode setup"},
		{A6285, "latch+ 20 latch- %d mode+", 10, "mode hold"},
	} {
		if _, err := perform(t, bench(c.model, 10), fmt.Sprintf(c.script, c.least)); err != nil {
			t.Errorf("%q at %d: %v", c.script, c.least, err)
		}
		if _, err := perform(t, bench(c.model, 10), fmt.Sprintf(c.script, c.least-1)); err == nil ||
			!strings.Contains(err.Error(), c.named) {
			t.Errorf("%s %q at %d: got %v, want %s", c.model, c.script, c.least-1, err, c.named)
		}
	}
}

func TestForbiddenWordsAndEdges(t *testing.T) {
	for _, c := range []struct {
		model         Model
		script, named string
	}{
		{A6280, "=50000000 latch!", "test bit"},
		{A6280, "=60000000 latch!", "test bit"},
		{A6281, "=40000080 latch!", "clock mode"},
		{A6280, "latch+ =00", "latch was high"},
		{A6285, "=" + strings.Repeat("00", 4097), "4097 bytes"},
	} {
		if _, err := perform(t, bench(c.model, 1), c.script); err == nil || !strings.Contains(err.Error(), c.named) {
			t.Errorf("%s: got %v, want %s", c.model, err, c.named)
		}
	}
}

func TestA6280CountsTheClocksItGets(t *testing.T) {
	b := bench(A6280, 1)
	shows(t, b, "=00000803 latch! oe-", "")                     // levels 3, 2, 0 wait for the next cycle
	shows(t, b, "oe+ clk! oe-", "0:0.365 1:0.365")              // a reset starts one; the stopped clock sticks them on
	shows(t, b, "clk! clk!", "0:0.365 1:0.365")                 // count 2
	shows(t, b, "oe+ 1000 oe- clk!", "0:0.365")                 // blanking alone does not reset
	shows(t, b, "clk!", "")                                     // count 4
	shows(t, b, "=4000007F latch! oe+ clk! oe-", "0:1 1:0.365") // dot 127 on OUT0

	mustPerform(t, b, "=400000FF latch! oe+ clk! oe-") // divided by 2
	b.Measure(nil)
	if err := (port{b}).Tx(make([]byte, 256), nil); err != nil {
		t.Fatal(err)
	}
	if got := b.Measure(nil).Light[0]; math.Abs(got-4.0/1024) > 1e-12 {
		t.Errorf("level 3 has a duty of %v/1024, want 4", got*1024)
	}
}

func TestA6280ChangesSDOAsTheClockFalls(t *testing.T) {
	b := bench(A6280, 1)
	mustPerform(t, b, "=20000000 clk+ 100")
	early := b.sdo()
	mustPerform(t, b, "clk-")
	if early || !b.sdo() {
		t.Errorf("SDO is %v, then %v", early, b.sdo())
	}
}

func TestOnOffTruthTable(t *testing.T) {
	b := bench(A6278, 2)
	shows(t, b, "=8001 oe-", "")
	shows(t, b, "latch!", "0:1 15:1") // the first bit ends at the far chip's highest output
	shows(t, b, "oe+", "")
	shows(t, b, "=0002 oe-", "0:1 15:1")
	shows(t, b, "latch+", "1:1")
	shows(t, b, "clk!", "2:1") // transparent
}

func TestOpenCircuitDetection(t *testing.T) {
	const (
		enter = "clk! oe- clk! oe+ clk! latch+ clk! latch- clk! "
		leave = "clk! oe- clk! oe+ clk! clk! clk! "
		pulse = "=FFFF oe- sdi+ clk! clk! clk! oe+ =0000"
	)
	b := bench(A6279, 1)
	b.SetOpen(0, 9, true)
	reads(t, b, "=FF0F latch! "+pulse, "FFFF")
	reads(t, b, enter+pulse, "FD0F") // the latch pulse of the sequence has loaded nothing
	reads(t, b, "=FFFF oe- clk! clk! oe+ =0000", "FFFF")
	b.SetTemperature(0, 165)
	reads(t, b, pulse, "0000")
	if _, err := perform(t, b, "oe- 100 clk+ 100 clk- 100 clk+ 100 clk- 100 clk+ 100 clk- 100 oe+"); err == nil {
		t.Error("a test pulse under 2 µs was taken")
	}
	reads(t, b, "=00 "+leave+pulse, "FFFF")
	reads(t, bench(A6276, 1), enter+pulse, "FFFF")
}

func TestA6285Registers(t *testing.T) {
	b := bench(A6285, 1)
	shows(t, b, "=8006 latch! oe-", "") // dark until dot correction is written
	shows(t, b, "mode+ =1E3868C16284880E182840608080 latch! mode-", "1:0.00787 2:0.0157 15:0.118")

	b.SetOpen(0, 2, true)
	b.SetOpen(0, 3, true)
	reads(t, b, "=8006 latch! =8006", "0000") // sampled before the LED broke
	reads(t, b, "latch! =8006", "0004")
	b.SetOpen(0, 2, false)
	b.SetOpen(0, 1, true)
	shows(t, b, "latch! 5000 latch!", "2:0.0157") // a second latch shows the status as the picture
}

func TestA6285FaultTruthTable(t *testing.T) {
	for row := range 8 {
		hot, open, enabled := row&4 != 0, row&2 != 0, row&1 != 0
		b := bench(A6285, 1)
		mustPerform(t, b, "=0001 latch!")
		b.SetOpen(0, 0, open)
		b.SetTemperature(0, map[bool]float64{true: 170, false: 25}[hot])
		b.drive(enable, !enabled)
		if got, want := b.Bus().Fault.Read(), "HHHLLLLL"[row] == 'H'; bool(got) != want {
			t.Errorf("hot %v, open %v, enabled %v: FAULT is %v", hot, open, enabled, got)
		}
	}
}

func TestThermalShutdownHasHysteresis(t *testing.T) {
	b := bench(A6278, 2)
	shows(t, b, "=0101 latch! oe-", "0:1 8:1")
	for _, step := range []struct {
		celsius float64
		want    string
	}{{164, "0:1 8:1"}, {165, "0:1"}, {151, "0:1"}, {149, "0:1 8:1"}, {160, "0:1 8:1"}} {
		b.SetTemperature(1, step.celsius)
		shows(t, b, "", step.want)
	}
}

func TestUndervoltageLockoutAndReset(t *testing.T) {
	b := bench(A6279, 1)
	shows(t, b, "=0001 latch! oe-", "0:1")
	b.SetSupply(2.56) // above the highest falling threshold
	shows(t, b, "", "0:1")
	b.SetSupply(2.14)
	shows(t, b, "=0002 latch!", "")
	b.SetSupply(2.39) // below the lowest rising one
	shows(t, b, "=0002 latch!", "")
	b.SetSupply(2.86)
	shows(t, b, "latch!", "")
	shows(t, b, "=0002 latch!", "1:1")
}
