function handle = make_figure (width, height, draw, file)
  ## Calls DRAW in a new figure.  With a FILE, it saves the figure there and closes it.
  if (nargin > 3)
    enctrack.internal.figure_format (file);
  endif
  handle = enctrack.internal.new_figure (width, height, nargin < 4);
  if (nargin > 3)
    closer = onCleanup (@() close (handle));
  endif
  draw ();
  if (nargin > 3)
    enctrack.internal.save_figure (handle, file);
  endif
endfunction
