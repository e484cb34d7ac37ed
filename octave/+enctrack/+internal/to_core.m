function value = to_core (value)
  ## A signal or a number in the form that the gateway reads.
  if (isobject (value))
    if (! isa (value, "enctrack.Exact"))
      error ("enctrack:input:badValue", "Expected numbers, but this is a %s.", class (value));
    endif
    value = packed (value);
  endif
endfunction
