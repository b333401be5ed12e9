-- Each hit sends a ring out from a core that swells with the bass. In silence, a slow ring now and then.
---@type table<string, any>
params = {
  palette = { default = "neon", choices = palettes },
  speed = { default = 1, min = 0.2, max = 3 },
  idle = { default = 0.7, min = 0, max = 1, label = "Rings in silence" },
}

local radius, power, hue, pace = {}, {}, {}, {}
for n = 1, 8 do radius[n], power[n], hue[n], pace[n] = 0, 0, 0, 0 end
local newest, wait, drift = 1, 0, 0

local function launch(strength, color, speed)
  newest = newest % 8 + 1
  radius[newest], power[newest], hue[newest], pace[newest] = 0, strength, color, speed
end

function frame(t, dt)
  wait, drift = wait - dt, t / 23
  for n = 1, 8 do radius[n] = math.min(radius[n] + dt * pace[n] * params.speed, 2) end
  if audio.onset then -- low drums and high ones take different colours
    wait = 2
    launch(0.3 + 0.7 * audio.level, drift + 0.4 * audio.treble * (1 - audio.bass), 1.2)
  elseif wait <= 0 then
    wait = 2
    launch(params.idle, drift, 0.25)
  end
end

function pixel(p)
  local light = smoothstep(0.15 + 0.35 * audio.bass, 0, p.radius) * (0.3 * params.idle + audio.bass)
  local color = drift
  for n = 1, 8 do
    local behind = radius[n] - p.radius
    local ring = power[n] * smoothstep(-0.05, 0, behind) * smoothstep(0.3, 0, behind) * smoothstep(0, 0.08, radius[n])
    if ring > light then light, color = ring, hue[n] + 0.3 * behind end
  end
  return palette(params.palette)(triangle(color), light)
end
