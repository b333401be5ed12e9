-- Tunable white that grazes the wall from below, and can follow the time of day.
---@type table<string, any>
params = {
  kelvin = { default = 3400, min = 1800, max = 6500, step = 50 },
  level = { default = 1, min = 0, max = 1 },
  graze = { default = 0.3, min = 0, max = 1 }, -- 0 is an even white
  follow_sun = { default = false, label = "Cooler towards noon" },
}

function pixel(p)
  local temperature = params.kelvin
  if params.follow_sun then
    temperature = mix(temperature, 6500, smoothstep(7, 1, math.abs(clock.hours() - 12.5)))
  end
  -- Like a filament, the light warms as it dims.
  local falloff = 1 - params.graze * ease.in_out_sine(layout.height(p.i))
  return kelvin(temperature * mix(0.6, 1, falloff), params.level * falloff)
end
