package machine

import (
	"math/bits"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/graph"
	"github.com/lumen-lights/lumen/script/internal/kernel"
)

// A storeCode tells where the parts of a graph.Store are.
type storeCode struct {
	*graph.Store
	isSet, holder, key, value register
}

// planStores plans the values of the stores as a phase of their own. It runs only for the last pixel that sets each,
// so the other pixels need not keep them.
func (p *planner) planStores() {
	var values []*graph.Node
	for i := range p.Stores {
		p.stores = append(p.stores, storeCode{Store: &p.Stores[i]})
		if !p.Replays {
			values = append(values, p.Stores[i].Value)
		}
	}
	var registers []register
	p.lastPixel, registers, _ = p.phase(nil, values, p.isPerPixel)
	for i, r := range registers {
		s := &p.stores[i]
		s.value, s.holder = r, p.at[s.Holder.ID]
		if s.Key != nil {
			s.key = p.at[s.Key.ID]
		}
	}
}

// noteSetters remembers the last pixel of a block that sets each store.
func (m *Machine) noteSetters(c *frameWorker, lo int, live *kernel.Mask) {
	for i, s := range m.code.stores {
		isSet := c.registers[s.isSet].Mask()
		for w := len(live) - 1; w >= 0; w-- {
			if word := live[w] & isSet[w]; word != 0 {
				c.setters[i] = max(c.setters[i], lo+64*w+bits.Len64(word))
				break
			}
		}
	}
}

// store leaves in Lua's variables and tables what the interpreter would have left after the frame.
func (m *Machine) store() {
	c := &m.workers[0]
	for _, other := range m.workers[1:] {
		for i, setter := range other.setters {
			if other.serial == m.serial {
				c.setters[i] = max(c.setters[i], setter)
			}
		}
	}
	m.setters = append(m.setters[:0], c.setters...)
	slices.Sort(m.setters)
	m.setters = slices.DeleteFunc(slices.Compact(m.setters), func(pixel int) bool { return pixel == 0 })
	if m.program.Replays {
		return
	}
	// All are worked out before any is stored, since the pixels read the heap as the frame found it.
	for _, pixel := range m.setters {
		m.runLastPixel(c, pixel-1)
		for i, s := range m.code.stores {
			if c.setters[i] == pixel {
				m.values[i] = c.registers[s.value][0]
			}
		}
	}
	for i, s := range m.code.stores {
		switch holder := c.registers[s.holder][0]; {
		case c.setters[i] == 0:
		case s.Key == nil:
			c.heap.SetUpvalue(m.VM, holder, s.Upvalue, m.values[i])
		default:
			c.heap.SetField(m.VM, holder, c.registers[s.key][0], m.values[i])
		}
	}
}

// runLastPixel cannot fail, since the same pixel has just passed its checks.
func (m *Machine) runLastPixel(c *frameWorker, index int) {
	for source := graph.I; source < graph.Sources; source++ {
		if r := m.code.inputs[source]; r != 0 {
			c.registers[r] = m.input(source, &c.spare[source], index, 1)
		}
	}
	c.fuel = 1 << 62
	c.run(c.lastPixel, &firstLanes[1], 1)
}

// Lasting is [heap.Constants.Lasting], for what a failure blames.
func (m *Machine) Lasting(v lua.LValue) lua.LValue { return m.program.Constants.Lasting(v) }

// Replays returns the numbers of the pixels, from 1 and in order, that the interpreter must draw again after a frame
// that has succeeded. They have left a table or function of their own behind, which only the interpreter can make.
func (m *Machine) Replays() []int {
	if !m.program.Replays {
		return nil
	}
	return m.setters
}
