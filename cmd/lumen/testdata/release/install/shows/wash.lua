-- One colour, with a parameter of each kind.
params = {
  level = { default = 1, min = 0, max = 1, step = 0.05, label = "Level" },
  mirror = false,
  mode = { default = "flat", choices = { "flat", "ramp" } },
  tint = "#ff8800",
  flash = { trigger = function() state.flash = 1 print("flashed") end },
}

function frame(t, dt)
  state.flash = math.max((state.flash or 0) - 8 * dt, 0)
end

function pixel(p, t)
  local x = params.mirror and 1 - p.x or p.x
  local level = params.level * (params.mode == "ramp" and x or 1)
  return dim(level, params.tint.r, params.tint.g, math.max(params.tint.b, state.flash))
end
