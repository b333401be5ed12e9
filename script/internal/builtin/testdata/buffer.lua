local function reds(count)
  local all = {}
  for i = 1, count do all[i] = get(i) end
  return unpack(all)
end

pixels.fill(0.8, 0.4, 0.2)
pixels.fade(0.25)
near({ 0.6, 0.3, 0.15 }, get(5))
pixels.fade(7)
near({ 0, 0, 0 }, get(1))

pixels.add(2.25, 1, 0, 0)
pixels.add(2, 1, 0, 0)
pixels.add(0.5, 1, 0, 0)
pixels.add(5.75, 1, 0, 0)
pixels.add(99, 1, 0, 0)
near({ 0.5, 1.75, 0.25, 0, 0.25 }, reds(5))

-- A blur loses nothing at the ends, and does not spread NaN.
pixels.fill(0, 0, 0)
pixels.add(1, 1, 0, 0)
pixels.add(5, nan, 0, 0)
pixels.blur()
near({ 0.75, 0.25, 0, 0, 0 }, reds(5))

-- On a grid it follows the rows and columns, and not the wire.
use("snake")
pixels.add(7, 16, 0, 0)
pixels.blur()
near({ 1, 2, 1, 0, 0, 2, 4, 2, 1, 2, 1, 0 }, reds(12))

use("holed")
pixels.add(1, 16, 0, 0)
pixels.blur()
near({ 12, 0, 0, 0, 0, 0, 0, 4 }, reds(8))

use("cube")
pixels.add(23, 64, 0, 0)
pixels.blur()
near({ 8, 4 }, get(23), (get(14)))

use("ring")
pixels.add(2, 8, 0, 0)
pixels.blur(0.5)
near({ 1, 6, 1, 0 }, reds(4))
