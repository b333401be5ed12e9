-- A flock of glowing birds that gather, wheel and keep their distance.
local wide, high = layout.reach()
local size, tall = math.max(0.028, 1.3 / math.max(layout.columns, layout.rows)), high > 0.05 and 1 or 0
local birds = {}
for n = 1, 60 do birds[n] = { x = math.random() * 2 - 1, y = math.random() - 0.5, dx = 0, dy = 0 } end

---@type table<string, any>
params = {
  palette = { default = "carnival", choices = palettes },
  birds = { default = 16, min = 1, max = 60, step = 1 },
}

function frame(t, dt)
  for n = 1, params.birds do
    local b, step = birds[n], math.min(dt, 0.1)
    local ax, ay = rotate(0.7, 0, 2 * noise(n * 0.15, t % 1000 * 0.2)) -- a whim
    for m = 1, params.birds do
      local o = birds[m]
      local near = smoothstep(0.6, 0, distance(b.x, b.y, o.x, o.y))
      local pull = near - 14 * near ^ 4 -- towards a neighbour, unless it is too close
      ax, ay = ax + (o.x - b.x) * pull + (o.dx - b.dx) * near, ay + (o.y - b.y) * pull + (o.dy - b.dy) * near
    end
    b.dx = b.dx + (ax - 12 * (b.x - clamp(b.x, -0.7 * wide, 0.7 * wide))) * step -- back from the edges
    b.dy = b.dy + (ay - 12 * (b.y - clamp(b.y, -0.6 * high - 0.5 * (1 - tall), 0.6 * high))) * step
    local pace = 0.5 / (length(b.dx, b.dy) + 1e-9)
    b.dx, b.dy, b.x, b.y = b.dx * pace, b.dy * pace, b.x + b.dx * pace * step, b.y + b.dy * pace * step
  end
end

function pixel(p)
  local glow, shade, x, y = 1e-9, 0, layout.space(p.i)
  for n = 1, params.birds do
    local b = birds[n]
    local tail = clamp((b.x - x) * b.dx * 4 + (b.y - y) * b.dy * 4 * tall, 0, size * 10) -- in seconds behind it
    local d = length(x - b.x + b.dx * tail, (y - b.y + b.dy * tail) * tall) / size
    local light = (1 - tail / (size * 11)) / (1 + d ^ 4)
    glow, shade = glow + light, shade + light * (n * 0.38 % 1)
  end
  return palette(params.palette)(shade / glow, math.min(glow * 1.4, 1))
end
