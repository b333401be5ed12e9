-- Comets that bounce about and leave trails in a flat list of colour records, which frame fades and copies out.
local width, height = layout.columns, layout.rows
local leds, comets = {}, {}
for i = 0, pixels.count - 1 do
  leds[i] = { r = 0, g = 0, b = 0 }
end
for k = 1, 40 do
  comets[k] = {
    x = math.random() * (width - 1), y = math.random() * (height - 1),
    dx = math.random(-30, 30), dy = math.random(-30, 30), hue = k / 40,
  }
end

function XY(x, y)
  return math.floor(y) * width + math.floor(x)
end

function fade_to_black(amount)
  for i = 0, pixels.count - 1 do
    local led = leds[i]
    led.r, led.g, led.b = led.r * (1 - amount), led.g * (1 - amount), led.b * (1 - amount)
  end
end

function frame(t, dt)
  fade_to_black(0.08)
  for _, comet in ipairs(comets) do
    comet.x, comet.y = comet.x + comet.dx * dt, comet.y + comet.dy * dt
    if comet.x < 0 or comet.x > width - 1 then comet.dx = -comet.dx end
    if comet.y < 0 or comet.y > height - 1 then comet.dy = -comet.dy end
    local led = leds[XY(clamp(comet.x, 0, width - 1), clamp(comet.y, 0, height - 1))]
    local r, g, b = hsv(comet.hue + t * 0.1)
    led.r, led.g, led.b = math.min(1, led.r + r), math.min(1, led.g + g), math.min(1, led.b + b)
  end
  for i = 0, pixels.count - 1 do
    pixels.set(i + 1, leds[i].r, leds[i].g, leds[i].b)
  end
end
