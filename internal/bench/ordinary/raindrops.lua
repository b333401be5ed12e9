-- Rings that spread from drops: records that are born and die, summed in pixel with global working values.
drops = {}

function frame(t, dt)
  if #drops < 12 and math.random() < 0.4 then
    drops[#drops + 1] = { x = math.random(), y = math.random(), age = 0, hue = math.random() }
  end
  local i = 1
  while i <= #drops do
    drops[i].age = drops[i].age + dt
    if drops[i].age > 1 then
      table.remove(drops, i)
    else
      i = i + 1
    end
  end
end

local function add(colour, r, g, b)
  colour[1], colour[2], colour[3] = colour[1] + r, colour[2] + g, colour[3] + b
end

function pixel(p)
  local colour = { 0, 0, 0.05 }
  for _, drop in ipairs(drops) do
    dx, dy = p.x - drop.x, p.y - drop.y
    off = math.abs(math.sqrt(dx * dx + dy * dy) - drop.age * 0.5)
    if off < 0.05 then
      add(colour, hsv(drop.hue, 0.8, (1 - off / 0.05) * (1 - drop.age)))
    end
  end
  return colour[1], colour[2], colour[3]
end
