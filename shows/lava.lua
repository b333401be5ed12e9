-- A lava lamp: blobs that rise, sink and melt together.
---@type table<string, any>
params = {
  palette = { default = "lava", choices = palettes },
  speed = { default = 1, min = 0, max = 4 },
  blobs = { default = 6, min = 1, max = 12, step = 1 },
  size = { default = 0.2, min = 0.05, max = 0.6 },
}

local pace, blobs = timeline(), {}
local wide, high, deep = layout.reach()

local function drift(now, n, axis)
  return mix(-0.85, 0.85, wave(now * mix(0.02, 0.06, hash(n, axis)) + hash(axis, n, 1)))
end

-- What is the same for every pixel is worked out here, once.
function frame(t)
  local now = pace(t, params.speed)
  blobs = {}
  for n = 1, params.blobs do
    blobs[n] = { x = drift(now, n, 1) * wide, y = drift(now, n, 2) * high, z = drift(now, n, 3) * deep }
  end
end

function pixel(p)
  local x, y, z = layout.space(p.i)
  local size = params.size * layout.dimensions ^ 1.2 / 2.3 -- in a line, blobs cannot pass each other
  local field = 0
  for _, blob in ipairs(blobs) do
    field = field + math.exp(-(distance3(x, y, z, blob.x, blob.y, blob.z) / size) ^ 2 * 0.5)
  end
  local skin, core = smoothstep(0.3, 0.6, field), 1 - math.exp(-field * field * 0.6)
  return palette(params.palette)(0.14 + 0.34 * skin + 0.52 * core)
end
