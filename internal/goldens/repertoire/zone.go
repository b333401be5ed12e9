package repertoire

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/catalog"
)

const cut = "cut"

// A zone gathers what one zone plays. Each of its lists is in the order of first appearance.
type zone struct {
	repertoire *Repertoire
	cfg        *config.Config
	schedule   config.Schedule
	name       string // empty for the main zone

	looks       []*Item // each cue
	variants    []*Item // looks that a control has changed
	transitions []*Item
	programs    []*program
	fallback    *program // may be nil

	lookOf    map[string]*Item    // by key
	programOf map[string]*program // by key
	scheduled map[int]*program    // by the entry's index, or config.NoEntry
	asked     map[string]bool     // the words of the entries
	spans     map[int][]config.Span
}

// A program is what an entry plays: one look, or a playlist of them.
type program struct {
	name   string
	number int
	looks  []*Item
	rounds [][]turn // nil unless it is a playlist that changes
	once   bool
	times  []Stretch
}

// A turn is one item's time in a playlist.
type turn struct {
	look   *Item
	length time.Duration
}

func newZone(r *Repertoire, cfg *config.Config, clocks *time.Location) *zone {
	z := &zone{
		repertoire: r, cfg: cfg, schedule: cfg.Schedule.In(clocks),
		lookOf: map[string]*Item{}, programOf: map[string]*program{}, scheduled: map[int]*program{},
		asked: map[string]bool{}, spans: map[int][]config.Span{},
	}
	if cfg.Zone.Indexes != nil {
		z.name = r.newName(cfg.Zone.Name)
	}
	return z
}

func (z *zone) newName(wish string) string {
	if z.name != "" {
		wish = z.name + "-" + wish
	}
	return z.repertoire.newName(wish)
}

// look returns the item of a cue. If it is new, it is named after wish, or else after its show.
func (z *zone) look(cue catalog.Cue, wish string) *Item {
	key := describeCue(cue) + "\n" + describeTransition(cue.Transition)
	if z.lookOf[key] == nil {
		name := z.newName(cmp.Or(wish, cue.LookName(), catalog.Title(cue.Play)))
		z.lookOf[key] = &Item{Name: name, Zone: z.cfg.Zone.Name, Cue: cue}
		z.looks = append(z.looks, z.lookOf[key])
	}
	return z.lookOf[key]
}

// program returns what an entry plays.
func (z *zone) program(entry config.Entry, wish string) *program {
	z.asked[entry.Play] = true
	cues := catalog.CuesOf(z.cfg, entry)
	p := &program{}
	if playlist := z.cfg.Playlist(entry.Play); playlist != nil {
		p.rounds, p.once = z.roundsOf(playlist, cues), playlist.Once
		for _, t := range p.rounds[0] {
			if !slices.Contains(p.looks, t.look) {
				p.looks = append(p.looks, t.look)
			}
		}
	} else {
		p.looks = []*Item{z.look(cues[0], wish)}
	}
	key := fmt.Sprint(p.once, describeRounds(p.rounds))
	if len(p.looks) == 1 && !p.once {
		p.name, p.rounds, key = p.looks[0].Name, nil, p.looks[0].Name
	}
	if known := z.programOf[key]; known != nil {
		return known
	}
	if p.name == "" {
		p.name = z.newName(cmp.Or(wish, entry.Play))
	}
	p.number, z.programOf[key], z.programs = len(z.programs), p, append(z.programs, p)
	turns := slices.Concat(p.rounds...)
	for i, t := range turns {
		if next := i + 1; next < len(turns) || !p.once {
			z.change(t.look, turns[next%len(turns)].look)
		}
	}
	return p
}

// roundsOf returns one round, or for a shuffled playlist enough of them that another seed will not give the same.
func (z *zone) roundsOf(playlist *config.Playlist, cues []catalog.Cue) [][]turn {
	const turnsToList = 32
	count := 1
	if playlist.Shuffle && !playlist.Once {
		count = max(turnsToList/len(cues), 2)
	}
	var elapsed time.Duration
	rounds := make([][]turn, count)
	for n := range rounds {
		for range cues {
			item := playlist.At(elapsed)
			rounds[n] = append(rounds[n], turn{z.look(cues[item], ""), playlist.Durations[item]})
			elapsed += playlist.Durations[item]
		}
	}
	if !slices.ContainsFunc(rounds, func(round []turn) bool { return !slices.Equal(round, rounds[0]) }) {
		return rounds[:1]
	}
	return rounds
}

// change notes that one look can follow another. Each kind and length of transition gets an item the first time.
func (z *zone) change(from, to *Item) {
	if to.entered || from.Cue.Same(to.Cue) {
		return
	}
	to.entered = true
	how := describeTransition(to.Cue.Transition)
	known := func(item *Item) bool { return describeTransition(item.Cue.Transition) == how }
	if how != cut && !slices.ContainsFunc(z.transitions, known) {
		name := z.newName(strings.ReplaceAll(how, " ", "-"))
		z.transitions = append(z.transitions, &Item{Name: name, Zone: to.Zone, Cue: to.Cue, From: from})
	}
}

// interrupt notes that a program can follow anything else, and give way to it. A playlist may be at any item then.
func (z *zone) interrupt(p *program) {
	for _, other := range z.looks {
		for _, look := range p.looks {
			z.change(other, look)
			z.change(look, other)
		}
	}
}

func (z *zone) addFallback() {
	if z.cfg.Fallback.Play != "" {
		z.fallback = z.program(z.cfg.Fallback, "fallback")
		z.interrupt(z.fallback)
	}
}

// finish gives each item its times. What no schedule places can be on at any time.
func (z *zone) finish() {
	for _, p := range z.programs {
		for _, look := range p.looks {
			look.Times = append(look.Times, p.times...)
		}
	}
	for _, look := range z.looks {
		slices.SortFunc(look.Times, func(a, b Stretch) int { return a.From.Compare(b.From) })
		if look.Times == nil {
			look.Times = z.wholeYear()
		}
	}
	for _, item := range slices.Concat(z.variants, z.transitions) {
		item.Times = z.look(item.Cue, "").Times
	}
}

// describeCue spells all that decides the light of a cue, whatever the order of its parameters.
func describeCue(cue catalog.Cue) string {
	text := cue.Play
	if cue.Play == config.Off {
		return text
	}
	if cue.Look != nil {
		text += describeSettings(cue.Look.Params)
		for _, layer := range cue.Look.Layers {
			text += " (" + strings.TrimSuffix(layer.Show+" on "+layer.Group, " on ") + describeSettings(layer.Params)
			if layer.Opacity != nil {
				text += fmt.Sprintf(" at %.10g %%", 100**layer.Opacity)
			}
			text += ")"
		}
	}
	text += describeSettings(cue.Offered) + describeSettings(cue.Params)
	if cue.Brightness != 1 {
		text += fmt.Sprintf(" at %.10g %%", 100*cue.Brightness)
	}
	return text
}

func describeSettings(settings []config.Setting) (text string) {
	byName := func(a, b config.Setting) int { return strings.Compare(a.Name, b.Name) }
	for _, setting := range slices.SortedFunc(slices.Values(settings), byName) {
		text += " " + setting.Name + "=" + setting.Value
	}
	return text
}

func describeTransition(t config.Transition) string {
	if t.Kind == cut || t.Time <= 0 {
		return cut
	}
	return t.Kind + " " + describeLength(t.Time)
}

// describeLength spells ten minutes as 10m, and not as 10m0s.
func describeLength(d time.Duration) string {
	return strings.NewReplacer("h0m0s", "h", "m0s", "m").Replace(d.String())
}
