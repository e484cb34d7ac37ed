function text = short_number (value)
  ## A label: a small power of two as such, and otherwise four digits or, if only that is exact, a fraction.
  [fraction, exponent] = log2 (value);
  [above, below] = rat (value, eps (value));
  text = sprintf ("%.4g", value);
  if (fraction == 0.5 && exponent < -4)
    text = sprintf ("2^%d", exponent - 1);
  elseif (str2double (sprintf ("%.2g", value)) != value && below < 1e4 && value == above / below)
    text = sprintf ("%d/%d", above, below);
  endif
endfunction
