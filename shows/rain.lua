-- Drops of light that run down the columns.
---@type table<string, any>
params = {
  palette = { default = "ice", choices = palettes },
  speed = { default = 1, min = 0, max = 4 },
  amount = { default = 0.7, min = 0, max = 1 },
}

local pace, now = timeline(), 0

function frame(t)
  now = pace(t, params.speed)
end

function pixel(p)
  -- Each column is a lane with its own speed, however the wire snakes through it.
  local lane, rows, drops = layout.cell(p.i), layout.rows, 0.7
  if rows == 1 then
    lane, rows, drops = 1, layout.columns, 4
  end
  local fall = layout.height(p.i) * drops + now * mix(0.25, 0.55, hash(lane)) * math.sqrt(drops) + hash(lane, 1)
  local drop, behind = math.floor(fall), fract(fall)
  local glow = smoothstep(0, drops / rows, behind) * ease.in_quad(1.1 - behind * 1.2)
  local strength = step(hash(lane, drop, 2), params.amount) * mix(0.6, 1, hash(lane, drop, 3))
  return palette(params.palette)(0.04 + glow * strength)
end
