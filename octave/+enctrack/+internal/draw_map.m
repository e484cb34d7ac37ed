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
  enctrack.internal.label_map (panel, result, caption, 6);
  colorbar (panel);
endfunction
