-- Rolling thunderclouds, with lightning on a cue or at the press of a button.
local flash, where = 0, 0

local function strike()
  where = math.random()
  for _ = 1, math.random(2, 3) do
    flash = mix(0.6, 1, math.random())
    wait(mix(0.35, 0.5, math.random())) -- fewer than three flashes a second
  end
end

---@type table<string, any>
params = {
  pause = { default = 4, min = 1, max = 60, label = "Seconds between strikes" },
  wind = { default = 1, min = 0, max = 4 },
  strike = { trigger = function() cue(strike) end },
}

cue(function()
  while true do
    wait(params.pause * mix(0.2, 0.5, math.random()))
    strike()
    wait(params.pause * 0.65)
  end
end)

local pace, now = timeline(), 0
local sky = palette { "#04041c", "#102878", "#6048c8", "#b0a8ff", "#ffffff" }

function frame(t, dt)
  now, flash = pace(t, params.wind), flash * math.exp(-4 * dt)
end

function pixel(p)
  local x, y, z = layout.space(p.i)
  local cloud = smoothstep(0.15, 0.85, fbm(x * 1.2 - now * 0.2, y * 2, z + now * 0.12))
  return sky(cloud * 0.55 + flash * smoothstep(0.6, 0, math.abs(p.x - where)) * (0.3 + cloud * 0.6))
end
