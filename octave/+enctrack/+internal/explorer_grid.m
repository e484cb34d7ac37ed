function grid = explorer_grid (d, recursive)
  ## What the sliders may take for a design or for [], as ascending values with their exact texts.
  ## A recursive form gets short fractions, of which few are admissible, and the design's own.
  exponents = -48:0;
  if (! isempty (d) && ! isempty (d.gain_error))
    exponents = round (log2 (d.s)) + (-8:40);  # the user's taps may have any size
  endif
  texts = {cellstr(num2str ((1:100)' / 100, "%.2f")), cellstr(num2str (exponents', "2^%d"))};
  if (recursive)
    texts = {strsplit("1/16 1/12 1/8 1/6 1/5 1/4 1/3 2/5 1/2 3/5 2/3 3/4 7/8")', ...
             strsplit("1/32 1/24 1/16 1/12 1/8 1/6 1/5 1/4 1/3 1/2 3/4 1")'};
  endif
  if (recursive && ! isempty (d) && ! isempty (d.admissible_pairs))
    pairs = cellstr (d.exact.admissible_pairs)(1:min (end, 4), :);
    texts = {[texts{1}; pairs(:, 1)], [texts{2}; pairs(:, 2)]};
  endif
  names = {"gamma", "s"};
  for axis = 1:2
    listed = strtrim (texts{axis});
    if (! isempty (d))
      listed(end + 1) = cellstr (d.exact.(names{axis}));
    endif
    values = double (enctrack.Exact (__enctrack__ ("list", strjoin (listed(:)', " "))));
    [grid.values{axis}, kept] = unique (values);
    grid.texts{axis} = listed(kept);
  endfor
endfunction
