-- Penner's equations at a quarter of the way, in their usual closed forms.
for name, want in pairs {
  in_sine = 1 - math.cos(math.pi / 8), out_sine = math.sin(math.pi / 8), in_out_sine = (1 - math.cos(math.pi / 4)) / 2,
  in_quad = 1 / 16, out_quad = 7 / 16, in_out_quad = 1 / 8,
  in_cubic = 1 / 64, out_cubic = 37 / 64, in_out_cubic = 1 / 16,
  in_expo = 2 ^ -7.5, out_expo = 1 - 2 ^ -2.5, in_out_expo = 2 ^ -5 / 2,
  in_back = -0.0641, out_back = 0.8174,
  in_elastic = -0.0055, out_elastic = 0.9116,
  in_bounce = 0.0273, out_bounce = 0.4727, in_out_bounce = 0.1172,
} do
  near({ want, within = 0.001 }, ease[name](0.25))
end

-- All are held at their ends, and none jumps on the way.
for name, f in pairs(ease) do
  if name ~= "bezier" then
    assert(f(-5) == 0 and f(0) == 0 and f(1) == 1 and f(5) == 1 and f(nan) == 0, name)
    for n = 1, 1000 do
      assert(math.abs(f(n / 1000) - f((n - 1) / 1000)) < 0.02, name)
    end
  end
end

-- CSS's "linear" and "ease".
near({ 0.3, 0.8024, within = 1e-4 }, ease.bezier(0.3, 0, 0, 1, 1), ease.bezier(0.5, 0.25, 0.1, 0.25, 1))
near({ 0, 1 }, ease.bezier(0, 0.3, 2, 0.6, -1), ease.bezier(1, 0.3, 2, 0.6, -1))
