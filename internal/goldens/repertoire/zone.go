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

	originals   []*Item // one for each selection, as the config gives it
	variants    []*Item // originals that a control has changed
	transitions []*Item
	programs    []*program
	fallback    *program // may be nil

	originalOf map[string]*Item    // by key
	programOf  map[string]*program // by key
	scheduled  map[int]*program    // by the entry's index, or config.NoEntry
	asked      map[string]bool     // the words of the entries
	spans      map[int][]config.Span
}

// A program is what an entry plays: one original, or a playlist of those.
type program struct {
	name      string
	number    int
	originals []*Item
	rounds    [][]turn // nil unless it is a playlist that changes
	once      bool
	times     []Stretch
}

// A turn is one item's time in a playlist.
type turn struct {
	original *Item
	length   time.Duration
}

func newZone(r *Repertoire, cfg *config.Config, clocks *time.Location) *zone {
	z := &zone{
		repertoire: r, cfg: cfg, schedule: cfg.Schedule.In(clocks),
		originalOf: map[string]*Item{}, programOf: map[string]*program{}, scheduled: map[int]*program{},
		asked: map[string]bool{}, spans: map[int][]config.Span{},
	}
	if cfg.Zone.Indexes != nil {
		z.name = r.newName(cfg.Zone.Name)
	}
	return z
}

func (z *zone) newName(wanted string) string {
	if z.name != "" {
		wanted = z.name + "-" + wanted
	}
	return z.repertoire.newName(wanted)
}

// original returns the item of a selection. If it is new, it is named after wanted, or else after its show.
func (z *zone) original(selection catalog.Selection, wanted string) *Item {
	key := describeSelection(selection) + "\n" + describeTransition(selection.Transition)
	if z.originalOf[key] == nil {
		name := z.newName(cmp.Or(wanted, selection.LookName(), catalog.Title(selection.Play)))
		z.originalOf[key] = &Item{Name: name, Zone: z.cfg.Zone.Name, Selection: selection}
		z.originals = append(z.originals, z.originalOf[key])
	}
	return z.originalOf[key]
}

// program returns what an entry plays.
func (z *zone) program(entry config.Entry, wanted string) *program {
	z.asked[entry.Play] = true
	selections := catalog.SelectionsOf(z.cfg, entry)
	p := &program{}
	if playlist := z.cfg.Playlist(entry.Play); playlist != nil {
		p.rounds, p.once = z.roundsOf(playlist, selections), playlist.Once
		for _, t := range p.rounds[0] {
			if !slices.Contains(p.originals, t.original) {
				p.originals = append(p.originals, t.original)
			}
		}
	} else {
		p.originals = []*Item{z.original(selections[0], wanted)}
	}
	key := fmt.Sprint(p.once, describeRounds(p.rounds))
	if len(p.originals) == 1 && !p.once {
		p.name, p.rounds, key = p.originals[0].Name, nil, p.originals[0].Name
	}
	if known := z.programOf[key]; known != nil {
		return known
	}
	if p.name == "" {
		p.name = z.newName(cmp.Or(wanted, entry.Play))
	}
	p.number, z.programOf[key], z.programs = len(z.programs), p, append(z.programs, p)
	turns := slices.Concat(p.rounds...)
	for i, t := range turns {
		if next := i + 1; next < len(turns) || !p.once {
			z.change(t.original, turns[next%len(turns)].original)
		}
	}
	return p
}

// roundsOf returns one round, or for a shuffled playlist enough of them that another seed will not give the same.
func (z *zone) roundsOf(playlist *config.Playlist, selections []catalog.Selection) [][]turn {
	const turnsToList = 32
	count := 1
	if playlist.Shuffle && !playlist.Once {
		count = max(turnsToList/len(selections), 2)
	}
	var elapsed time.Duration
	rounds := make([][]turn, count)
	for n := range rounds {
		for range selections {
			item := playlist.At(elapsed)
			rounds[n] = append(rounds[n], turn{z.original(selections[item], ""), playlist.Durations[item]})
			elapsed += playlist.Durations[item]
		}
	}
	if !slices.ContainsFunc(rounds, func(round []turn) bool { return !slices.Equal(round, rounds[0]) }) {
		return rounds[:1]
	}
	return rounds
}

// change notes that one original can follow another. Each kind and length of transition gets an item the first time.
func (z *zone) change(from, to *Item) {
	if to.entered || from.Selection.Same(to.Selection) {
		return
	}
	to.entered = true
	how := describeTransition(to.Selection.Transition)
	known := func(item *Item) bool { return describeTransition(item.Selection.Transition) == how }
	if how != cut && !slices.ContainsFunc(z.transitions, known) {
		name := z.newName(strings.ReplaceAll(how, " ", "-"))
		z.transitions = append(z.transitions, &Item{Name: name, Zone: to.Zone, Selection: to.Selection, From: from})
	}
}

// interrupt notes that a program can follow anything else, and give way to it. A playlist may be at any item then.
func (z *zone) interrupt(p *program) {
	for _, other := range z.originals {
		for _, original := range p.originals {
			z.change(other, original)
			z.change(original, other)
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
		for _, original := range p.originals {
			original.Times = append(original.Times, p.times...)
		}
	}
	for _, original := range z.originals {
		slices.SortFunc(original.Times, func(a, b Stretch) int { return a.From.Compare(b.From) })
		if original.Times == nil {
			original.Times = z.wholeYear()
		}
	}
	for _, item := range slices.Concat(z.variants, z.transitions) {
		item.Times = z.original(item.Selection, "").Times
	}
}

// describeSelection spells all that decides the light of a selection, whatever the order of its parameters.
func describeSelection(selection catalog.Selection) string {
	text := selection.Play
	if selection.Play == config.Off {
		return text
	}
	if selection.Look != nil {
		text += describeSettings(selection.Look.Params)
		for _, layer := range selection.Look.Layers {
			text += " (" + strings.TrimSuffix(layer.Show+" on "+layer.Group, " on ") + describeSettings(layer.Params)
			if layer.Opacity != nil {
				text += fmt.Sprintf(" at %.10g %%", 100**layer.Opacity)
			}
			text += ")"
		}
	}
	text += describeSettings(selection.Offered) + describeSettings(selection.Params)
	if selection.Brightness != 1 {
		text += fmt.Sprintf(" at %.10g %%", 100*selection.Brightness)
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
