-- Small libraries, built as the popular ones for classes and tweens are.

-- Classes with a weak list of subclasses, to which new methods are passed down.
local function class(name, super)
  local methods = {}
  methods.__index = methods
  local c = { name = name, super = super, methods = methods, own = {}, subclasses = setmetatable({}, { __mode = "k" }) }
  local function pass(to, key, value)
    to.methods[key] = value
    for sub in pairs(to.subclasses) do
      if sub.own[key] == nil then pass(sub, key, value) end
    end
  end
  if super then
    for key, value in pairs(super.methods) do
      if key ~= "__index" then methods[key] = value end
    end
    super.subclasses[c] = true
  end
  return setmetatable(c, {
    __index = methods,
    __tostring = function() return "class " .. name end,
    __newindex = function(self, key, value) self.own[key] = value pass(self, key, value) end,
    __call = function(_, ...)
      local object = setmetatable({ class = c }, methods)
      object:initialize(...)
      return object
    end,
  })
end
local Light = class("Light")
local Spot = class("Spot", Light)
function Light:initialize(level) self.level = level end
function Light:__add(other) return self.class(self.level + other.level) end
function Spot:initialize(level) Light.initialize(self, level * 2) end
function Light:describe() return tostring(self.class) .. " at " .. self.level end
print((Light(1) + Light(2)):describe(), (Spot(1) + Spot(2)):describe())

-- Classes that are their own metatables.
local Object = {}
Object.__index = Object
function Object:extend()
  local sub = { super = self }
  for key, value in pairs(self) do
    if key:find("__") == 1 then sub[key] = value end
  end
  sub.__index = sub
  return setmetatable(sub, self)
end
function Object:__call(...)
  local object = setmetatable({}, self)
  object:new(...)
  return object
end
local Point = Object:extend()
function Point:new(x) self.x = x end
local Dot = Point:extend()
print(Dot(3).x, getmetatable(Dot(3)) == Dot)

-- Easings that are made from text.
local easing = {}
local function make(body, formula)
  local load = loadstring or load
  return load("return function(p) " .. body:gsub("%$e", formula) .. " end")()
end
for name, formula in pairs { quad = "p * p", back = "p * p * (2.7 * p - 1.7)", circ = "1 - math.sqrt(1 - p * p)" } do
  easing[name .. "in"] = make("return $e", formula)
  easing[name .. "out"] = make("p = 1 - p return 1 - ($e)", formula)
end
print(easing.quadin(0.5), easing.backout(0.25), easing.circout(0.5))

-- Tweens of nested tables, which are kept by their subject.
local running = setmetatable({}, { __mode = "kv" })
local function blend(subject, from, to, share)
  for key, goal in pairs(to) do
    if type(goal) == "table" then
      from[key] = from[key] or {}
      blend(subject[key], from[key], goal, share)
    else
      from[key] = from[key] or subject[key]
      subject[key] = from[key] + (goal - from[key]) * share
    end
  end
end
local lamp, tween = { level = 0, color = { 1, 0, 0 } }, { from = {}, to = { level = 1, color = { 0, 0, 1 } } }
running[lamp] = tween
for step = 1, 4 do
  for subject, each in pairs(running) do blend(subject, each.from, each.to, easing.quadout(step / 4)) end
  print(lamp.level, unpack(lamp.color))
end
