function draw_run (panels, run)
  ## Draws a run on four axes: y and r, u and its limits, the error, and the residual against q/2.  Lines
  ## that are there already get the new data, which is many times faster than plotting again.
  report = run.report;
  time = run.k * [report.Ts, 1](1);
  if (isempty (get (panels(1), "children")))
    add_lines (panels, run);
  endif
  for signal = {"y", "r", "u"; 1, 1, 2}
    for i = 1:columns (run.(signal{1}))
      set_line (panels(signal{2}), sprintf ("%s%d", signal{1}, i), time, run.(signal{1})(:, i));
    endfor
  endfor
  limits = unique ([report.u_min, report.u_max]);
  set_line (panels(2), "limits", repmat ([time([1, end]); NaN], numel (limits), 1), kron (limits(:), [1; 1; NaN]));
  set_line (panels(1), "late", time(run.late), run.y(run.late, 1));
  set_line (panels(2), "safe", time(run.fault), run.u(run.fault, 1));
  starts = run.runs(2:end)(:) * [report.Ts, 1](1);
  span = [min([run.y(:); run.r(:)]); max([run.y(:); run.r(:)]); NaN];
  set_line (panels(1), "runs", kron (starts, [1; 1; 1]), repmat (span, numel (starts), 1));
  set_line (panels(3), "error", time, largest (run.error));
  if (has_gap (run))
    set_line (panels(3), "gap", time, largest (run.u - run.plain_u));
  endif
  set_line (panels(4), "residual", time, largest (run.residual));
  set_line (panels(4), "half_modulus", time([1, end]), 2 ^ (report.modulus_bits - 1) * [1; 1]);  # q = N is off the scale
  set (panels, "xlim", [0, max(time(end), [report.Ts, 1](1))]);
  enctrack.internal.decade_ticks (panels(3));
  enctrack.internal.decade_ticks (panels(4));
endfunction

function answer = has_gap (run)
  answer = ! isempty (run.report.gain_error) && ! isempty (run.plain_u);
endfunction

function sizes = largest (signal)
  ## A zero has no place on a logarithmic axis.
  sizes = max (abs (signal), [], 2);
  sizes(sizes == 0) = NaN;
endfunction

function set_line (panel, tag, x, y)
  y(! isfinite (y)) = NaN;
  curves = get (panel, "children");  # findobj would take longer than the run
  set (curves(strcmp (get (curves, "tag"), tag)), "xdata", x, "ydata", y);
endfunction

function add_signal (panel, name, count, varargin)
  most_named = 4;
  colors = lines (count);
  for i = 1:count
    shown = merge (count == 1, name, sprintf ("%s%d", name, i));
    line (panel, 0, 1, "tag", sprintf ("%s%d", name, i), "color", colors(i, :), "marker", "none",
          "displayname", merge (i <= most_named, shown, ""), varargin{:});
  endfor
endfunction

function add_line (panel, needed, tag, name, varargin)
  if (needed)
    line (panel, 0, 1, "tag", tag, "displayname", name, "marker", "none", varargin{:});
  endif
endfunction

function add_lines (panels, run)
  report = run.report;
  blue = lines (1);
  add_signal (panels(1), "y", columns (run.y), "linewidth", 1.5);
  add_signal (panels(1), "r", columns (run.r), "linestyle", "--");
  add_line (panels(1), numel (run.runs) > 1, "runs", "new run", "color", [0, 0.55, 0], "linestyle", ":", "linewidth", 1.5);
  add_line (panels(1), any (run.late), "late", "late", "color", "r", "linestyle", "none", "marker", "x", "markersize", 4);
  add_signal (panels(2), "u", columns (run.u), "linewidth", 1.5);
  add_line (panels(2), ! isempty ([report.u_min, report.u_max]), "limits", "limits", "color", "r", "linestyle", "--");
  add_line (panels(2), any (run.fault), "safe", "safe action", "color", "r", "linestyle", "none", "marker", "o", "markersize", 3);
  add_line (panels(3), true, "error", "|y - r|", "color", blue, "linewidth", 1.5);
  add_line (panels(3), has_gap (run), "gap", "|u - plain u|", "color", [0.85, 0.4, 0]);
  add_line (panels(4), true, "residual", "residual", "color", blue);
  add_line (panels(4), true, "half_modulus", "q/2", "color", "r", "linestyle", "--");
  set (panels, "box", "on", "xgrid", "on", "ygrid", "on");
  set (panels(3:4), "yscale", "log", "yminorgrid", "off", "yminortick", "off");
  enctrack.internal.plain_title (panels(1), char (report.name));
  names = {"output", "input", "error", "the cloud's integer"};
  for i = 1:4
    ylabel (panels(i), names{i});
    enctrack.internal.add_legend (panels(i));
  endfor
  xlabel (panels(4), merge (isempty (report.Ts), "step", "time, s"));
endfunction
