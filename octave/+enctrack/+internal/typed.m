function value = typed (value)
  ## A number of a model in the form that the gateway reads. Like a double, a single means the
  ## short decimal that it prints as.
  if (isa (value, "single") && isreal (value))
    short = reshape (sscanf (sprintf ("%.6g ", value), "%f"), size (value));
    value = merge (single (short) == value, short, double (value));
  endif
  value = enctrack.internal.to_core (value);
endfunction
