-- Code that is made while the show runs.
print(loadstring("return 1 + ...")(2))
print(loadstring("x = 5")(), x)
print(loadstring("return +") == nil, type(select(2, loadstring("return +"))))
print(pcall(loadstring("\nerror('late')", "=mine")))
print(pcall(loadstring("error('early')")))
print(pcall(loadstring("local a\nerror('second')")))
print(pcall(loadstring("error('file')", "@lib.lua")))
print(loadstring("")(), loadstring("return 1") == loadstring("return 1"))

local hidden = 1
print(loadstring("return hidden")(), hidden)
local counter = loadstring("local n = 0 return function() n = n + 1 return n end")
local first, second = counter(), counter()
print(first(), first(), second())

local pieces, n = { "return ", 4, "2" }, 0
print(load(function() n = n + 1 return pieces[n] end)())
print(load(function() return {} end) == nil)
print((load(function() error("no more") end)))

-- Replacing a built-in from loaded code reaches code that was loaded before.
local function floor(v) return math.floor(v) end
print(floor(1.5))
loadstring("math.floor = function() return 'mine' end")()
print(floor(1.5))
