-- A ray marcher with a vector class, as ported from a shader: the ray's point is replaced at every step.
local V = {}
V.__index = V
local function vec3(x, y, z)
  local v = {}
  v.x, v.y, v.z = x, y, z
  return setmetatable(v, V)
end
V.__add = function(a, b) return vec3(a.x + b.x, a.y + b.y, a.z + b.z) end
V.__sub = function(a, b) return vec3(a.x - b.x, a.y - b.y, a.z - b.z) end
V.__mul = function(a, b)
  if type(a) == "number" then return vec3(a * b.x, a * b.y, a * b.z) end
  return vec3(a.x * b, a.y * b, a.z * b)
end
function V:dot(o) return self.x * o.x + self.y * o.y + self.z * o.z end
function V:length() return math.sqrt(self:dot(self)) end
function V:normalize()
  local length = self:length()
  self.x, self.y, self.z = self.x / length, self.y / length, self.z / length
  return self
end

function frame(t)
  ball = vec3(math.sin(t), 0.3 * math.cos(t * 1.7), 3)
end

function scene(at)
  local sphere, ground = (at - ball):length() - 0.8, 1 - at.y
  material = sphere < ground and 1 or 2
  return math.min(sphere, ground)
end

function pixel(p)
  local ray, at = vec3(p.x - 0.5, p.y - 0.5, 0.8):normalize(), vec3(0, 0, 0)
  for step = 1, 24 do
    local gap = scene(at)
    if gap < 0.01 then
      local light = 1 - step / 24
      if material == 1 then return light, light * 0.4, 0.1 end
      return 0.1, light * 0.6, light
    end
    at = at + gap * ray
  end
  return 0, 0, 0.1
end
