function save_figure (handle, file)
  ## Writes a PNG beside FILE and then renames it, so that a failure spoils no earlier picture.
  file = make_absolute_filename (tilde_expand (file));
  draft = [tempname(fileparts (file), "enctrack-") ".png"];
  pixels = get (handle, "position")(3:4);
  unwind_protect
    if (isfolder (fileparts (file)))
      render (handle, draft, pixels);
    endif
    if (! is_whole_png (draft) || rename (draft, file) != 0)
      error ("enctrack:file:write", "Cannot write %s.", file);
    endif
  unwind_protect_cleanup
    [~] = unlink (draft);
  end_unwind_protect
endfunction

function render (handle, file, pixels)
  if (strcmp (graphics_toolkit (handle), "gnuplot"))
    ## print would want Ghostscript, and scale the fonts with the width.
    set (0, "currentfigure", handle);
    drawnow (sprintf ("pngcairo size %d,%d", pixels), file);
  else
    print (handle, file, "-dpng", sprintf ("-S%d,%d", pixels));
  endif
endfunction

function whole = is_whole_png (file)
  whole = isfile (file) && ! isempty (strfind (fileread (file)(max (1, end - 11):end), "IEND"));
endfunction
