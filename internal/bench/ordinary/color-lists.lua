-- Each pixel has its colour as a list of three, which frame fades or replaces and pixel only reads.
local leds = {}
for i = 1, pixels.count do
  leds[i] = { math.random(), 0, 0.3 }
end

function frame()
  for i = 1, #leds do
    leds[i][1] = leds[i][1] * 0.95
  end
  leds[math.random(#leds)] = { 1, 0.5, 0.2 }
end

function pixel(p)
  local color = leds[p.i]
  return color[1], color[2], color[3]
end
