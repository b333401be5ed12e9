-- A flock, with a vector class and a class for its birds. Each bird looks at every other.
local Vector = {}
Vector.__index = Vector
function Vector.new(x, y) return setmetatable({ x = x or 0, y = y or 0 }, Vector) end
function Vector.__add(a, b) return Vector.new(a.x + b.x, a.y + b.y) end
function Vector.__sub(a, b) return Vector.new(a.x - b.x, a.y - b.y) end
function Vector.__mul(a, k) return Vector.new(a.x * k, a.y * k) end
function Vector.__div(a, k) return Vector.new(a.x / k, a.y / k) end
function Vector:length() return math.sqrt(self.x * self.x + self.y * self.y) end
function Vector:limit(most)
  local length = self:length()
  if length > most then return self * (most / length) end
  return self
end

local Boid = {}
Boid.__index = Boid
function Boid.new(hue)
  local self = setmetatable({}, Boid)
  self.position = Vector.new(math.random(), math.random())
  self.velocity = Vector.new(math.random() - 0.5, math.random() - 0.5)
  self.hue = hue
  return self
end

function Boid:steer(flock)
  local centre, heading, away, count = Vector.new(), Vector.new(), Vector.new(), 0
  for _, other in ipairs(flock) do
    local offset = self.position - other.position
    local gap = offset:length()
    if other ~= self and gap < 0.2 then
      centre, heading, count = centre + other.position, heading + other.velocity, count + 1
      if gap < 0.05 then away = away + offset / (gap + 0.01) end
    end
  end
  local force = (Vector.new(0.5, 0.5) - self.position) * 0.5
  if count == 0 then return force end
  return force + (centre / count - self.position) * 2 + (heading / count - self.velocity) + away
end

local flock = {}
for k = 1, 60 do flock[k] = Boid.new(k / 60) end

function frame(t, dt)
  pixels.fade(0.15)
  for _, boid in ipairs(flock) do
    boid.velocity = (boid.velocity + boid:steer(flock) * dt):limit(0.4)
    boid.position = boid.position + boid.velocity * dt
    local column, row = math.floor(boid.position.x * layout.columns), math.floor(boid.position.y * layout.rows)
    pixels.set(layout.index(column + 1, row + 1), hsv(boid.hue))
  end
end
