near({ 0, 1, 1 }, step(2, 1.9), step(2, 2), step(2, 3))
near({ 212, 0.25, -1, 7 }, remap(100, 0, 100, 32, 212), remap(3, 2, 6), remap(0, 1, 2), remap(5, 1, 1, 7, 9))
near({ 1, 9, (1 + 3 * 2 + 3 * 4 + 9) / 8 }, bezier(0, 1, 2, 4, 9), bezier(1, 1, 2, 4, 9), bezier(0.5, 1, 2, 4, 9))

near({ 0, 0.5, 1, 0.5, 0.5 }, triangle(0), triangle(0.25), triangle(0.5), triangle(-0.25), triangle(1e9 + 0.75))
near({ 1, 0, 1, 0, 0, 1 }, square(0), square(0.5), square(3.05, 0.1), square(3.2, 0.1), square(0, 0), square(-1e-20, 1))
near({ 0.25, 0.75 }, saw(7.25), saw(-0.25))
assert(saw(-1e-20) < 1)

near({ 0, 1 }, rotate(1, 0, 0.25))
near({ 0, 1 }, rotate(1, 0, 1e9 + 0.25))
near({ 0, 0.5 }, rotate(1, 0.5, 0.5, 0.5, 0.5))
near({ 5, 7, 13, 7 }, length(3, 4), length(2, 3, 6), distance(1, 1, 6, 13), distance3(1, 1, 1, 3, 4, 7))
near({ 2, 0.75 }, polar(0, -2))

assert(noise(1.5) == noise(1.5, 0, 0) and noise(1.5, 1) ~= noise(1.5) and noise(1.5, 0, 1) ~= noise(1.5))
assert(fbm(1, 2, 3, 1) == noise(1, 2, 3) and fbm(1, 2, 3) ~= noise(1, 2, 3) and fbm(1, 2, 3, 5, 0) == noise(1, 2, 3))
assert(hash(1) == hash(1, 0, 0) and hash(1, 2) ~= hash(2, 1))

near({ 0.5 }, triangle("0.25"))
fails("bad argument #2 to 'rotate' (number expected, got no value)", function() rotate(1) end)
