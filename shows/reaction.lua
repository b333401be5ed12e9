-- A chemical clock: each cell swings through the colours and tugs at its neighbours, until spirals form.
local zoom = math.ceil(math.sqrt(layout.columns * layout.rows) / 128) -- pixels to a cell
local wide, high = math.ceil(layout.columns / zoom), math.ceil(layout.rows / zoom)
local u, v, next_u, next_v, pace = {}, {}, {}, {}, {} -- two chemicals, and how fast each cell swings by itself

local function stir()
  local seed = math.random(100)
  for i = 1, wide * high do
    local x, y = (i - 1) % wide / 9, math.floor((i - 1) / wide) / 9
    u[i], v[i], pace[i] = noise(x, y, seed) - 0.5, noise(x, y, -seed) - 0.5, noise(x, y, seed + 0.5) - 0.5
  end
end
stir()

---@type table<string, any>
params = {
  palette = { default = "sunset", choices = palettes },
  speed = { default = 1, min = 0, max = 3 },
  stir = { trigger = stir },
}

function frame(t, dt)
  local step = math.min(dt * params.speed * 2, 0.2) -- the reaction would blow up with a longer one
  for i = 1, wide * high do
    local x, a, b = (i - 1) % wide + 1, u[i], v[i]
    local left, right = x > 1 and i - 1 or i, x < wide and i + 1 or i
    local up, down = u[i - wide] and i - wide or i, u[i + wide] and i + wide or i
    local growth, swing = 1 - a * a - b * b, a * a + b * b + pace[i]
    next_u[i] = a + step * (growth * a + swing * b + 0.5 * (u[left] + u[right] + u[up] + u[down] - 4 * a))
    next_v[i] = b + step * (growth * b - swing * a + 0.5 * (v[left] + v[right] + v[up] + v[down] - 4 * b))
  end
  u, v, next_u, next_v = next_u, next_v, u, v
end

function pixel(p)
  local column, row = layout.cell(p.i)
  local i = (math.ceil(row / zoom) - 1) * wide + math.ceil(column / zoom)
  local strength, phase = polar(u[i], v[i])
  return palette(params.palette)(triangle(phase), clamp(strength * (1 - 0.4 * u[i])))
end
