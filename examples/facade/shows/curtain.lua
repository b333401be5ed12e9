-- A velvet curtain that sways, and parts on a golden stage.
---@type table<string, any>
params = {
  open = { default = 0.3, min = 0, max = 1 },
}

function pixel(p, t)
  local across = math.abs(p.x - 0.5) * 2
  local sway = 0.04 * p.y * math.sin(t * 0.8 + p.y * 3)
  if across < params.open * (0.4 + 0.6 * p.y) + sway then
    return hsv(0.11, 0.65, 0.6 + 0.4 * p.y)
  end
  local fold = wave((across + sway) * 5)
  return hsv(0.98, 1, 0.3 + 0.55 * fold)
end
