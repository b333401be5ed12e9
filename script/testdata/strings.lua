-- The string library.
local s = "Hello, wörld"
print(#s, s:len(), s:upper(), s:lower(), ("abc"):reverse(), ("ab"):rep(3), ("x"):rep(-1), string.len(123))
print(s:sub(2, 4), s:sub(-3), s:sub(0), s:sub(5, 2), s:sub(-100, 2), s:sub(2, 100), s:sub(1.9, 2.9), s:sub(100))
print(s:byte(), s:byte(-1), s:byte(100), s:byte(1, 3))
print(string.char(72, 105), (pcall(string.char, 256)), "\65\t\\\"", [[
long]], [==[]]]==])

print(s:find("l"), s:find("l", 5), s:find("L"), s:find(".", 1, true), s:find("", 100), s:find("(l+)()"))
print(s:match("^(%a+), (.-)$"))
print(("key = value"):match("(%w+)%s*=%s*(%w+)"))
print(("f(a(b)c)d"):match("%b()"), ("THE (quick) fox"):find("%f[%a]%a+", 5), ("abab"):match("(ab)%1"), ("a.b"):match("[%.%-]"))
print(("]-^"):match("[]]"), ("a-b"):match("[a-]+"), ("x^"):match("[^x]"), ("a\0b"):find("%z"), ("aaa"):match("a-$"), ("$"):match("$*"))
for key, value in ("a=1, b=2"):gmatch("(%w+)=(%w+)") do print(key, value) end
for empty in ("ab"):gmatch("x*") do print("[" .. empty .. "]") end
print(("hello world"):gsub("o", "0"))
print(("hello"):gsub("", "-"))
print(("hello"):gsub("l*", "<%0>"))
print(("hello"):gsub("^h", "%1%%"))
print(("a b c"):gsub("(%a) (%a)", "%2 %1", 1))
print(("$a $b $c"):gsub("%$(%a)", { a = 1, b = false }))
print(("abc"):gsub("%a", function(c) if c ~= "b" then return c:byte() end end))
print(("abc"):gsub("()", "%1"))
for _, bad in ipairs { "(", ")", "%", "[a", "%1", "%b", "%f" } do print(bad, (pcall(string.match, "a", bad))) end
print((pcall(string.gsub, "a", "a", "%2")), (pcall(string.gsub, "a", "a", { a = {} })))

print(("%d %5d %-5d| %05d %+d %i %u"):format(1.9, 42, 42, -42, 42, -1.9, 3))
print(("%x %X %#x %o %02x %c"):format(255, 255, 255, 8, 10, 65))
print(("%f %.2f %10.3f %e %g %g %g %G"):format(1.5, 2.675, -3.14159, 12345.678, 0.0001, 1e-5, 1e20, 1e-10))
print(("%s %5s %-5s| %.2s %s %5s %%"):format("a", "b", "c", "long", 1.5, "ö"))
print(("%q"):format('a "b"\n\\\0\r'), ("%d"):format("10"), ("%5.1f %f"):format(1 / 0, -1 / 0))
for _, bad in ipairs { "%d %d", "%y", "%", "%100d" } do print(bad, (pcall(string.format, bad, 1))) end
print((pcall(string.format, "%d", "x")), (pcall(string.format, "%s", {})))
