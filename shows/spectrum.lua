-- Bars that rise with the 16 bands of the sound, and in silence roll like a slow swell.
---@type table<string, any>
params = {
  palette = { default = "lagoon", choices = palettes },
  mirror = { default = false, label = "Bass in the middle" },
  idle = { default = 0.7, min = 0, max = 1, label = "Height in silence" },
}

local bars, peaks, awake = {}, {}, 0
for band = 1, 16 do bars[band], peaks[band] = 0, 0 end
local in_a_line, dot = layout.dimensions == 1, math.max(1 / layout.rows, 0.04)

function frame(t, dt)
  awake = audio.level > 0 and math.min(awake + dt * 4, 1) or math.max(awake - dt / 2, 0)
  for band = 1, 16 do
    local swell = params.idle * (0.2 + 0.5 * wave(band / 13 - t / 7) + 0.3 * wave(band / 7 + t / 11))
    bars[band] = math.max(0.92 * audio.bands[band] ^ 0.7, swell * (1 - awake), bars[band] - dt * 2.5)
    peaks[band] = math.max(bars[band], peaks[band] - dt * 0.4)
  end
end

function pixel(p)
  local x = layout.face(p.i)
  if params.mirror then x = math.abs(2 * x - 1) end
  local band = math.min(math.floor(x * 16) + 1, 16)
  local bar, colors = bars[band], palette(params.palette)
  if in_a_line then return colors(x, bar) end -- with no height to fill, a band shows as brightness
  local height = layout.height(p.i)
  local body = smoothstep(bar + dot, bar - dot, height) * (0.55 + 0.45 * height / (bar + dot))
  local cap = smoothstep(dot, 0, math.abs(height - peaks[band]))
  return colors(0.35 * x + 0.65 * height, math.max(body, cap) * smoothstep(0, 0.05, peaks[band]))
end
