function pairs = system_pairs (key, system, model, had_plant)
  ## The keys and values that give MODEL the ss or tf object SYSTEM as its plant or its controller.
  if (! any (strcmp (key, {"plant", "controller"})))
    error ("enctrack:input:badValue", "%s does not take a system; plant and controller do.", key);
  endif
  is_plant = strcmp (key, "plant");
  if (is_plant)
    core_samples = isfield (model, "continuous") && model.continuous;
  else
    core_samples = isfield (model, "range") || isfield (model, "method");
  endif
  cleared = enctrack.internal.cleared_keys (key);
  [num, den] = long_fraction (system);
  if (! isempty (den))
    pairs = [cleared, {[key ".num"], num, [key ".den"], den, [key ".continuous"], false, ...
                       "Ts", period_of(key, system, false, model)}];
    pairs = pairs(1:end - 2 * isfield (model, "Ts"));
    return;
  endif
  [A, B, C, D] = matrices_of (key, system, core_samples);
  continuous = isct (system) && ! isempty (A);
  period = period_of (key, system, continuous, model);
  if (continuous && ! core_samples)
    [A, B, C, D] = ssdata (c2d (ss (A, B, C, D), period, "zoh"));
  elseif (is_plant && core_samples && ! continuous)
    error ("enctrack:input:badValue", "The model says continuous, but the plant is discrete.");
  endif

  if (is_plant)
    ## Beside a model that has its own plant, this is the one to simulate.
    simulated = isfield (model, "A") || had_plant;
    pairs = {"A", A, "B", B, "C", C, "D", merge(any (D(:)) || isfield (model, "D"), D, [])};
    if (simulated)
      pairs = [pairs, {"continuous", []}];
      pairs(1:2:end) = strcat ("plant.", pairs(1:2:end));
    endif
  else
    pairs = {"A", A, "B", B, "C", C, "D", D, "continuous", merge(continuous && core_samples, true, [])};
    pairs(1:2:end) = strcat ("controller.", pairs(1:2:end));
  endif
  pairs = [cleared, pairs];
  if (! isfield (model, "Ts"))
    pairs(end + (1:2)) = {"Ts", period};
  endif
endfunction

function [num, den] = long_fraction (system)
  ## Empty unless the system is a discrete fraction with more states than matrices may have.
  most_states = 128;
  num = den = [];
  if (isa (system, "tf") && issiso (system) && isdt (system))
    [above, below] = tfdata (system, "vector");
    if (numel (polyreduce (below)) > most_states + 1)
      [num, den] = deal (above, below);
    endif
  endif
endfunction

function period = period_of (key, system, continuous, model)
  period = [];
  if (isfield (model, "Ts"))
    period = double (enctrack.Exact (model.Ts));
  endif
  own_period = get (system, "tsam");
  if (continuous && isempty (period))
    error ("enctrack:model:missingKey", "The %s is continuous, so the model needs Ts.", key);
  elseif (own_period > 0 && isempty (period))
    period = own_period;
  elseif (own_period > 0 && abs (own_period - period) > 1e-9 * period)
    error ("enctrack:input:badValue", "The %s has a sample time of %g, but Ts is %g.",
           key, own_period, period);
  endif
endfunction

function [A, B, C, D] = matrices_of (key, system, exactly)
  if (isa (system, "tf"))
    [numerators, denominators] = tfdata (system);
    degree = @(p) numel (polyreduce (p));
    if (any (cellfun (degree, numerators)(:) > cellfun (degree, denominators)(:)))
      refuse_derivative (key);
    elseif (exactly)
      [A, B, C, D] = companion_form (numerators, denominators);
      return;
    endif
  endif
  try
    [A, B, C, D] = ssdata (ss (system));
  catch failure
    if (isa (system, "ss"))  # a descriptor system with no ordinary form
      refuse_derivative (key);
    endif
    rethrow (failure);
  end_try_catch
endfunction

function refuse_derivative (key)
  error ("enctrack:design:unsupported",
         ["The %s has more zeros than poles, as an unfiltered derivative does. Add a filter: ", ...
          "for a PID, pid (Kp, Ki, Kd, Tf) with Tf about Kd/Kp/10."], key);
endfunction

function [A, B, C, D] = companion_form (numerators, denominators)
  ## ss () would move an integrator off its pole by rounding, and may drop a weak mode.  The core
  ## removes what is redundant here exactly.
  D = zeros (size (numerators));
  A = [];
  B = zeros (0, columns (D));
  C = zeros (rows (D), 0);
  for entry = 1:numel (D)
    [output, input] = ind2sub (size (D), entry);
    below = polyreduce (denominators{entry});
    above = prepad (polyreduce (numerators{entry}), numel (below), 0, 2) / below(1);
    below /= below(1);
    D(entry) = above(1);
    order = numel (below) - 1;
    if (order > 0 && any (above))
      states = rows (A) + (1:order);
      A(states, states) = [-below(2:end); eye(order - 1, order)];
      B(states, input) = eye (order, 1);
      C(output, states) = above(2:end) - above(1) * below(2:end);
    endif
  endfor
endfunction
