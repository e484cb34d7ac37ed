function save_figure (handle, file)
  ## Writes a picture beside FILE and then renames it, so that a failure spoils no earlier one.
  format = enctrack.internal.figure_format (file);
  file = make_absolute_filename (tilde_expand (file));
  draft = [tempname(fileparts (file), "enctrack-") "." format.name];
  pixels = get (handle, "position")(3:4);
  unwind_protect
    if (isfolder (fileparts (file)))
      render (handle, draft, format, pixels);
    endif
    whole = isfile (draft) && ! isempty (strfind (fileread (draft)(max (1, end - 31):end), format.ending));
    if (! whole || rename (draft, file) != 0)
      error ("enctrack:file:write", "Cannot write %s.", file);
    endif
  unwind_protect_cleanup
    [~] = unlink (draft);
  end_unwind_protect
endfunction

function render (handle, file, format, pixels)
  if (strcmp (graphics_toolkit (handle), "gnuplot"))
    ## print would want Ghostscript, and scale the fonts with the width.
    set (0, "currentfigure", handle);
    drawnow (sprintf (format.terminal, pixels * format.scale), file);
  else
    print (handle, file, ["-d" format.device], sprintf ("-S%d,%d", pixels));
  endif
endfunction
