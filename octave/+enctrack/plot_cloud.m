function varargout = plot_cloud (d, y, varargin)
  ## enctrack.plot_cloud (D, Y)
  ## enctrack.plot_cloud (D, Y, FILE)
  ##
  ## Plot a signal beside what the cloud sees of it.  The sensor of the design D
  ## encrypts Y, which has a row for each step, under fresh keys.  The second panel
  ## has one byte from the middle of each ciphertext, and the third a stretch of them.
  ## FILE ends in .png, .pdf, .svg or .eps.
  ##
  ## Example:
  ##   d = enctrack.design (struct ("controller", 2, "range", 10));
  ##   enctrack.plot_cloud (d, 5 * ((1:100)' > 30), [tempname() ".png"]);
  ##
  ## See also: enctrack.Sensor, enctrack.Run.
  if (nargin < 2 || nargin > 3 || ! isa (d, "enctrack.LoopDesign") || ! isnumeric (y) || isempty (y))
    error ("enctrack:input:badValue", "enctrack.plot_cloud takes a design, a signal, and maybe a file's name.");
  endif
  if (d.report.outputs == 1)
    y = y(:);
  endif
  keys = enctrack.keygen (d);
  sensor = enctrack.Sensor (d, keys.encryptor);
  for k = 1:rows (y)
    frame = sensor.step (y(k, :));
    bytes(:, k) = frame(floor (end / 2) + (1:min (48, floor (end / 2))));
  endfor
  handle = enctrack.internal.make_figure (1200, 380, @() draw (d.report, y, bytes), varargin{:});
  varargout = repmat ({handle}, 1, nargout);
endfunction

function draw (report, y, bytes)
  time = (0:rows (y) - 1) * [report.Ts, 1](1);
  panels = arrayfun (@(i) axes ("position", [0.055 + 0.33 * i, 0.15, 0.27, 0.74]), 0:2);
  plot (panels(1), time, y, "linewidth", 1.5);
  plot (panels(2), time, bytes(1, :), ".", "markersize", 8);
  imagesc (panels(3), time([1, end]), [1, rows(bytes)], double (bytes), [0, 255]);
  colormap (panels(3), gray (256));
  set (panels(2), "ylim", [0, 255]);
  margin = max (max (y(:)) - min (y(:)), eps) / 20;
  set (panels(1), "ylim", [min(y(:)) - margin, max(y(:)) + margin]);
  texts = {"at the plant", ["in the cloud, under " report.cipher], "the same, for more bytes"
           "y", "one byte of the ciphertext", "byte"};
  for i = 1:3
    title (panels(i), texts{1, i});
    ylabel (panels(i), texts{2, i});
    xlabel (panels(i), merge (isempty (report.Ts), "step", "time, s"));
  endfor
endfunction

%!error <must end in> enctrack.plot_cloud (enctrack.design (struct ("controller", 2, "range", 10)), 1, "a.jpg")
