function [result, remark] = run_loop (d, steps, keep_going)
  ## The enctrack.Run of a design, with no warning if it fails; and what may surprise in it.
  loop = enctrack.internal.Handle (__enctrack__ ("loop", d.id));
  slices = {};
  ended = false;
  while (steps > 0 && ! ended)
    [slice, outcome, ended] = __enctrack__ ("advance_loop", loop.id, steps, keep_going);
    slices{end + 1} = slice;
    steps -= columns (slice);
    if (steps > 0)
      enctrack.internal.progress (sprintf ("%d steps to go", steps));
    endif
  endwhile
  result = enctrack.Run (d.report, [slices{:}]', outcome);
  remark = outcome.warning;
endfunction
