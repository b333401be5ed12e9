-- A slow wash of colour across the whole install.
---@type table<string, any>
params = {
  palette = { default = "sunset", choices = palettes },
  speed = { default = 1, min = 0, max = 8 },
  spread = { default = 0.4, min = 0, max = 2 },    -- 0 is one colour at a time
  direction = { default = 0.08, min = 0, max = 1 }, -- in turns
}

local pace, now = timeline(), 0

function frame(t)
  now = pace(t, params.speed)
end

function pixel(p)
  local x, y, z = layout.space(p.i)
  local along = rotate(x, y, params.direction) + z * 0.3
  -- A triangle wave walks up the palette and down again, so there is never a seam.
  return palette(params.palette)(triangle(along * params.spread * 0.5 - now / 30 + 0.3))
end
