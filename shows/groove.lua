-- Bands of colour that step forward on each beat, with glitter on the cymbals. Without a beat they drift.
---@type table<string, any>
params = {
  palette = { default = "sunset", choices = palettes },
  bands = { default = 2, min = 0.5, max = 6 },
  idle = { default = 0.7, min = 0, max = 1, label = "Brightness in silence" },
}

local position, last_beat, locked, awake, glow = 0, 0, 0, 0, 0

-- Most of a step is made just after the beat.
local function stride(beat) return ease.out_cubic(beat * 1.4) end

function frame(t, dt)
  local follow = math.min(dt * 2, 1)
  locked = mix(locked, audio.bpm > 0 and 1 or 0, follow)
  awake = mix(awake, audio.level > 0 and 1 or 0, follow)
  local moved = stride(audio.beat) - stride(last_beat) + (audio.beat < last_beat and 1 or 0)
  if audio.bpm == 0 then moved = 0 end
  position = (position + mix(dt * (0.06 + 0.4 * audio.level), moved / 4, locked)) % 4
  last_beat = audio.beat
  glow = mix(params.idle, 0.65 + 0.35 * audio.bass, awake)
end

function pixel(p, t)
  local x, y = layout.space(p.i)
  local along = (math.abs(x) + 0.6 * y) * params.bands - position
  local r, g, b = palette(params.palette)(triangle(along / 4), glow * (0.25 + 0.75 * smoothstep(0, 0.7, wave(along))))
  local glitter = hash(p.i, math.floor(t * 8)) < 0.04 and 0.7 * audio.treble or 0
  return r + glitter, g + glitter, b + glitter
end
