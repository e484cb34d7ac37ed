function heard = progress (text)
  ## Tells the listener how long work is going, and returns whether there is one.  The listener may
  ## raise an error to stop the work.  A function handle in place of TEXT sets it, and [] removes it.
  persistent listener = [];
  if (! ischar (text))
    listener = text;
  elseif (! isempty (listener))
    listener (text);
  endif
  heard = ! isempty (listener);
endfunction
