%!test
%! run = enctrack.simulate ("models/industry/slow_valve.json", 50);
%! for format = {"png", "pdf", "svg", "eps"; "PNG", "%PDF", "<svg", "%!PS"}
%!   file = [tempname() "." format{1}];
%!   plot (run, file);
%!   content = fileread (file);
%!   unlink (file);
%!   assert (! isempty (strfind (content(1:400), format{2})));
%!   assert (isempty (strfind (content, "/Subtype /Image")) && isempty (strfind (content, "<image")));
%!   if (strcmp (format{1}, "svg"))
%!     assert (! isempty (strfind (content, "time, s")) && ! isempty (strfind (content, "limits")));
%!   endif
%! endfor
%! fail ("plot (run, [tempname() '.jpg'])", "must end in");
