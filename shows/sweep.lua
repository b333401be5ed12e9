-- Sheets of light that cut through the install, each from a new direction.
---@type table<string, any>
params = {
  palette = { default = "neon", choices = palettes },
  speed = { default = 1, min = 0, max = 4 },
  trail = { default = 1.2, min = 0.1, max = 2 },
}

local pace, now = timeline(), 0

function frame(t)
  now = pace(t, params.speed) / 6
end

local function sheet(x, y, z, beat, n)
  local pass = math.floor(beat)
  -- Pick a direction, and measure every pixel along it, from -1 to 1.
  local dx, dy = rotate(1, 0, hash(pass, n, 1))
  local dz = hash(pass, n, 2) * 2 - 1
  local wide, high, deep = layout.reach()
  local along = (x * dx + y * dy + z * dz) / (math.abs(dx) * wide + math.abs(dy) * high + math.abs(dz) * deep)
  local behind = mix(-1.15, 1 + params.trail, fract(beat)) - along
  local glow = smoothstep(-0.15, 0, behind) * ease.in_sine(1 - behind / params.trail)
  return palette(params.palette)(fract(pass * 0.37 + n * 0.31) + behind * 0.15, glow)
end

function pixel(p)
  local x, y, z = layout.space(p.i)
  local r, g, b = 0.04, 0, 0.14
  for n = 1, 3 do
    local sr, sg, sb = sheet(x, y, z, now + n / 3, n)
    r, g, b = r + sr, g + sg, b + sb
  end
  return r, g, b
end
