local function three() return math.random(), math.random(), math.random() end

use("strip", 7)
local seven = { three() }
use("strip", 7)
near(seven, three())
use("strip", 8)
assert(three() ~= seven[1])

math.randomseed(1)
local one = { three() }
math.randomseed(2)
assert(three() ~= one[1])
math.randomseed(1)
near(one, three())

local counts = {}
for _ = 1, 6000 do
  local n = math.random(-2, 3)
  counts[n] = (counts[n] or 0) + 1
  local x, die = math.random(), math.random(6)
  assert(x >= 0 and x < 1 and die >= 1 and die <= 6 and die % 1 == 0)
end
for n = -2, 3 do near({ 1000, within = 120 }, counts[n]) end
near({ 4, 1 }, math.random(4, 4), math.random(1.9))

fails("bad argument #1 to 'random' (interval is empty)", function() math.random(0) end)
fails("bad argument #2 to 'random' (interval is empty)", function() math.random(3, 2) end)
fails("wrong number of arguments", function() math.random(1, 2, 3) end)
fails("number expected", function() math.randomseed() end)
