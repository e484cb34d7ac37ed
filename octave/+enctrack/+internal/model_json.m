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
    elseif (strcmp (pairs{i}, "controller"))
      plain = [plain, enctrack.internal.cleared_keys("controller"), {"controller.D"}, pairs(i + 1)];
    else
      plain(end + (1:2)) = pairs(i:i + 1);
    endif
  endfor
  had_plant = ! isempty (systems) && isfield (jsondecode (json), "plant");
  json = amend (json, plain);
  for i = 1:2:numel (systems)
    json = amend (json, enctrack.internal.system_pairs (systems{i:i + 1}, jsondecode (json), had_plant));
  endfor
endfunction

function json = amend (json, pairs)
  for i = 2 * find (ismember (pairs(1:2:end), {"feedback_poles", "observer_poles"}))(:)'
    if (iscomplex (pairs{i}))
      pairs{i} = [real(pairs{i}(:)), imag(pairs{i}(:))];
    endif
  endfor
  pairs(2:2:end) = cellfun (@(value) enctrack.internal.typed (value), pairs(2:2:end),
                            "UniformOutput", false);
  json = __enctrack__ ("amend_model", json, pairs);
endfunction

function pairs = as_pairs (fields, prefix)
  pairs = [strcat(prefix, fieldnames (fields)), struct2cell(fields)]'(:)';
endfunction
