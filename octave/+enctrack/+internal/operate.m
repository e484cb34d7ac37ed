function operate (command, id, given)
  ## restart, manual or track, on an actuator or a whole controller.
  if (numel (given) > 1 || (isempty (given) && ! strcmp (command, "restart")))
    error ("enctrack:input:badValue", "%s takes one argument, u.", command);
  endif
  given = cellfun (@(u) enctrack.internal.to_core (u), given, "UniformOutput", false);
  __enctrack__ (command, id, given{:});
endfunction
