fails("known only once frames are drawn", function() clock.hours() end)

at("2024-12-29T18:30:09.5+09:00") -- a Sunday
near({ 18.5 + 9.5 / 3600 }, clock.hours())
near({ 18, 30, 9.5 }, clock.time())
near({ 2024, 12, 29, 7 }, clock.date())
near({ 364 }, clock.yearday())
at("2024-12-30T00:00:00Z")
near({ 2024, 12, 30, 1 }, clock.date())

local pace, other = timeline(), timeline()
near({ 20, 22, 24, 23, 22, 22 }, pace(10, 2), pace(11, 2), pace(12, -1), pace(13, -1), pace(14, 0), pace(99, 0))
near({ 99 }, other(99, 1))
fails("must be finite", function() pace(1, nan) end)
