function d = design (model, varargin)
  ## D = enctrack.design (MODEL, KEY, VALUE, ...)
  ##
  ## Design an encrypted tracking loop, and return an enctrack.LoopDesign.
  ##
  ## MODEL is a model file, a struct with the same keys, an earlier design, or
  ## an ss or tf plant.  Each KEY overrides the model, and the value [] removes
  ## it.  A number is a double, an enctrack.Exact, or text such as "1/3".
  ##
  ## The model needs A, B, C and S, or else "controller" and "range".  Gains, gamma,
  ## s and q are chosen when absent.  "plant" and "controller" take ss or tf objects,
  ## and "controller" also a gain.  A continuous one is sampled at "Ts": a controller
  ## with "range" by Tustin's rule, and anything else with a zero-order hold.
  ## Ctrl-C stops a long design.
  ##
  ## Example:
  ##   d = enctrack.design (struct ("A", 0.5, "B", 1, "C", 1, "S", 1.5), "cipher", "none")
  ##
  ## See also: enctrack.keygen, enctrack.simulate, enctrack.sweep, enctrack.example.
  if (nargin < 1)
    error ("enctrack:input:badValue", "enctrack.design needs a model: a file name or a struct.");
  endif
  d = enctrack.LoopDesign (enctrack.internal.model_json (model, varargin));
  warning ("off", "backtrace", "local");
  for message = d.warnings
    warning ("enctrack:design:warning", "%s", message{1});
  endfor
endfunction

%!test
%! d = enctrack.design (struct ("A", 0.5, "B", 1, "C", 1, "S", 1.5), "cipher", "none");
%! assert ([d.K, d.L, d.Gamma, d.V, d.gamma], [-0.5, 0.5, 1, 1, 0.25]);
%! assert (d.certified);
%!error id=enctrack:design:notInteger enctrack.design (enctrack.example ("deadbeat"), "gamma", 0.3)
%!error id=enctrack:model:unknownKey enctrack.design (enctrack.example ("deadbeat"), "gama", 0.25)
