-- Waves of colour that spread from the centre.

-- Each parameter is a control in the studio.
---@type table<string, any>
params = {
  palette = { default = "sunset", choices = palettes },
  speed = { default = 1, min = 0, max = 4 },
  ripples = { default = 1.5, min = 0, max = 6 },
}

local pace, now = timeline(), 0

-- Runs once a frame. t is in seconds.
function frame(t)
  now = pace(t, params.speed) -- t * speed, but with no jump when the slider moves
end

-- Gives red, green and blue, from 0 to 1. Change a number and save: the lights follow.
---@param p Pixel
function pixel(p)
  local colors = palette(params.palette)
  local crest = wave(p.radius * params.ripples - now * 0.4)
  return colors(triangle(p.x * 0.4 + now * 0.05), mix(0.25, 1, crest))
end
