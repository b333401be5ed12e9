-- Arithmetic, the sign of zero, and conversions to and from text.
local zero, one, huge = 0, 1, math.huge
print(huge == 1 / 0, -huge, 2 ^ 53, 1e15, 1e14, 123456789012345, 0.1, 1 / 3, 1e-5, 1e100, 010, 0xff, 0XA, .5, 5., 3e0)
print(5 % 3, -5 % 3, 5 % -3, 5.5 % 2, -1e-20 % one, 1e17 % 3, 0.3 % 0.1, one % huge ~= one % huge, one % zero ~= one % zero)
print(2 ^ 10, 2 ^ -1, -2 ^ 2, 2 ^ 3 ^ 2, 4 ^ 0.5, 0 ^ 0, (-8) ^ 3, 10 ^ 15)
print(1 / (zero * -one), 1 / (-zero), 1 / (zero / -one), 1 / (-zero + -zero), 1 / (-zero - zero), 1 / (zero - zero))
local minus = zero * -5
print(minus, minus * 2 + minus, minus + 0, minus == zero, -(zero * -one), math.atan2(minus, -1))
minus = minus * one
print(minus, ({ [zero] = "same key" })[minus])

print(0.1 + 0.2 .. "", 1e15 .. "", 2 ^ 31 .. "", 1 .. 2, 1 / 3 .. "|" .. 100)
print("010" + 0, "1e3" * 1, " 0x10 " + 1, "5" / "2", -"2", "2" ^ 2, "7" % 4, 10 == "10")
for _, text in ipairs { "1e3", "010", " 12 ", "0x1F", "-0x10", "1_000", "0b1", "0o7", "", " ", "1 2", "1e", ".", "-.5e-1", "1e999", "0x", "5f", "+3", "--3" } do
  print(text, tonumber(text))
end
print(tonumber("ff", 16), tonumber("0xFF", 16), tonumber(" 101 ", 2), tonumber("8", 8), tonumber("zz", 36), tonumber(11, 2), tonumber(nil), tonumber({}))

for i = "1", "2" do print(i, type(i)) end
for i = 1, 0 do print("never") end
for i = 3, 1, -1.5 do print(i) end
for i = 0.1, 0.35, 0.1 do print(("%.17g"):format(i)) end
for i = 1, 2 do local before = i i = 10 print(before) end
print((pcall(function() for _ = 1, "x" do end end)), (pcall(function() for _ = nil, 1 do end end)))
print((pcall(function() return 1 < "2" end)), (pcall(function() return {} + 1 end)), (pcall(function() return "a" + 1 end)))
print("a" < "b", "a" < "B", "" < "a", "a\0b" < "a\0c", 0 / 0 == 0 / 0, not (0 / 0 < 1), not (0 / 0 >= 1))
