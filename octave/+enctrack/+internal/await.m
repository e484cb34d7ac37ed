function await (advance)
  ## Calls [ENDED, TEXT, WATCHED] = ADVANCE () until it has ended, and shows TEXT once that takes
  ## long.  Octave sees Ctrl-C between the calls.
  started = tic ();
  shown = false;
  unwind_protect
    do
      [ended, text, watched] = advance ();
      if (! ended && ! enctrack.internal.progress (text) && watched && toc (started) > 1)
        fprintf (stderr, "\r%-60s", text);
        shown = true;
      endif
    until (ended)
  unwind_protect_cleanup
    if (shown)
      fprintf (stderr, "\r%60s\r", "");
    endif
  end_unwind_protect
endfunction
