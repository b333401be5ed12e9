-- Northern lights: a rippling green hem, with rays that rise into violet.
---@type table<string, any>
params = {
  speed = { default = 1, min = 0, max = 4 },
  rays = { default = 0.7, min = 0, max = 1 },
  sky = { default = "#000a28" },
}

local colors = palette("aurora")
local pace, now = timeline(), 0

function frame(t)
  now = pace(t, params.speed)
end

function pixel(p)
  local x, _, z = layout.space(p.i)
  local _, down = layout.face(p.i)
  -- Broad noise hangs the curtain, and fine noise that ignores height draws its rays.
  local hem = noise(x * 1.1 + now * 0.1, z, now * 0.15)
  local ray = fbm(x * 4 + hem * 3 - now * 0.3, z * 4, now * 0.4, 2)
  local above = (1 - down) - (hem * 0.9 - 0.15)
  local glow = smoothstep(-0.2, 0.05, above) * smoothstep(0.55 + ray * 0.9, -0.1, above)
  glow = glow * mix(1, smoothstep(0.1, 0.75, ray) * 1.2, params.rays)
  local r, g, b = colors(above * 1.6, glow)
  return r + params.sky.r, g + params.sky.g, b + params.sky.b
end
