near({ 1, 1, 0.9, 0.975 }, smin(1, 2, 0.5), smin(1, 1, 0), smin(1, 1, 0.4), smin(1.2, 1, 0.4))
near({ 2, 1, 1.1, 1, 3 }, smax(1, 2, 0.5), smax(1, 1, 0), smax(1, 1, 0.4), smin(1, 1.1, -1), smin(math.huge, 3, 1))

near({ 3, -2, 0 }, sdf.circle(3, -4, 2), sdf.circle(0, 0, 2), sdf.sphere(2, 3, 6, 7))
near({ -1, -0.5, 2, 5 }, sdf.box(0, 0, 2, 1), sdf.box(-1.5, 0, 2, 1), sdf.box(1, 3, 2, 1), sdf.box(5, -5, 2, 1))
near({ 2 ^ 0.5 / 2 - 0.5, 0, 4 }, sdf.box(2, 1, 2, 1, 0.5), sdf.box(2, 0, 2, 1, 0.5), sdf.box(3, 4, 1, 1, 9))
near({ -1, 7 }, sdf.box3(0, 0, 0, 3, 2, 1), sdf.box3(5, -5, 7, 3, 2, 1))
near({ 2, 5, 1.5 }, sdf.segment(2, 3, 1, 1, 4, 1), sdf.segment(7, 5, 1, 1, 4, 1), sdf.segment(-1, 1, 1, 1, 4, 1, 0.5))
near({ 5, 4 }, sdf.segment(4, 5, 1, 1, 1, 1), sdf.segment3(3, 4, 1, 0, 0, 0, 0, 0, 2, 1))
near({ -1, 4, 12 }, sdf.torus(3, 4, 0, 5, 1), sdf.torus(0, 0, 0, 5, 1), sdf.torus(0, 0, 12, 5, 1))

-- A distance changes no faster than the point moves.
local function anywhere() return math.random() * 6 - 3, math.random() * 6 - 3, math.random() * 6 - 3 end
local function scene(x, y, z)
  local a = smin(sdf.box3(x, y, z, 1, 2, 0.5, 0.2), sdf.torus(x, y, z, 2, 0.3), 0.5)
  return smax(a, -sdf.segment3(x, y, z, -1, 0, 1, 2, 1, -1, 0.4), 0.3)
end
for _ = 1, 500 do
  local x, y, z = anywhere()
  local dx, dy, dz = dim(0.02, anywhere())
  assert(math.abs(scene(x, y, z) - scene(x + dx, y + dy, z + dz)) <= length(dx, dy, dz) + 1e-12)
end
