function handle = new_figure (width, height, visible)
  ## A figure of that many pixels.  gnuplot draws one that is only for a file, since it needs neither a
  ## display nor Ghostscript.  Without a display every figure is such.
  toolkits = available_graphics_toolkits ();
  has_window = any (strcmp (toolkits, "qt")) && have_window_system ();
  if (! has_window || (! visible && any (strcmp (toolkits, "gnuplot"))))
    warning ("off", "Octave:gnuplot-graphics");
    before = graphics_toolkit ("gnuplot");
    if (has_window)
      restorer = onCleanup (@() graphics_toolkit (before));
    endif
    visible = false;
  endif
  handle = figure ("visible", merge (visible, "on", "off"), "position", [40, 40, width, height]);
endfunction
