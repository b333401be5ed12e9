-- The front desk's message, which stands still if it fits, and gives way to a greeting for a few seconds.
local greeting_left = 0

---@type table<string, any>
params = {
  message = { text = "Hotel Miramar · The terrace is open", max_length = 120 },
  greeting = { text = "Welcome", max_length = 10 },
  greet = { trigger = function() greeting_left = 4 end },
}

local top, rows = 10, 8 -- the band that the letters are in
local words, sign, scroll

function frame(t, dt)
  greeting_left = math.max(greeting_left - dt, 0)
  local wanted = greeting_left > 0 and params.greeting or params.message
  if wanted ~= words then
    words, sign = wanted, text(wanted, { gap = 24, scale = 1, row = top })
  end
  scroll = sign.width <= layout.columns and sign.center or math.floor(t * 15)
end

function pixel(p)
  local x, y = layout.face(p.i)
  local ink = sign(x, y, scroll)
  local _, row = layout.cell(p.i)
  local shade = row >= top - 2 and row <= top + rows and words ~= "" and 0.6 or 0 -- keeps the letters readable
  local r, g, b = kelvin(greeting_left > 0 and 2700 or 5000, ink)
  return r, g, b, math.max(ink, shade)
end
