-- Values in and out of coroutines, their status, and errors.
local co
co = coroutine.create(function(...)
  print("start", coroutine.status(co), coroutine.running() == co, ...)
  local a, b, c = coroutine.yield()
  print(a, b, c)
  local d = coroutine.yield(1, nil)
  print(d, select("#", coroutine.yield()))
  return coroutine.yield("tail")
end)
print(coroutine.status(co), coroutine.resume(co, 1, nil))
print(coroutine.resume(co, "only"))
print(coroutine.resume(co, "one", "too many"))
print(coroutine.resume(co))
print(coroutine.resume(co, "x", "y"))
print(coroutine.status(co), coroutine.resume(co))
print(coroutine.resume(coroutine.create(function() end)))
print(coroutine.running(), type(co))

local function walk(tree)
  if tree then walk(tree.left) coroutine.yield(tree.value) walk(tree.right) end
end
for value in coroutine.wrap(function() walk { value = 2, left = { value = 1 }, right = { value = 3 } } end) do print(value) end

local outer
outer = coroutine.create(function()
  print(coroutine.resume(coroutine.create(function()
    print(coroutine.status(outer), coroutine.resume(outer))
    print(coroutine.resume(coroutine.running()))
    coroutine.yield("inner")
  end)))
  print(pcall(function() return coroutine.running() == outer end))
  print((pcall(coroutine.yield)))
  setmetatable({}, { __call = function() coroutine.yield("from __call") end })()
  error({ "object" })
end)
print(coroutine.resume(outer))
print(select(2, coroutine.resume(outer))[1], coroutine.status(outer))

local failing = coroutine.wrap(function() error("inside") end)
print(pcall(failing))
print(pcall(failing))
print(pcall(function() coroutine.wrap(function() error("twice placed") end)() end))
print((coroutine.resume(coroutine.create(function() table.sort({ 1, 2 }, function() coroutine.yield() end) end))))
print((pcall(coroutine.yield)), (pcall(coroutine.resume, {})))

local shared = 0
local ticker = coroutine.wrap(function()
  local own = 0
  while true do own, shared = own + 1, shared + 1 coroutine.yield(function() return own end) end
end)
local read = ticker()
ticker() ticker()
print(read(), shared)
