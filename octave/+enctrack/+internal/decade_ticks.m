function decade_ticks (panel)
  ## Fits a logarithmic y axis to its lines, with about five ticks in place of one a decade.
  curves = get (panel, "children");
  curves = curves(strcmp (get (curves, "type"), "line"));
  exponents = cellfun (@(y) log10 (y(:)'), get (curves, {"ydata"}), "UniformOutput", false);
  finite = [exponents{:}](isfinite ([exponents{:}]));
  if (isempty (finite))
    finite = 0;
  endif
  stride = ceil ((max (finite) - min (finite) + 1) / 5);
  decades = stride * (floor (min (finite) / stride):floor (max (finite) / stride) + 1);
  decades = unique (max (min (decades, 307), -307));
  ticks = 10 .^ decades;
  if (strcmp (graphics_toolkit (ancestor (panel, "figure")), "gnuplot"))
    ## That toolkit drops ticks below 1e-15, so it is given the exponents to draw.
    set (panel, "yscale", "linear");
    arrayfun (@(i) set (curves(i), "ydata", exponents{i}), 1:numel (curves));
    ticks = decades;
  endif
  if (numel (ticks) > 1)
    set (panel, "ylim", ticks([1, end]), "ytick", ticks, "yminorgrid", "off", "yminortick", "off",
         "yticklabel", strsplit (sprintf ("1e%d ", decades))(1:end - 1));
  endif
endfunction
