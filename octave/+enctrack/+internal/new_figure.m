function handle = new_figure (width, height, visible)
  ## A figure of that many pixels. Without a display it is hidden, and gnuplot draws it.
  if (! any (strcmp (available_graphics_toolkits (), "qt")) || ! have_window_system ())
    warning ("off", "Octave:gnuplot-graphics");
    graphics_toolkit ("gnuplot");
    visible = false;
  endif
  handle = figure ("visible", merge (visible, "on", "off"), "position", [40, 40, width, height]);
endfunction
