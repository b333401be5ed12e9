-- One colour that swells from the centre and ebbs, at the pace of a calm breath.
---@type table<string, any>
params = {
  color = { default = "#00c8d8" },
  breaths = { default = 8, min = 2, max = 30, label = "Breaths a minute" },
  depth = { default = 0.7, min = 0, max = 1 },
}

local pace, now = timeline(), 0

function frame(t)
  now = pace(t, params.breaths / 60)
end

function pixel(p)
  local age = fract(now + 0.3 - p.radius * 0.3)
  -- In for two fifths of the time, and out for three.
  local breath = ease.in_out_sine(age / 0.4) - ease.in_out_sine((age - 0.4) / 0.6)
  local ebb = (1 - breath) * params.depth
  -- In Oklab a colour can darken and turn its hue without going muddy.
  local lightness, a, b = to_oklab(params.color.r, params.color.g, params.color.b)
  a, b = rotate(a, b, ebb * 0.25)
  return oklab(lightness * (1 - ebb * 0.85), a, b)
end
