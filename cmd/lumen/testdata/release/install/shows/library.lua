-- Every function of the library goes into the colours.
local sum = require "lib.sum"
local picture, sign = image("dots.png", { wrap = true, smooth = true, size = 2 }), text("Hi", { scale = 1, gap = 2 })
local own, ice = palette { "red", "#0f8", { 0, 0, 1 }, wrap = true }, palette("ice")
local whole = 0

function frame(t)
  local x = fract(t)
  whole = sum(clock.hours(), clock.yearday(), sum(clock.date()), sum(clock.time()), sum(layout.reach())) / 7
    + sum(layout.columns, layout.rows, layout.aspect, layout.dimensions, layout.is_grid and 1 or 0) / 7
    + sum(picture.width, picture.height, picture.duration, sign.width, sign.period, sign.center) / 7
    + sum(groups.halo.count, groups.halo.pixels[1], #string.format("%5.2f", x):rep(2):upper()) / 7
  for _, shape in ipairs { "sine", "quad", "cubic", "expo", "back", "elastic", "bounce" } do
    whole = whole + ease["in_" .. shape](x) + ease["out_" .. shape](x) + ease["in_out_" .. shape](x)
  end
  for name in ("fire lava gold forest ocean amethyst sunset dawn aurora lagoon rose rainbow neon"):gmatch("%a+") do
    whole = whole + sum(palette(name)(x))
  end
  for name in ("abs floor ceil sqrt exp sin cos tan asin acos atan sinh cosh tanh deg rad"):gmatch("%a+") do
    whole = whole + math[name](x)
  end
  whole = whole + sum(math.log(x + 1), math.log10(x + 1), math.pow(x, 2), math.atan2(x, 2), math.fmod(x, 0.3))
    + sum(math.modf(x)) + sum(math.frexp(x)) + math.ldexp(x, 2) + math.min(x, math.pi, math.huge)
end

function pixel(p, t)
  local x, y = layout.face(p.i)
  local u, v = rotate(p.x, p.y, t / 9, 0.5, 0.5)
  local radius, turns = polar(u, v)
  local column, row = layout.cell(p.i)
  local shapes = clamp(u) + mix(u, v, p.z) + smoothstep(0, 1, v) + step(0.5, u) + remap(u, 0, 2) + bezier(x, 0, 1, 0, 1)
    + wave(u) + triangle(v) + square(u, 0.3) + saw(v) + ease.bezier(x, 0.2, 0, 0.4, 1) + sign(x, y, t)
  local places = length(u, v) + distance(u, v, 1, 1) + distance3(0, 0, 0, layout.space(p.i)) + radius + turns
    + layout.height(p.i) + (column + row + groups.halo.mask[p.i]) / 7 + p.radius + p.angle
    + noise(u, v, t) + fbm(u, v) + ridge(u, v) + hash(p.i, 1)
  local colors = own(u) + ice(v) + select(2, kelvin(2000 + 4000 * x)) + oklch(0.7, 0.1, u) + oklab(0.6, 0.1, y / 9)
    + to_oklab(x, y, 0.5) + picture(x, y, t)
  return fract(shapes + whole), fract(places), fract(colors), 0.9
end
