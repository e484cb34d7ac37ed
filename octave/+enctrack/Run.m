classdef Run
  ## The result of enctrack.simulate.  Signals are doubles, with a row a step.
  ##
  ##   k, l          the step from 0, and the zoom
  ##   y, r, error   the output, the reference, and y - r taken before rounding
  ##   u             the input that the actuator applied
  ##   m             the true integer m
  ##   residual      what the restoration rule must fit into q/2
  ##   fault         true where the actuator took its safe action
  ##   status        "ok", or the identifier of the first failure
  ##   message       its cause, and failed_step its step
  ##   report        the design's report
  ##
  ## plot (RUN) draws it, and plot (RUN, FILE) saves a PNG, with no display needed.
  ##
  ## Example:
  ##   run = enctrack.simulate (enctrack.example ("deadbeat"), 20);
  ##   plot (run, [tempname() ".png"]);

  properties (SetAccess = private)
    k, l, y, r, u, m, residual, error, fault
    status, message, failed_step, report
  endproperties

  methods
    function self = Run (report, table, outcome)
      self.report = report;
      self.k = (0:rows (table) - 1)';
      v = report.outputs;
      w = report.inputs;
      parts = mat2cell (table, rows (table), [1, v, v, w, w, w, v, 1]);
      names = {"l", "y", "r", "u", "m", "residual", "error"};
      for i = 1:numel (names)
        self.(names{i}) = parts{i};
      endfor
      self.fault = parts{end} >= 2;
      self.status = outcome.status;
      self.message = outcome.message;
      self.failed_step = outcome.failed_step;
    endfunction

    function disp (self)
      printf ("  %d steps of the %s form, cipher %s, q = %s\n", numel (self.k),
              self.report.form, self.report.cipher, self.report.modulus);
      printf ("  final |y - r| = %.3g, peak |m| = %.6g\n",
              max (abs (self.error(end, :))), max (abs (self.m(:))));
      printf ("  %s\n", merge (isempty (self.message), "u_a = u at every step", self.message));
    endfunction

    function varargout = plot (self, file)
      handle = enctrack.internal.new_figure (900, 800, nargin < 2);
      panels = arrayfun (@(i) subplot (3, 1, i), 1:3);
      enctrack.internal.draw_run (panels, self);
      if (nargin > 1)
        closer = onCleanup (@() close (handle));
        enctrack.internal.save_figure (handle, file);
      endif
      varargout = repmat ({handle}, 1, nargout);
    endfunction
  endmethods
endclassdef
