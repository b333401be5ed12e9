-- Metamethods, with Lua 5.1's rules for when each applies.
local V = {}
V.__index = V
local function vec(x) return setmetatable({ x = x }, V) end
local function x(v) return type(v) == "table" and v.x or v end
for _, name in ipairs { "add", "sub", "mul", "div", "mod", "pow", "concat" } do
  V["__" .. name] = function(a, b) return name .. "(" .. x(a) .. "," .. x(b) .. ")" end
end
function V.__unm(a) return -a.x end
function V.__eq(a, b) return a.x == b.x and 1 end
function V.__lt(a, b) return a.x < b.x end
function V.__len() return 99 end
function V.__tostring(a) return "vec" .. a.x end
function V:__call(...) return self.x, ... end
function V:double() return vec(self.x * 2) end

local a, b = vec(1), vec(2)
print(a + b, 1 - a, a * "3", "z" / a, a % 2, 2 ^ a, -b, a .. "s", 1 .. a, "p" .. "q" .. a .. "r" .. "s")
print(a == vec(1), a ~= b, a == { x = 1 }, rawequal(a, vec(1)), a < b, a <= b, a > b, a >= b, #a, tostring(a:double()), a)
print(a(5, 6))
print(pcall(b, "via pcall"))
print((pcall(function() return a < 1 end)), (pcall(function() return {} < {} end)), (pcall(function() return {} .. "" end)))
local list = { vec(3), vec(1), vec(2) }
table.sort(list)
print(unpack(list))

local log = {}
local proxy = setmetatable({ present = 1 }, {
  __index = function(_, key) return "no " .. tostring(key) end,
  __newindex = function(t, key, value) log[#log + 1] = key rawset(t, key, value) end,
})
proxy.present, proxy.fresh = 2, 3
proxy.fresh = 4
proxy[1000] = 1
proxy[1000] = 2
print(proxy.present, proxy.fresh, proxy.other, proxy[7], proxy[1000], rawget(proxy, "other"), table.concat(log, " "))
local store = {}
local chained = setmetatable({}, { __index = setmetatable({}, { __index = { deep = "found" } }), __newindex = store })
chained.key = "kept"
print(chained.deep, rawget(chained, "key"), store.key)

local late = {}
local object = setmetatable({}, late)
late.__index, late.__call = { added = "later" }, function() return "called" end
print(object.added, object(), getmetatable(object) == late, getmetatable({}), getmetatable(1), getmetatable(setmetatable(object, nil)))
local locked = setmetatable({}, { __metatable = "locked" })
print(getmetatable(locked), pcall(setmetatable, locked, {}))
local cycle = {}
setmetatable(cycle, { __index = cycle })
print((pcall(function() return cycle.x end)))

function string.shout(s) return s:upper() .. "!" end
print(("hey"):shout(), getmetatable("").__index == string, ("x").absent)
setmetatable(_G, { __index = function(_, name) return "global " .. name end })
print(undefined)
