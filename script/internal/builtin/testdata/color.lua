near({ 1, 0.4, 0 }, hex("#ff6600"))
near({ 1, 0.4, 0 }, hex(0xff6600))
near({ 15 / 255, 0, 0 }, hex(0x0f0000)) -- six decimal digits
near({ 0, 0.5, 0 }, dim(0.5, hex("lime")))
fails('did you mean "orange"', function() hex("oragne") end)
fails("not a colour from 0x000000", function() hex(-1) end)
fails("expected a colour", function() hex() end)

-- sRGB red, as CSS Color 4 gives it.
near({ 1, 0, 0, within = 0.005 }, oklch(0.62796, 0.25768, 29.234 / 360))
near({ 0.62796, 0.22486, 0.12585, within = 1e-4 }, to_oklab(1, 0, 0))
near({ 0.2, 0.4, 0.6, within = 1e-6 }, oklab(to_oklab(0.2, 0.4, 0.6)))
near({ 1, 0.976, 0.996, within = 0.005 }, kelvin(6500))
near({ dim(0.3, kelvin(2700)) }, kelvin(2700, 0.3))

local flag = palette { "red", 0x00ff00, { 0, 0, 1 }, { r = 1, g = 1, b = 0 }, "#fff" }
near({ 0, 1, 0 }, flag(0.25))
near({ 0, 0, 0.5 }, flag(0.5, 0.5))
near({ 1, 1, 0 }, flag(0.75))
near({ 1, 1, 1 }, flag(2))
near({ 0, 0, 1 }, palette { "red", "blue", wrap = true } (-2.5))
near({ 0, 0, 1 }, palette { { 0, "red" }, { 0.1, { 0, 0, 1 } }, { 1, "red" } } (0.1))
-- Halfway from black to white is the grey of Oklab lightness 0.5, which is #636363.
near({ 99 / 255, 99 / 255, 99 / 255, within = 0.002 }, palette { "black", "white" } (0.5))

assert(#palettes >= 12)
for _, name in ipairs(palettes) do
  assert(palette(name) == palette(name) and palette(name)(0.3) ~= nil)
end

fails('did you mean "ocean"', function() palette("Ocean") end)
fails("1 to 256 colours, not 0", function() palette {} end)
fails('colour 2: "#12" is not a colour', function() palette { "red", "#12" } end)
fails("from 0 to 1, but its r is 255", function() palette { { 255, 0, 0 } } end)
fails("every colour or to none", function() palette { "red", { 0.5, "blue" } } end)
fails("colour 2 is placed before colour 1", function() palette { { 0.6, "red" }, { 0.5, "blue" } } end)
fails("a position from 0 to 1 comes first", function() palette { { 128, "red" } } end)
fails('did you mean "wrap"', function() palette { "red", warp = true } end)
fails("bad argument #1 to 'flag'", function() flag() end)
