package compiler

import "slices"

// A loop hands on only words, and every round makes tables anew. So a variable that takes a table from one round to
// the next, or out of the loop, gets a slot: a creation from before the loop, into which the table's fields are
// copied when the loop starts and after each round.
//
// The copy and its source are then twins. No Lua code can tell them apart until one is changed, which makes that
// field of the others outdated. Nearly always nothing reads those again; if something does, pixel is refused.

// maxSlots stops a loop that links tables into an ever longer list.
const maxSlots = 48

// A slot holds the table that a variable refers to.
type slot struct {
	of *variable
	*creation
}

// inSlot returns v with the slot in place of any creation.
func (t *translation) inSlot(v value, slot *creation) value {
	switch {
	case v.kinds == made:
		return slot.self
	case v.kinds&made != 0:
		where := t.isFault(v.word)
		v.referents = &[]referent{{slot, where, where}}
	}
	return v
}

// fillSlots copies tables into their slots. They are all read before any is written, since variables may have
// exchanged them. A slot comes before those of its fields.
func (t *translation) fillSlots(slots []slot) {
	var copies []change
	for _, s := range slots {
		v := valueAfter(copies, s.of)
		if v.kinds&made == 0 {
			continue
		}
		for _, r := range v.refersTo() {
			if r.closure != nil {
				t.refuse("keeps a function that it makes beyond a round of a loop; make it before the loop")
				return
			}
			for _, f := range r.fields {
				t.field(s.creation, f.key)
			}
			join(s.creation, r.creation)
		}
		for _, f := range s.fields {
			content := t.undefined()
			for _, r := range slices.Backward(v.refersTo()) {
				t.steps++
				content = t.merge(r.elseWhere, t.held(r.creation, f.key), content)
			}
			copies = append(copies, change{f.variable, content})
		}
		copies = slices.DeleteFunc(copies, func(c change) bool { return c.of == s.of })
		copies = append(copies, change{s.of, t.inSlot(v, s.creation)})
	}
	for _, c := range copies {
		t.set(c.of, c.to)
	}
}

// join makes twins of a and b, and of all their twins.
func join(a, b *creation) {
	if a.twins == b.twins {
		return
	}
	for _, c := range *b.twins {
		c.twins = a.twins
		if !c.gone {
			*a.twins = append(*a.twins, c)
		}
	}
}

// countApart returns how many different tables the creations are known to be.
func countApart(creations []*creation) int {
	apart := map[*[]*creation]bool{}
	for _, c := range creations {
		apart[c.twins] = true
	}
	return len(apart)
}

// addSlots gives a slot to each variable in which a round changes or leaves a creation.
func (t *translation) addSlots(l *openLoop, changes []change) {
	for _, c := range changes {
		if !l.needsSlot(c) {
			continue
		}
		if len(l.slots) == maxSlots {
			t.refuse("keeps too many tables that it makes from one round of a loop to the next")
			break
		}
		s := slot{c.of, t.create(nil)}
		if c.of.kinds&made == 0 {
			t.prefill(s.creation, c.to.refersTo()[0].creation)
		}
		l.slots = append(l.slots, s)
		t.fillSlots([]slot{s})
	}
}

// prefill gives a slot that starts unused the constant fields of a table that it will hold, and numbers for numbers.
// Any contents would be right, but these keep its class constant and its fields free of checks.
func (t *translation) prefill(slot, like *creation) {
	for _, f := range like.fields {
		switch {
		case f.kinds == number:
			t.field(slot, f.key).value = t.literal(0)
		case f.kinds == object && f.word.PerFrame:
			t.field(slot, f.key).value = f.value
		}
	}
}
