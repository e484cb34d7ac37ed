function varargout = explore (model, varargin)
  ## enctrack.explore (MODEL)
  ## WINDOW = enctrack.explore (MODEL, "steps", N, KEY, VALUE, ...)
  ##
  ## Open a window with sliders for gamma, s and q, and a map of the (gamma, s) plane
  ## to click on.  Each move designs the loop anew and runs it for N steps,
  ## unencrypted.  One button reruns it under the chosen cipher, and another saves
  ## the design.  In the recursive forms, the map shows what rules each pair out.
  ##
  ## MODEL and the keys are as in enctrack.design.  It needs Octave's qt toolkit, so
  ## start octave and not octave-cli.
  ##
  ## Example:
  ##   if (have_window_system ())
  ##     enctrack.explore (enctrack.example ("quadruple_tank"));
  ##   endif
  ##
  ## See also: enctrack.sweep.

  if (nargin < 1)
    error ("enctrack:input:badValue", "enctrack.explore needs a model: a file name or a struct.");
  endif
  [options, overrides] = enctrack.internal.take_options (varargin, struct ("steps", []));
  if (! isempty (options.steps))
    options.steps = enctrack.internal.check_steps (options.steps);
  endif
  json = enctrack.internal.model_json (model, overrides);
  if (! any (strcmp (available_graphics_toolkits (), "qt")) || ! have_window_system ())
    error ("enctrack:system:noDisplay",
           ["enctrack.explore needs a display and the qt toolkit, so start octave and not ", ...
            "octave-cli. Without a display, use enctrack.sweep and plot to a file."]);
  endif
  explorer = enctrack.internal.Explorer (json, options.steps);
  varargout = repmat ({explorer.ui.window}, 1, nargout);
endfunction

%!error id=enctrack:model:unknownKey enctrack.explore (enctrack.example ("paper"), "gama", 1)

%!demo
%! ## Drag a slider, or click on the map.
%! enctrack.explore (enctrack.example ("quadruple_tank"));
