function raise_fault (status, identifier, cause)
  ## For a caller who did not ask for the status: a fault is a warning, and a stop is an error.
  feval (merge (strcmp (status, "stopped"), "error", "warning"), ["enctrack:" identifier], "%s", cause);
endfunction
