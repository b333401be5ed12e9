-- The pixels buffer, cues and random numbers.
params = { speed = 1 }
local pace, hue = timeline(), 0

cue(function(pause)
  while true do
    hue = math.random()
    pixels.set(math.random(pixels.count), hex("white"))
    wait(pause)
  end
end, 0.1)

pixels.fill(0, 0, 0.2)

function frame(t, dt)
  pixels.fade(3 * dt)
  pixels.add(1 + pace(t, params.speed) * 20 % pixels.count, hsv(hue))
  pixels.blur(0.3)
  pixels.set(layout.index(1, 1), pixels.get(pixels.count))
end
