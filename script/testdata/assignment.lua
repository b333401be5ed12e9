-- Assignment evaluates everything before it stores anything.
local a, b = 1, 2
a, b = b, a
print(a, b)
local r, g, bl = 1, 2, 3
r, g, bl = g, bl, r
print(r, g, bl)
local x, y, c, s = 1, 0, 0.6, 0.8
x, y = x * c - y * s, x * s + y * c
print(x, y)

local t, i = { 10, 20, 30 }, 1
i, t[i] = i + 1, 99
t[i], i = 77, i + 1
t[1], t[3] = t[3], t[1]
print(i, t[1], t[2], t[3])
local old = t
t, t.name = {}, "old"
print(old.name, t.name)
G1, a, t.k, G2 = a, 5, "k"
print(G1, a, t.k, G2)
local function swapUp() a, b = b, a end
swapUp()
print(a, b)
a, a = 1, 2
print(a)

local function three() return 1, 2, 3 end
a, b, c = three()
print(a, b, c)
a, b, c = (three())
print(a, b, c)
a, b, c = three(), 10
print(a, b, c)
a = 1, print("extra values are still evaluated")
local u, v, w = 0, three()
print(u, v, w)

local function lastParameter(p, q)
  q = math.max(p, q)
  q = tostring(q):rep(q)
  return q
end
print(lastParameter(1, 3))
local function onlyParameter(n) n = select(2, 0, n) return n end
print(onlyParameter(4))
local function varargIntoLocal(...)
  local first, kept = 0, "kept"
  first = ...
  return first, kept
end
print(varargIntoLocal(7, 8))

a, b = 1, 2
a = b and a or 5
b = nil or (b + 1)
print(a, b)
a = false or a and { a }
print(a[1])
a, b = 3, false
a = (b or 4) and a
print(a)
a = { a, { a } }
print(a[1], a[2][1])
a, b = { 1 }, 2
print(#a, b)
a = 2
a = a * a - a / a .. a
print(a)

local shadow = "outer"
do
  local shadow = function() return shadow end
  print(shadow())
  local function recurse(n) return n == 0 and "done" or recurse(n - 1) end
  print(recurse(3))
end
