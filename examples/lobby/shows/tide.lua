-- A clip of waves, which swells with the bass and brightens when someone is near.
local film = video("waves.clip")

function pixel(p, t)
  local x, y = layout.face(p.i)
  return dim(0.5 + 0.35 * inputs.presence + 0.15 * audio.bass, film(x, y, t))
end
