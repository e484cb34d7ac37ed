function text = short_number (value)
  ## A label: a small power of two as such, and otherwise four digits or, if only that is exact, 1/n.
  [fraction, exponent] = log2 (value);
  text = sprintf ("%.4g", value);
  if (fraction == 0.5 && exponent < -1)
    text = sprintf ("2^%d", exponent - 1);
  elseif (str2double (text) != value && value == 1 / round (1 / value) && value > 1e-4)
    text = sprintf ("1/%d", round (1 / value));
  endif
endfunction
