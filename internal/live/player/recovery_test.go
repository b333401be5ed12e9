package player

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/live/loader"
)

const winter = "[[scene]]\nname = 'winter'\n[[scene.layer]]\nshow = 'three'\n"

func TestAChoiceEndsWhenWhatWasChosenIsGone(t *testing.T) {
	for _, choice := range []string{"show winter", "override winter 8h"} {
		r := newRig(t, "show = 'one'", winter).boot(noon)
		r.do(choice)
		r.edit("show = 'one'" + hardware)
		r.skip(0)
		r.want(0.1, control.ByConfig)
	}

	r := newRig(t, "show = 'one'", "").boot(noon)
	r.do("show two")
	r.stop()
	if err := os.Remove(filepath.Join(r.dir, "two.lua")); err != nil {
		t.Fatal(err)
	}
	r.boot(noon).want(0.1, control.ByConfig)
	if r.timesLogged("two was chosen by hand") != 1 {
		t.Errorf("log:\n%s", &r.logged)
	}
}

func TestARefusedEditLeavesAChoiceInForce(t *testing.T) {
	r := newRig(t, "show = 'one'", winter).boot(noon)
	r.do("show winter")
	r.edit("show = 'one'\nparams.green = 1" + hardware)
	r.skip(0)
	r.want(0.3, control.ByHand)
}

func TestAnOverrideThatEndedDuringAPowerCutStaysEnded(t *testing.T) {
	r := newRig(t, "show = 'one'", "").boot(noon)
	r.do("override off 8h")
	r.boot("2026-12-21 12:00:00").want(0.1, control.ByConfig)
	r.boot("1970-01-01 00:00:00").want(0.1, control.ByConfig)
}

func TestAnEditRefusedForABrokenShowIsTakenOnceThatIsMended(t *testing.T) {
	r := newRig(t, "show = 'one'", "")
	r.write("two.lua", "function pixel(")
	r.boot(noon).edit("show = 'two'" + hardware)
	r.write("two.lua", steady(0.25))
	r.until("taking the config", func() bool { return r.Status().ConfigError == "" })
	r.skip(0)
	r.want(0.25, control.ByConfig)
}

func TestABrokenFallbackIsTriedAgainToo(t *testing.T) {
	r := newRig(t, "show = 'one'\nfallback = 'two'", "")
	r.write("one.lua", "function pixel(")
	r.write("two.lua", "function pixel(")
	r.boot(noon).skip(0)
	r.write("two.lua", steady(0.25))
	r.skip(0)
	r.want(0.25, control.ByFallback)
}

func TestAnEditThatMendsAFailingShowBringsItBackAtOnce(t *testing.T) {
	const keys = "show = 'fussy'\nfallback = 'two'\n"
	r := newRig(t, keys, "")
	r.write("fussy.lua", steady(0.5)+"function frame() assert(params.red > 0.6) end")
	r.boot(noon)
	for range 10 {
		r.skip(loader.LastRetry)
	}
	r.want(0.2, control.ByFallback)
	r.edit(keys + "params.red = 0.7" + hardware)
	r.skip(0)
	r.want(0.7, control.ByConfig)
}

func TestEditedLayersComeInByTheTransition(t *testing.T) {
	const keys = "transition_time = '10s'"
	r := newRig(t, keys, "[[layer]]\nshow = 'one'").boot(noon)
	r.edit(keys + hardware + "[[layer]]\nshow = 'three'")
	r.play(5 * time.Second)
	if r.red() < 0.19 || r.red() > 0.21 {
		t.Errorf("halfway from 0.1 to 0.3, the light is %v", r.red())
	}
}

func TestATransitionTimeOfZeroIsInheritedLikeAnyOther(t *testing.T) {
	r := newRig(t, "show = 'all'\ntransition_time = 0",
		"[[playlist]]\nname = 'all'\nshows = ['one', 'three']\nduration = 4\ntransition_time = 2")
	r.boot(noon).play(5 * time.Second)
	r.want(0.2, control.ByConfig)
	r.do("show off")
	r.advance(1)
	r.want(0, control.ByHand)
}

// The plan is asked some thirty times a second.
func TestAPlaylistChosenByHandDoesNotHaveEveryShowRead(t *testing.T) {
	r := newRig(t, "show = 'one'", "[[playlist]]\nname = 'all'\nshows = ['two']").boot(noon)
	r.do("show all")
	selections := r.director.zones[0].timeline(r.renderer.Time())
	if allocations := testing.AllocsPerRun(10, func() { selections(0) }); allocations > 10 {
		t.Errorf("%v allocations", allocations)
	}
}
