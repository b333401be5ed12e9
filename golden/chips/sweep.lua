-- Ramps that reach black and full, and differ in every channel and frame.
function pixel(p, t)
  return p.x, fract(1 - p.x + t * 7), fract(p.i * 0.37 + t * 11)
end
