function label_map (panel, result, caption, most_ticks)
  ## Puts gamma across a map of a sweep, and s up.
  set (panel, "ydir", "normal");
  label_cells (panel, "x", result.gamma(:, 1, 1), min (most_ticks, 7));
  label_cells (panel, "y", result.s(1, :, 1), most_ticks);
  xlabel (panel, "gamma", "interpreter", "none");
  ylabel (panel, "s");
  title (panel, caption);
endfunction

function label_cells (panel, axis, values, most_ticks)
  ticks = 1:ceil (numel (values) / most_ticks):numel (values);
  labels = arrayfun (@(x) enctrack.internal.short_number (x), values(ticks), "UniformOutput", false);
  set (panel, [axis "tick"], ticks, [axis "ticklabel"], regexprep (labels, '\^(.*)', '^{$1}'));
endfunction
