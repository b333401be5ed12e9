-- Each pixel has a record, made on first use, whose phase is a string. pixel changes it, and now and then prints.
local stars = {}
lit = 0

function pixel(p, t)
  local star = stars[p.i]
  if not star then
    star = { phase = "dark", level = 0, hue = 0 }
    stars[p.i] = star
  end
  if star.phase == "dark" then
    if math.random() < 0.02 then
      star.phase, star.hue = "rising", 0.1 + math.random() * 0.1
      lit = lit + 1
      if lit % 1000 == 0 then print("lit " .. lit .. " stars by " .. string.format("%.1f s", t)) end
    end
  elseif star.phase == "rising" then
    star.level = star.level + 0.125
    if star.level >= 1 then star.phase = "falling" end
  else
    star.level = star.level - 0.0625
    if star.level <= 0 then star.phase = "dark" end
  end
  return hsv(star.hue, 0.5, star.level)
end
