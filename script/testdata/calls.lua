-- Arguments, results, iterators, tail calls and errors.
local function count(...) return select("#", ...), ... end
print(count())
print(count(nil, nil))
print((count(1, 2)), count(count(3)))
print(select(-1, "a", "b"), select(2, "a", "b", "c"))
print(select(3, "a"))
local function named(a, b, ...) local c, d = ... return a, b, c, d, (...), #{ ... } end
print(named(1))
print(named(1, 2, 3, 4, 5))
local function forward(...) return named(...) end
print(forward("x", "y", "z"))
local function nothing() end
print(nothing())
print((nothing()), nothing(), nothing())

local function loop(n, a, b) if n == 0 then return a, b end return loop(n - 1, b, a) end
print(loop(100001, "a", "b"))
local function deep(n) return n == 0 and 0 or 1 + deep(n - 1) end
print(deep(10000), select(2, pcall(deep, 5000)))

local function range(n) local i = 0 return function(s, c) i = i + 1 if i <= n then return i, s, c end end end
do local a, b, c, d = "stale", "stale", "stale", "stale" end
for i, s, c in range(2) do print(i, s, c) end
for i, s in range(1), "state" do print(i, s) end
for k in next, { 5 }, nil, "ignored" do print(k) end
for a, b, c, d, e in ipairs { "x" } do print(a, b, c, d, e) end
for v in function(_, last) if last == nil then return false end end do print(v) end
for i, v in ipairs { 1, 2, nil, 4 } do print(i, v) end

local object = { value = 1, inner = {} }
function object:add(n, ...) self.value = self.value + n return self, ... end
function object.inner.plain(n) return n end
print(object:add(1):add(2).value, object.inner.plain "s", select(2, object:add(0, "more")))

print(pcall(error))
print(pcall(error, "plain"))
print(pcall(error, "100%d", 0))
print(pcall(function() error("here") end))
local function blame() error("caller", 2) end
print(pcall(function()
  blame()
end))
print(select(2, pcall(error, { code = 7 })).code, pcall(function() error(42) end))
print(pcall(function() assert(false, "why") end))
print(pcall(assert, nil))
print(assert(1, 2, 3))
print(pcall(pcall, error, "twice"))
print(xpcall(function() error("x", 0) end, function(e) return e .. "!" end))
print(xpcall(function() return 1, nil end, print))
print(pcall(function() return ("x"):rep({}) end))
print(pcall(function() string.rep() end))
print(type(nil), type(print), _VERSION, _G._G == _G, tostring(nil), tostring(true), (pcall(nil)))
