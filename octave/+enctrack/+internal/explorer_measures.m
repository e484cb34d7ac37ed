function [measures, best] = explorer_measures (result, period)
  ## What the map can show of a sweep: a row {name, values, caption} for each.  BEST is the row in which
  ## both gamma and s show most.  Without arguments, it gives the names alone.
  measures = {"what works"; "final error"; "settling time"; "bits of q"; "gap to plain"};
  if (nargin == 0)
    return;
  endif
  bits = result.modulus_bits;
  bits(! strcmp (result.status, "ok")) = NaN;
  measures(2:5, 2:3) = {log10(result.final_error), "log10 of the final error"
                        result.settling_step * [period, 1](1), ["settling time, " merge(isempty (period), "steps", "s")]
                        bits, "bits of q"
                        log10(result.mean_gap), "log10 of the mean gap to the plain loop"};
  [~, best] = max ([eps; cellfun(@weaker_effect, measures(2:5, 2))]);
endfunction

function share = weaker_effect (values)
  ## How far the values move along the axis on which they move less, as a share of their whole span.
  values(! isfinite (values)) = NaN;
  span = @(dimension) max (values, [], dimension) - min (values, [], dimension);
  typical = @(spans) mean ([0; spans(isfinite (spans))(:)]);
  share = min (typical (span (1)), typical (span (2))) / max (max (values(:)) - min (values(:)), realmin);
endfunction
