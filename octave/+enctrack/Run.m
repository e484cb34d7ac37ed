classdef Run
  ## The result of enctrack.simulate.  Signals are doubles, with a row a step.
  ##
  ##   k, l          the step from 0, and the zoom
  ##   y, r, error   the output, the reference, and y - r taken before rounding
  ##   u             the input that the actuator applied
  ##   m             the true integer m
  ##   residual      what the restoration rule must fit into q/2
  ##   fault         true where the actuator took its safe action
  ##   late          true where u is that of an earlier step
  ##   runs          the steps at which a run began: 0, and more with "resume"
  ##   plain_u       u of the plain loop, with nothing rounded; finite-memory only
  ##   plain_y       its y
  ##   gap           the largest |u - plain_u|, over the largest |plain_u|
  ##   status        "ok", or the identifier of the first failure
  ##   message       its cause, and failed_step its step
  ##   report        the design's report
  ##
  ## plot (RUN) draws it, and plot (RUN, FILE) saves it as .png, .pdf, .svg or
  ## .eps, with no display needed.
  ##
  ## Example:
  ##   run = enctrack.simulate (enctrack.example ("deadbeat"), 20);
  ##   plot (run, [tempname() ".png"]);

  properties (SetAccess = private)
    k, l, y, r, u, m, residual, error, fault, late, runs, plain_u, plain_y, gap
    status, message, failed_step, report
  endproperties

  methods
    function self = Run (report, table, outcome)
      self.report = report;
      self.k = (0:rows (table) - 1)';
      v = report.outputs;
      w = report.inputs;
      tracked = min ([v, report.tracked]);
      widths = [1, v, tracked, w, w, w, tracked, 1, 1];
      widths(10:11) = [w, v] * (columns (table) > sum (widths));
      parts = mat2cell (table, rows (table), widths);
      names = {"l", "y", "r", "u", "m", "residual", "error", "fault", "runs", "plain_u", "plain_y"};
      for i = 1:numel (names)
        self.(names{i}) = parts{i};
      endfor
      self.runs = unique (self.runs);
      health = parts{8};
      self.fault = health == 2 | health == 3;
      self.late = health == 4;
      self.gap = outcome.gap;
      self.status = outcome.status;
      self.message = outcome.message;
      self.failed_step = outcome.failed_step;
    endfunction

    function disp (self)
      printf ("  %d steps of the %s form, cipher %s, q = %s\n", numel (self.k),
              self.report.form, self.report.cipher, self.report.modulus);
      printf ("  final |y - r| = %.3g, peak |m| = %.6g\n",
              max (abs (self.error(end, :))), max (abs (self.m(:))));
      if (! isempty (self.report.gain_error))
        printf ("  gap to the plain loop = %.3g of its peak |u|\n", self.gap);
      endif
      if (any (self.late))
        printf ("  %d steps were late\n", nnz (self.late));
      endif
      if (isempty (self.message) && any (self.fault))
        printf ("  the safe action at %d steps; back in control at the end, in run %d\n",
                nnz (self.fault), numel (self.runs));
      else
        printf ("  %s\n", merge (isempty (self.message), "u_a = u at every step", self.message));
      endif
    endfunction

    function varargout = plot (self, varargin)
      panels = @() arrayfun (@(i) axes ("position", [0.1, 1 - 0.235 * i, 0.89, 0.195]), 1:4);
      handle = enctrack.internal.make_figure (960, 880, @() enctrack.internal.draw_run (panels (), self), varargin{:});
      varargout = repmat ({handle}, 1, nargout);
    endfunction
  endmethods
endclassdef
