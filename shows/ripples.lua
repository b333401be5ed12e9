-- Raindrops on a pond, whose rings cross and come back from the banks.
local zoom = math.ceil(math.sqrt(layout.columns * layout.rows) / 128) -- pixels to a cell
local wide, high = math.ceil(layout.columns / zoom), math.ceil(layout.rows / zoom)
local height, speed, due = {}, {}, 0
for i = 1, wide * high do height[i], speed[i] = 0, 0 end

local function drop()
  local cx, cy = math.random(wide), math.random(high)
  for y = math.max(cy - 4, 1), math.min(cy + 4, high) do
    for x = math.max(cx - 4, 1), math.min(cx + 4, wide) do
      local i, d = (y - 1) * wide + x, distance(x, y, cx, cy)
      height[i] = height[i] + (high > 1 and 3 or 1.2) * math.cos(d * 0.7) * smoothstep(4.5, 0, d)
    end
  end
end

---@type table<string, any>
params = {
  palette = { default = "ocean", choices = palettes },
  rain = { default = 1.2, min = 0, max = 5, label = "Drops a second" },
  drop = { trigger = drop },
}

function frame(t, dt)
  due = due - params.rain * dt
  if due < 0 then due = 0.5 + math.random(); drop() end
  local step = math.min(dt * 9, 0.6) -- the waves would blow up with a longer one
  for i = 1, wide * high do
    local x, here = (i - 1) % wide + 1, height[i]
    local left, right = x > 1 and height[i - 1] or here, x < wide and height[i + 1] or here
    local pull = left + right + (height[i - wide] or here) + (height[i + wide] or here) - 4.005 * here
    speed[i] = (speed[i] + pull * step) * (1 - 0.08 * step)
  end
  for i = 1, wide * high do height[i] = height[i] + speed[i] * step end
end

function pixel(p)
  local column, row = layout.cell(p.i)
  return palette(params.palette)(0.3 + height[(math.ceil(row / zoom) - 1) * wide + math.ceil(column / zoom)])
end
