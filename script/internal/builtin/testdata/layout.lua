near({ 5, 1, 1, 1 }, layout.columns, layout.rows, layout.aspect, layout.dimensions)
for _, name in ipairs { "strip", "upright" } do
  use(name)
  near({ -0.5, 0, 0 }, layout.space(2))
  near({ 0.25, 0.5 }, layout.face(2))
  near({ 0.25, 2, 5 }, layout.height(2), layout.index(2, 1), layout.columns)
end

-- 1  2  3  4
-- 8  7  6  5
-- 9 10 11 12
for _, name in ipairs { "snake", "kept" } do
  use(name)
  near({ 4, 3, 1.5, 2 }, layout.columns, layout.rows, layout.aspect, layout.dimensions)
  near({ -1, 2 / 3, 0 }, layout.space(1))
  near({ 1, 2 / 3, 0 }, layout.reach())
  near({ 1, 0.5 }, layout.face(5))
  near({ 1, 0 }, layout.height(1), layout.height(12))
  near({ 4, 2 }, layout.cell(5))
  near({ 8, 7, 0, 0, 0 }, layout.index(1, 2), layout.index(2.9, 2.1), layout.index(5, 1), layout.index(1, 4), layout.index(0.5, 1))
end
assert(layout.is_grid)
use("holed")
near({ 0 }, layout.index(2, 1))

use("cube")
near({ 3, 5, 0.5, 3 }, layout.columns, layout.rows, layout.aspect, layout.dimensions)
for i = 1, 45 do
  local _, y = layout.space(i)
  near({ layout.height(i) * 2 - 1 }, y)
  local _, _, z = layout.space(layout.index(layout.cell(i)))
  near({ -0.5 }, z) -- the frontmost
end

use("ring")
near({ 5, 5, 0 }, layout.columns, layout.rows, layout.index(3, 3))

assert(not layout.is_grid)

use("one")
near({ 0, 0, 0 }, layout.space(1))
near({ 1, 0.5 }, layout.index(1, 1), layout.height(1))
