function draw_run (panels, run)
  ## Draws a run on three axes: y and r, the error, and the residual against q/2. Lines that are
  ## there already get the new data, which is many times faster than plotting again.  For the
  ## user's own controller, the second also shows the gap to the plain loop.
  report = run.report;
  half_modulus = 2 ^ (report.modulus_bits - 1);
  residual = max (abs (run.residual), [], 2);
  errors = max (abs (run.error), [], 2);
  residual(residual == 0) = NaN;
  errors(errors == 0) = NaN;
  if (isinf (half_modulus))
    half_modulus = NaN;  # q = N is off the scale
  endif
  if (isempty (get (panels(1), "children")))
    add_lines (panels, report, any (run.late), numel (run.runs) > 1);
  endif
  for i = 1:report.outputs
    set_line (panels(1), sprintf ("y%d", i), run.k, run.y(:, i));
    set_line (panels(1), sprintf ("r%d", i), run.k, run.r(:, i));
  endfor
  set_line (panels(2), "error", run.k, errors);
  gap = NaN (size (errors));
  if (! isempty (report.gain_error) && ! isempty (run.plain_u))
    gap = max (abs (run.u - run.plain_u), [], 2);
    gap(gap == 0) = NaN;
  endif
  set_line (panels(2), "gap", run.k, gap);
  set_line (panels(1), "late", [run.k(run.late); NaN], [run.y(run.late, 1); NaN]);
  starts = run.runs(2:end)(:)';
  span = [min([run.y(:); run.r(:)]); max([run.y(:); run.r(:)]); NaN];
  set_line (panels(1), "runs", [kron(starts, [1, 1, 1]), NaN], [repmat(span', 1, numel (starts)), NaN]);
  set_line (panels(3), "residual", run.k, residual);
  set_line (panels(3), "half_modulus", run.k([1, end]), [half_modulus, half_modulus]);
  set (panels, "xlim", [0, max(run.k(end), 1)]);
  enctrack.internal.decade_ticks (panels(2));
  enctrack.internal.decade_ticks (panels(3));
endfunction

function set_line (panel, tag, x, y)
  y(! isfinite (y)) = NaN;
  curves = get (panel, "children");  # findobj would take longer than the run
  set (curves(strcmp (get (curves, "tag"), tag)), "xdata", x, "ydata", y);
endfunction

function add_lines (panels, report, has_late, has_runs)
  colors = lines (report.outputs);
  for i = 1:report.outputs
    line (panels(1), 0, 1, "tag", sprintf ("y%d", i), "color", colors(i, :), "linewidth", 1.5);
    line (panels(1), 0, 1, "tag", sprintf ("r%d", i), "color", "k", "linestyle", "--");
  endfor
  line (panels(2), 0, 1, "tag", "error", "color", colors(1, :), "linewidth", 1.5);
  line (panels(2), 0, 1, "tag", "gap", "color", [0.85, 0.4, 0]);
  line (panels(3), 0, 1, "tag", "residual", "color", colors(1, :));
  line (panels(3), 0, 1, "tag", "half_modulus", "color", "r", "linestyle", "--");
  line (panels(1), 0, 1, "tag", "runs", "color", [0, 0.55, 0], "linestyle", ":", "linewidth", 1.5);
  set (findobj (panels, "type", "line"), "marker", "none");
  line (panels(1), 0, 1, "tag", "late", "color", "r", "linestyle", "none", "marker", "x", "markersize", 4);
  set (panels, "box", "on", "xgrid", "on", "ygrid", "on");
  set (panels(2:3), "yscale", "log", "yminorgrid", "off", "yminortick", "off");
  enctrack.internal.plain_title (panels(1), char (report.name));
  ylabel (panels(1), ["y, and r dashed", merge(has_late, "; x is late", ""), merge(has_runs, "; new run green", "")]);
  ylabel (panels(2), merge (isempty (report.gain_error), "max |y - r|", "|y - r|; |u - plain u| orange"));
  ylabel (panels(3), "residual |m|, and q/2 dashed");
  xlabel (panels(3), "step k");
endfunction
