function steps = check_steps (steps)
  ## A count of steps as a double, or an error.
  if (! (isnumeric (steps) && isscalar (steps) && isreal (steps) && steps >= 1
         && steps == fix (steps) && steps <= flintmax ()))
    error ("enctrack:input:badValue", "The number of steps must be a positive whole number.");
  endif
  steps = full (double (steps));
endfunction
