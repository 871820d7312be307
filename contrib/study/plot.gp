# Draws results.csv as plot.png. The variable "limit" is the most mass, in grams.
set datafile separator ","
set datafile columnheaders
set terminal pngcairo size 1400,620 font "DejaVu Sans,12" noenhanced
set output "plot.png"

is(verdict) = strcol(5) eq verdict
where(condition, value) = condition ? value : NaN
solved(value) = where(!is("failed"), value)
stats "results.csv" using (solved($3)):(solved($4)) name "found" nooutput
stats "results.csv" using 1:2 name "tried" nooutput

set multiplot layout 1,2
set grid linecolor "#d8d8d8" linetype 1
set key at screen 0.5,0.02 center bottom horizontal maxrows 1 samplen 1 width 2
set bmargin 6
set palette defined (0 "#313695", 1 "#4fa3c7", 2 "#f0b429", 3 "#b2182b")
set cbrange [0.99 * found_min_y : 1.01 * found_max_y]

set title "Peak stress in the fillet, MPa"
set xlabel "radius at mid-chord, mm"
set ylabel "radius at the edges, mm"
set xrange [0 : 1.15 * tried_max_x]
set yrange [0 : 1.15 * tried_max_y]
plot "results.csv" using 1:(where(is("allowed") || is("best"), $2)):4 pointtype 7 pointsize 2 palette title "within the limit", \
  "" using 1:(where(is("heavy"), $2)):4 pointtype 6 pointsize 2 linewidth 2 palette title "too heavy", \
  "" using 1:(where(is("failed"), $2)) pointtype 2 pointsize 2 linecolor "black" title "failed", \
  "" using 1:(where(is("best"), $2)) pointtype 4 pointsize 3.5 linewidth 2 linecolor "black" title "best", \
  "" using 1:(solved($2)):(sprintf("%.0f", $4)) with labels left offset 1.4,0 font ",9" notitle

set title "What the mass buys"
set xlabel "mass added to a sector, g"
set ylabel "peak stress, MPa"
set xrange [0 : 1.1 * (found_max_x > limit ? found_max_x : limit)]
set yrange [0.9 * found_min_y : 1.05 * found_max_y]
unset colorbox
unset key
set arrow from limit, graph 0 to limit, graph 1 nohead dashtype 2
set label "limit" at limit, graph 0.96 right offset -0.7,0
plot "results.csv" using 3:(where(is("allowed") || is("best"), $4)):4 pointtype 7 pointsize 1.5 palette, \
  "" using 3:(where(is("heavy"), $4)):4 pointtype 6 pointsize 1.5 linewidth 2 palette, \
  "" using 3:(where(is("best"), $4)) pointtype 4 pointsize 3 linewidth 2 linecolor "black"
unset multiplot
