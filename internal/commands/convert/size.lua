-- Tells how a show sees the layout, so that a clip is made to match.
print(layout.columns, layout.rows, layout.aspect, layout.is_grid)
function frame() end
