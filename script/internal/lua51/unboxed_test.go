package lua51

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	lua "github.com/yuin/gopher-lua"
)

// noCompiler lets a VM have unboxed tables and no native code.
type noCompiler struct{}

func (noCompiler) Step(Stack, *Frame, uint32)  {}
func (noCompiler) Swept()                      {}
func (noCompiler) Held(bits []uint64) []uint64 { return bits }

func spell(t *lua.LTable) string {
	text := fmt.Append(nil, Len(t))
	for key, value := range All(t) {
		text = fmt.Append(text, " ", key, "=", value)
	}
	return string(text)
}

func TestUnboxedTableIsLikeABoxedOne(t *testing.T) {
	for seed := range uint64(30) {
		r := rand.New(rand.NewPCG(seed, 1))
		boxed, other := New(1<<26), New(1<<26)
		words := other.UseNative(noCompiler{})
		want, got := boxed.NewTable(), other.NewTable()
		boxed.Keep(want)
		other.Keep(got)
		unboxAt, head := r.IntN(800), 0
		for step := range 1500 {
			if step == unboxAt {
				words.Word(got)
			}
			key, value := randomKey(r, Len(want)), lua.LValue(lua.LNumber(step))
			if r.IntN(3) == 0 {
				value = lua.LNil
			}
			if seed%2 == 0 && step%8 != 0 { // as a queue
				head++
				key, value = lua.LNumber(head/2+1), lua.LTrue
				if head%2 == 1 {
					key, value = lua.LNumber(head/2-5), lua.LNil
				}
			}
			boxed.Set(want, key, value)
			other.Set(got, key, value)
			if Len(got) != Len(want) || Get(got, key) != value || step%50 == 0 && spell(got) != spell(want) {
				t.Fatalf("seed %d, step %d, after [%v] = %v:\n got %s\nwant %s",
					seed, step, key, value, spell(got), spell(want))
			}
		}
		if got, want := other.Memory(), boxed.Memory(); got != want {
			t.Errorf("seed %d: it counts as %d bytes, and boxed as %d", seed, got, want)
		}
	}
}

func randomKey(r *rand.Rand, length int) lua.LValue {
	return [...]lua.LValue{
		lua.LNumber(length + 1), lua.LNumber(length + 1), lua.LNumber(length), lua.LNumber(length + r.IntN(5)),
		lua.LNumber(r.IntN(60) - 20), lua.LNumber(r.IntN(9) << 24), lua.LNumber(r.IntN(9)) / 2, lua.LTrue,
		lua.LString(fmt.Sprint("k", r.IntN(50))), lua.LString(strings.Repeat("long", 20+r.IntN(2))),
	}[r.IntN(10)]
}

func TestAnotherGopherLuaIsRefused(t *testing.T) {
	if err := Check(); err != nil {
		t.Fatal(err)
	}
	type frame struct{ Pc, Base int }
	type reordered struct{ Base, Pc int }
	ours, theirs := reflect.TypeFor[struct{ Current *frame }](), reflect.TypeFor[struct{ Current *reordered }]()
	err := sameLayout(ours, theirs, map[reflect.Type]bool{})
	if !strings.Contains(fmt.Sprint(err), "Base has changed") {
		t.Errorf("got %v", err)
	}
	for _, p := range []probe{
		{source: "return 1", want: 2}, {source: "return 1", want: 1, steps: 9}, {source: "return 1", failure: "x"},
	} {
		if p.passes() {
			t.Errorf("%+v passes", p)
		}
	}
}
