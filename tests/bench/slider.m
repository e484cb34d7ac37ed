## From a slider's callback to new data on the axes: a design, its certificate, and a run.
window = enctrack.explore (enctrack.example ("quadruple_tank"));
for tag = {"gamma", "s"}
  slider = findobj (window, "tag", tag{1});
  start = get (slider, "value");
  for move = 1:15
    set (slider, "value", start - move);
    pause (0.1);
    clock = tic ();
    get (slider, "callback") (slider, []);
    times(move) = toc (clock);
  endfor
  printf ("a move of the %s slider, 600 steps of the tank: median %.0f ms, worst %.0f ms\n",
          tag{1}, 1e3 * median (times), 1e3 * max (times));
endfor
