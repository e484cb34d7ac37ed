function add_legend (panel)
  ## Names each line that has a display name, to the right of the axes.  Octave's own legend follows every
  ## change of the axes, which is too slow for a slider, and under gnuplot it shifts them.
  curves = flipud (get (panel, "children"));
  curves = curves(! cellfun (@isempty, get (curves, {"displayname"})));
  box = get (panel, "position");
  set (panel, "position", box - [0, 0, 0.125, 0]);
  key = axes ("parent", ancestor (panel, "figure"), "position", [box(1) + box(3) - 0.12, box(2), 0.12, box(4)],
              "visible", "off", "xlim", [0, 1], "ylim", [0, 1], "tag", "key");
  for i = 1:numel (curves)
    height = 1 - (i - 0.5) / max (numel (curves), 7);
    looks = {"color", "linestyle", "linewidth", "marker", "markersize"};
    set (line (key, [0.02, 0.24], [height, height]), looks, get (curves(i), looks));
    text (0.3, height, get (curves(i), "displayname"), "parent", key, "interpreter", "none");
  endfor
endfunction
