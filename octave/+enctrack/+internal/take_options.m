function [options, rest] = take_options (pairs, options)
  ## Moves the name-value pairs that are fields of OPTIONS there, and returns the others.
  if (mod (numel (pairs), 2) != 0 || ! iscellstr (pairs(1:2:end)))
    error ("enctrack:input:badValue", "Options come in pairs of a name and a value.");
  endif
  rest = {};
  for i = 1:2:numel (pairs)
    if (isfield (options, pairs{i}))
      options.(pairs{i}) = pairs{i + 1};
    else
      rest(end + (1:2)) = pairs(i:i + 1);
    endif
  endfor
endfunction
