function result = sweep (model, varargin)
  ## RESULT = enctrack.sweep (MODEL, "gamma", LIST, "s", LIST, "steps", N, KEY, VALUE, ...)
  ## RESULT = enctrack.sweep (MODEL, GAMMAS, SCALES, N, KEY, VALUE, ...)
  ##
  ## Design and run the loop at every pair of gamma and s, on all cores, and return
  ## an enctrack.SweepResult.  "l0" and "modulus_bits" take lists too.  MODEL and the
  ## other keys are as in enctrack.design, and N is 1000 by default.
  ##
  ## A LIST is a vector, or text such as "1/4, 0.5:0.1:0.9" or "2^(-24:4:-8)".
  ##
  ## The points run unencrypted, since every cipher gives the same trace.  A point
  ## that fails has its reason in the result.  Ctrl-C stops the sweep.
  ##
  ## Example:
  ##   result = enctrack.sweep (enctrack.example ("quadruple_tank"),
  ##                            "gamma", 0.5:0.2:0.9, "s", 2 .^ (-24:8:-8), "steps", 300);
  ##   result.final_error
  ##
  ## See also: enctrack.explore.

  if (nargin < 1)
    error ("enctrack:input:badValue", "enctrack.sweep needs a model: a file name or a struct.");
  endif
  [options, overrides] = enctrack.internal.take_options (
    name_arguments (varargin), struct ("gamma", {{}}, "s", {{}}, "l0", {{}}, "modulus_bits", {{}},
                                       "steps", 1000));
  steps = enctrack.internal.check_steps (options.steps);
  options = rmfield (options, "steps");
  lists = struct ();
  for [value, key] = options
    if (isnumeric (value) && isempty (value))
      overrides(end + (1:2)) = {key, []};
    elseif (! (iscell (value) && isempty (value)))
      lists.(key) = exact_list (key, value);
    endif
    options.(key) = [];
    if (isfield (lists, key))
      options.(key) = enctrack.internal.to_core (lists.(key));
    endif
  endfor

  json = enctrack.internal.model_json (model, overrides);
  job = enctrack.internal.Handle (__enctrack__ ("sweep", json, steps, struct2cell (options){:}));
  enctrack.internal.await (@() advance (job));
  [table, status, reason] = __enctrack__ ("read_sweep", job.id);
  result = enctrack.SweepResult (json, lists, table, status, reason);
endfunction

function pairs = name_arguments (pairs)
  if (numel (pairs) >= 3 && ! (ischar (pairs{1}) && isvarname (strtok (pairs{1}, "."))))
    pairs = [{"gamma", pairs{1}, "s", pairs{2}, "steps"}, pairs(3:end)];
  endif
endfunction

function list = exact_list (key, value)
  if (isa (value, "double") && isreal (value))
    ## 0.1:0.1:0.5 holds 0.30000000000000004, which nobody meant.
    short = reshape (sscanf (sprintf ("%.6g ", value), "%f"), size (value));
    value = merge (abs (short - full (value)) <= 4 * eps (short), short, full (value));
  endif
  try
    if (ischar (value))
      list = enctrack.Exact (__enctrack__ ("list", value));
    else
      list = enctrack.Exact (__enctrack__ ("pack", enctrack.internal.typed (value)));
    endif
  catch failure
    error (failure.identifier, "%s: %s", key, strrep (failure.message, "__enctrack__: ", ""));
  end_try_catch
endfunction

function [ended, text, watched] = advance (job)
  [done, total, watched] = __enctrack__ ("advance_sweep", job.id);
  ended = done == total;
  text = sprintf ("%d of %d points", done, total);
endfunction

%!test
%! result = enctrack.sweep (enctrack.example ("deadbeat"), [0.3, 1/4, 1/8], "1/4,1/2", 30);
%! assert (strcmp (result.status, "ok"), logical ([0, 0; 1, 0; 0, 0]));
%! assert (result.status(:, 1), {"design:notInteger"; "ok"; "loop:overflow"});
%! assert ([result.peak_m(2), result.minimum_modulus_bits(2), result.gamma(3, 2)], [2605, 14, 1/8]);
%! assert (result.design (2, 1).cipher, "joye-libert");

%!test
%! result = enctrack.sweep (enctrack.example ("deadbeat"), "gamma", 1/8, "modulus_bits", []);
%! assert ({result.status{1}, result.modulus_bits}, {"ok", 41});

%!error <gamma: .*NaN> enctrack.sweep (enctrack.example ("deadbeat"), "gamma", [1, NaN])
%!error id=enctrack:input:badSize enctrack.sweep (enctrack.example ("deadbeat"), "s", eye (2))

%!demo
%! ## How gamma and s shape the quadruple tank's loop.
%! plot (enctrack.sweep (enctrack.example ("quadruple_tank"), 0.5:0.04:0.98, 2 .^ (-32:2:-4), 500));
