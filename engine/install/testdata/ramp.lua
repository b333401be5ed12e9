params = { blue = 0 }

function pixel(p, t)
  return p.x, 0, params.blue
end
