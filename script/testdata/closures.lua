-- Each pass of a loop has its own locals, however the pass ends, and errors leave closures alone.
local function show(list)
  local seen = {}
  for i, f in ipairs(list) do seen[i] = f() end
  print(table.concat(seen, " "))
end

local fs = {}
for i = 1, 3 do fs[i] = function() i = i + 10 return i end end
show(fs) show(fs)

fs = {}
for _, word in ipairs { "a", "b" } do fs[#fs + 1] = function() return word end end
local n = 0
while true do
  n = n + 1
  do
    local inner = n
    fs[#fs + 1] = function() return inner end
    if n == 2 then break end
  end
end
local reuse1, reuse2, reuse3 = "x", "y", "z"
repeat
  local last = n
  n = n + 1
  fs[#fs + 1] = function() return last end
until (function() return last >= 4 end)()
show(fs)

local count = 0
local function get() return count end
pcall(error, "x")
count = 5
print(get())
xpcall(function() local t = nil return t.x end, function() end)
count = 6
print(get())
local escaped
pcall(function()
  local mine = 1
  escaped = function() mine = mine + 1 return mine end
  pcall(error)
  mine = 10
  error("leave")
end)
print(escaped(), escaped())
coroutine.resume(coroutine.create(function() count = 7 error("x") end))
count = count + 1
print(get())

local function counter()
  local value = 0
  return function() value = value + 1 end, function() return function() return value end end
end
local bump, reader = counter()
bump() bump()
print(reader()())
