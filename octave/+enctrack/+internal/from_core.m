function value = from_core (value)
  ## A signal from the gateway, as doubles or as an enctrack.Exact.
  if (iscell (value))
    value = enctrack.Exact (value);
  endif
endfunction
