# Draws the logs of rig.sh, which are in the present folder. Its argument is the figure's name.
set terminal pngcairo size 900,720 font "FreeSans,11"
set output ARG1
set datafile separator ","
stats "plant.csv" using "time" nooutput
start = STATS_min
set xrange [0:STATS_max - start]
set lmargin 12
set grid
level(word) = word eq "ok" ? 0 : word eq "saturated" ? 1 : word eq "late" ? 2 : word eq "fault" ? 3 : 4
events = '"events.csv" using ($1 - start):(top) with impulses dashtype 2 linecolor "gray40" notitle'

set multiplot layout 3,1 title "A PI through a cloud, on a real clock"
top = 2.8
set yrange [0:top]
set ylabel "level"
set key bottom right
plot "plant.csv" using (column("time") - start):"y1" with lines linewidth 2 linecolor "#1f5fbf" title "y", \
  "reference.csv" using (column("time") - start):"r1" with steps dashtype 2 linecolor "black" title "r", @events, \
  "events.csv" using ($1 - start):(top - 0.15 - 0.25 * (int($0) % 2)):2 with labels left offset 0.3,0 notitle
top = 3.5
set yrange [0:top]
set ylabel "u"
plot "plant.csv" using (column("time") - start):"u1" with steps linewidth 2 linecolor "#c05a00" notitle, @events
top = 4.5
set yrange [-0.5:top]
set ytics ("ok" 0, "saturated" 1, "late" 2, "fault" 3, "stopped" 4)
unset ylabel
set xlabel "time, s"
plot "actuator.csv" using (column("time") - start):(level(strcol("status"))) with steps linewidth 2 linecolor "#207040" notitle, @events
