-- Brings the last bits of positions and of the maths up to where a golden sees them.
local function last_bits(v)
  return fract(v * 2 ^ 46)
end

function pixel(p, t)
  local place = last_bits(p.x) + last_bits(p.y) + last_bits(p.z)
  local polar = last_bits(p.radius) + last_bits(p.angle)
  local maths = last_bits(math.sin(t + p.x)) + last_bits(math.exp(p.y)) + last_bits(p.z ^ 1.7) + last_bits(p.x * p.y + p.z)
  return fract(place), fract(polar), fract(maths)
end
