function json = model_json (model, pairs)
  ## The JSON of a model that is a file, a struct, a design or a plant, with keys overridden.
  [~, pairs] = enctrack.internal.take_options (pairs, struct ());
  json = "{}";
  if (ischar (model))
    json = __enctrack__ ("load_model", tilde_expand (model));
  elseif (iscellstr (model) && isscalar (model))  # JSON from an earlier call
    json = model{1};
  elseif (isa (model, "enctrack.LoopDesign"))
    json = model.model;
  elseif (isa (model, "lti"))
    pairs = [{"plant", model}, pairs];
  elseif (isstruct (model) && isscalar (model))
    pairs = [as_pairs(model, ""), pairs];
  else
    error ("enctrack:input:badValue",
           "A model is a file name, a struct, a design or an ss or tf plant, but this is a %s.",
           class (model));
  endif

  plain = systems = {};
  for i = 1:2:numel (pairs)
    if (isa (pairs{i + 1}, "lti"))
      systems(end + (1:2)) = pairs(i:i + 1);
    elseif (isstruct (pairs{i + 1}) && isscalar (pairs{i + 1}))
      plain = [plain, as_pairs(pairs{i + 1}, [pairs{i} "."])];
    else
      plain(end + (1:2)) = pairs(i:i + 1);
    endif
  endfor
  json = amend (json, plain);
  for i = 1:2:numel (systems)
    json = amend (json, system_pairs (systems{i}, systems{i + 1}, jsondecode (json)));
  endfor
endfunction

function json = amend (json, pairs)
  pairs(2:2:end) = cellfun (@(value) enctrack.internal.typed (value), pairs(2:2:end),
                            "UniformOutput", false);
  json = __enctrack__ ("amend_model", json, pairs);
endfunction

function pairs = as_pairs (fields, prefix)
  pairs = [strcat(prefix, fieldnames (fields)), struct2cell(fields)]'(:)';
endfunction

function pairs = system_pairs (key, system, model)
  if (! any (strcmp (key, {"plant", "controller"})))
    error ("enctrack:input:badValue", "%s does not take a system; plant and controller do.", key);
  endif
  period = [];
  if (isfield (model, "Ts"))
    period = double (enctrack.Exact (model.Ts));
  endif
  system = ss (system);
  own_period = get (system, "tsam");
  if (isct (system) && ! isempty (get (system, "a")))
    if (isempty (period))
      error ("enctrack:model:missingKey", "The %s is continuous, so the model needs Ts.", key);
    endif
    system = c2d (system, period, "zoh");
  elseif (own_period > 0 && isempty (period))
    period = own_period;
  elseif (own_period > 0 && abs (own_period - period) > 1e-9 * period)
    error ("enctrack:input:badValue", "The %s has a sample time of %g, but Ts is %g.",
           key, own_period, period);
  endif
  [A, B, C, D] = ssdata (system);
  if (strcmp (key, "controller"))
    pairs = as_pairs (struct ("A", A, "B", B, "C", C, "D", D), "controller.");
  elseif (any (D(:)))
    error ("enctrack:input:badValue", "The plant has direct feedthrough, but its D must be zero.");
  else
    ## Beside a model that has its own A, this is the plant to simulate.
    pairs = as_pairs (struct ("A", A, "B", B, "C", C), merge (isfield (model, "A"), "plant.", ""));
  endif
  if (! isfield (model, "Ts"))
    pairs(end + (1:2)) = {"Ts", period};
  endif
endfunction
