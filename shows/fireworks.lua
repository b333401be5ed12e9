-- Shells that burst into sparks and fall.
local sparks, due, columns, rows = {}, 1, layout.columns, layout.rows
local reach = math.max(math.min(columns, rows), columns / 4, 12) -- in pixels

local function burst()
  local x, y, shade = mix(0.1, 0.9, math.random()) * columns, mix(0.2, 0.55, math.random()) * rows, math.random()
  for _ = 1, math.min(reach * 3, 120, 600 - #sparks) do
    local vx, vy = rotate(reach * 1.4 * math.random() ^ 0.3, 0, math.random())
    sparks[#sparks + 1] = { x = x, y = y, vx = vx, vy = vy, shade = shade, life = mix(1, 1.8, math.random()) }
  end
end

---@type table<string, any>
params = {
  palette = { default = "carnival", choices = palettes },
  rate = { default = 1.5, min = 0, max = 4, label = "Shells a second" },
  launch = { trigger = burst },
}

function frame(t, dt)
  due = due + params.rate * dt
  if due >= 1 then due = math.random() - 0.5; burst() end
  pixels.fade(2.5 * dt) -- what is left of earlier frames is the trail
  local colors, drag = palette(params.palette), math.exp(-2.5 * dt)
  for n = #sparks, 1, -1 do
    local s = sparks[n]
    s.vx, s.vy, s.life = s.vx * drag, s.vy * drag + reach * 0.35 * dt, s.life - dt
    s.x, s.y = s.x + s.vx * dt, s.y + s.vy * dt
    local r, g, b = colors(s.shade + s.life * 0.1, clamp(s.life * 1.4))
    local heat = smoothstep(1.3, 1.9, s.life) -- white at first
    pixels.set(layout.index(s.x + 1, rows > 1 and s.y + 1 or 1), r + heat, g + heat, b + heat)
    if s.life <= 0 then table.remove(sparks, n) end
  end
end

-- Pixels behind the front ones repeat them, over a night sky.
function pixel(p)
  local r, g, b = pixels.get(layout.index(layout.cell(p.i)))
  return r + 0.02, g, b + 0.14
end
