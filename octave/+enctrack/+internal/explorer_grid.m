function grid = explorer_grid (d)
  ## What the sliders may take for a design or for [], as ascending values with their exact texts.
  ## `pairs` has the admissible [gamma s] as rows of positions, and is empty if any pair will do.
  exponents = -48:0;
  if (! isempty (d) && ! isempty (d.gain_error))
    exponents = round (log2 (d.s)) + (-8:40);  # the user's taps may have any size
  endif
  texts = {cellstr(num2str ((1:100)' / 100, "%.2f")), cellstr(num2str (exponents', "2^%d"))};
  pairs = cell (0, 2);
  if (! isempty (d) && ! isempty (d.admissible_pairs))
    pairs = cellstr (d.exact.admissible_pairs);
    texts = {pairs(:, 1), pairs(:, 2)};
  endif
  grid.pairs = zeros (0, 2);
  names = {"gamma", "s"};
  for axis = 1:2
    listed = strtrim (texts{axis});
    if (! isempty (d))
      listed(end + 1) = cellstr (d.exact.(names{axis}));
    endif
    values = double (enctrack.Exact (__enctrack__ ("list", strjoin (listed(:)', " "))));
    [grid.values{axis}, kept, positions] = unique (values);
    grid.texts{axis} = listed(kept);
    if (! isempty (pairs))
      grid.pairs(1:numel (positions), axis) = positions;
    endif
  endfor
endfunction
