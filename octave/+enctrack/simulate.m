function result = simulate (d, steps, varargin)
  ## RUN = enctrack.simulate (D, STEPS)
  ## RUN = enctrack.simulate (D, STEPS, KEY, VALUE, ...)
  ##
  ## Run the encrypted loop around the model's plant with fresh keys, and return
  ## an enctrack.Run.  D is a design, or any model that enctrack.design takes, and
  ## each KEY overrides it.
  ##
  ## Every u is checked against the controller on plain integers.  A wrong one
  ## ends the run with a warning, unless the option "keep_going" is true.
  ##
  ## Example:
  ##   run = enctrack.simulate (enctrack.example ("quadruple_tank"), 300, "cipher", "none");
  ##   max (abs (run.y(end, :) - run.r(end, :)))
  if (nargin < 2)
    error ("enctrack:input:badValue", "enctrack.simulate takes a design and a number of steps.");
  endif
  steps = enctrack.internal.check_steps (steps);
  [options, overrides] = enctrack.internal.take_options (varargin, struct ("keep_going", false));
  if (! isa (d, "enctrack.LoopDesign") || ! isempty (overrides))
    d = enctrack.design (d, overrides{:});
  endif
  [result, remark] = enctrack.internal.run_loop (d, steps, options.keep_going);
  warning ("off", "backtrace", "local");
  if (! isempty (result.message))
    warning (["enctrack:" result.status], "%s", result.message);
  elseif (! isempty (remark))
    warning ("enctrack:loop:gap", "%s", remark);
  endif
endfunction

%!test
%! run = enctrack.simulate (enctrack.example ("deadbeat"), 4);
%! assert (run.m, [0, 0; 180, 0; -1020, 20; 1940, -140]);
%! assert (run.status, "ok");
%!warning id=enctrack:loop:overflow
%! warning ("off", "enctrack:design:warning", "local");
%! run = enctrack.simulate (enctrack.example ("paper"), 50, "restore", "centred");
%! assert ([run.failed_step, rows(run.u)], [4, 5]);

%!demo
%! ## Track a sine on the quadruple tank through real ciphertexts.
%! run = enctrack.simulate (enctrack.example ("quadruple_tank"), 300, "cipher", "joye-libert")
%! plot (run);
