-- Each pixel has a record, which frame updates and pixel only reads.
local cells = {}
for i = 1, pixels.count do
  cells[i] = { r = math.random(), g = math.random(), b = math.random() }
end

function frame(t, dt)
  for i = 1, #cells do
    local cell = cells[i]
    cell.r = cell.r + dt * 0.3
    if cell.r > 1 then cell.r = 0 end
  end
end

function pixel(p)
  local cell = cells[p.i]
  return cell.r, cell.g, cell.b
end
