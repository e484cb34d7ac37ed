function picture = draw_map (panel, result, values, caption)
  ## A heat map of a sweep, a cell a point, with gamma across and s up. Grey has no value.
  values = values(:, :, 1)';
  finite = values(isfinite (values));
  [low, high] = deal (0, 1);
  if (! isempty (finite))
    [low, high] = deal (min (finite), max (finite));
    high += (high == low);
  endif
  grey = low - (high - low) / 60;
  values(values == -Inf) = low;
  values(values == Inf) = high;
  values(isnan (values)) = grey;
  picture = imagesc (panel, values, [grey, high]);
  colormap (panel, [0.85, 0.85, 0.85; viridis(63)]);
  set (panel, "ydir", "normal");
  label_cells (panel, "x", result.gamma(:, 1, 1));
  label_cells (panel, "y", result.s(1, :, 1));
  xlabel (panel, "gamma", "interpreter", "none");
  ylabel (panel, "s");
  title (panel, caption);
  colorbar (panel);
endfunction

function label_cells (panel, axis, values)
  ticks = 1:ceil (numel (values) / 6):numel (values);
  labels = arrayfun (@(x) enctrack.internal.short_number (x), values(ticks), "UniformOutput", false);
  set (panel, [axis "tick"], ticks, [axis "ticklabel"], regexprep (labels, '\^(.*)', '^{$1}'));
endfunction
