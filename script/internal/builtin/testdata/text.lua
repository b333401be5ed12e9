local function draw(sign, scroll, from, to)
  local lines = {}
  for row = from, to do
    local line = ""
    for column = 1, layout.columns do
      local x, y = layout.face(layout.index(column, row))
      local ink = sign(x, y, scroll)
      line = line .. (ink == 1 and "#" or ink == 0 and "." or "+")
    end
    lines[#lines + 1] = line
  end
  return table.concat(lines, " ")
end

local function same(got, want)
  if got ~= want then error("got " .. got .. ", want " .. want, 2) end
end

use("sign")
local hi = text("HI")
near({ 9, 21, -2 }, hi.width, hi.period, hi.center)
same(draw(hi, 0, 1, 8), "#...#.###... #...#..#.... #...#..#.... #####..#.... #...#..#.... #...#..#.... #...#.###... ............")
same(draw(hi, 4, 1, 1), "#.###.......")
same(draw(hi, 4 + 21 * 1e9, 1, 1), "#.###.......")
same(draw(hi, hi.center, 1, 1), "..#...#.###.")
same(draw(hi, -0.5, 1, 1), "++..+++##+..")
same(draw(text("HI", { gap = 1 }), 0, 4, 4), "#####..#..##")
same(draw(text("HI", { row = 3 }), 0, 2, 3), "............ #...#.###...")
near({ math.sqrt(0.5) }, hi(0, 0, 0.5)) -- half the light

-- Eighteen rows hold the font twice over, with a row to spare at each side.
use("wall")
same(draw(text("T"), 0, 1, 4), "............ ##########.. ##########.. ....##......")
same(draw(text("T"), 0.5, 4, 4), "...##.......")
same(draw(text("T", { scale = 1 }), 0, 5, 7), "............ #####....... ..#.........")

fails("the limit is 16384", function() text(("x"):rep(20000)) end)
fails("scale must be a number from 1", function() text("x", { scale = 0 }) end)
fails('did you mean "gap"', function() text("x", { gaps = 1 }) end)
