-- Constructors, length, traversal and the table library.
local function two() return "p", "q" end
print(#{ 5, x = two() }, #{ two(), two() }, #{ two(), (two()) }, #{ 1, nil, 3 }, #{ nil, nil }, #{ 1, 2, nil })
local t = { [1] = "keyed", "listed", [2] = "keyed", [3] = "third"; n = 1, }
print(t[1], t[2], t[3], #t)
t = { "listed", [1] = "keyed" }
print(t[1])
t = {
  1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10,
  1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 1, 2, 3, 4, 5, 6, 7, 8, 9, 50, a = "x", b = "y", two(),
}
print(#t, t[1], t[50], t[51], t[52], t.a)

t = { 3, 1, 2 }
t[#t] = nil
print(table.remove(t), #t, table.remove(t), table.remove(t))
t = { 3, 1, 2 }
t[#t] = nil
table.sort(t)
table.insert(t, 9) table.insert(t, 1, 0) table.insert(t, #t + 1, 10)
print(table.concat(t, ","), table.concat(t, "", 2, 3), table.remove(t, 2), table.remove(t, 9), table.getn(t))
table.sort(t, function(a, b) return a > b end)
print(unpack(t))
print(unpack({ 1, 2 }, 0, 3))
print((pcall(table.concat, { 1, {} })), (pcall(table.insert, {}, 1, 2, 3)), (pcall(table.sort, { 1, "a" })))

t = {}
t[0xff8800], t[5000000], t[2 ^ 40], t[0], t[-1], t[1.5], t[true] = 1, 2, 3, 4, 5, 6, 7
local sum = 0
for key, value in pairs(t) do sum = sum + value assert(t[key] == value and rawget(t, key) == value) end
print(sum, #t, table.maxn(t))
t = {}
for i = 1000, 1, -1 do t[i] = i end
print(#t, t[500])
t = {}
t[1], t[5] = 1, 5
print(#t)
for i = 1, 10000 do t[i] = i end
print(#table.concat(t), select("#", unpack(t, 1, 5000)))

t = { 1, 2, 3, a = 1, b = 2, [0] = 0, [10] = 10 }
local visited = 0
for key in pairs(t) do t[key], visited = nil, visited + 1 end
print(visited, next(t))
for i = 1, 500 do t["k" .. i] = i t["k" .. i - 3] = nil end
sum = 0
for key, value in next, t do t[key] = value + 1 sum = sum + value end
print(sum, (pcall(next, t, "absent")))

local queue, head = {}, 1
for tail = 1, 5000 do
  queue[tail] = tail
  if tail > 5 then sum, queue[head], head = sum + queue[head], nil, head + 1 end
end
print(sum, queue[head], queue[head - 1], queue[5000])
print((pcall(function() t[nil] = 1 end)), (pcall(function() t[0 / 0] = 1 end)), t[nil], t[0 / 0])
print(table.foreachi({ "a", "b" }, print), table.foreach({ k = "v" }, function(k, v) return k .. v end))
