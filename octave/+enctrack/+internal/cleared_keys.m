function pairs = cleared_keys (group)
  ## The keys and values that remove a model's "controller" or simulated "plant", however it was given.
  keys = {"A", "B", "C", "D", "num", "den"};
  if (strcmp (group, "controller"))
    keys = [keys, {"continuous", "Kp", "Ki", "Kd", "Tf", "weights"}];
  endif
  pairs = [strcat([group "."], keys); cell(size (keys))](:)';
endfunction
