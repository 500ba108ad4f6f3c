-- The loop of loop.l0, with a table of one slot for each box.
local i = { 0 }
local total = { 0 }
while i[1] < 10000000 do
  total[1] = total[1] + i[1]
  i[1] = i[1] + 1
end
print(total[1])
