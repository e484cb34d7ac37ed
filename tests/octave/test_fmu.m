## enctrack.fmu.  tests/fmi runs the FMUs themselves.

%!shared d, file
%! d = enctrack.design (struct ("controller", 2, "Ts", 0.1, "range", 10));
%! file = [tempname() " it's.fmu"];
%! warning ("off", "enctrack:fmu:linuxAlone");

%!test
%! keys = tempname ();
%! enctrack.deploy (enctrack.design (struct ("controller", 3, "Ts", 0.1, "range", 10), "verify", true), keys);
%! fail ("enctrack.fmu (d, file, 'keys', keys)", "not deployed from this model");
%! enctrack.fmu (d, file, "fmi", 3);
%! assert (stat (file).modestr(1:10), "-rw-------");
%! assert (! isempty (strfind (fileread (file), "-linux/enctrack.so")));
%! fail ("enctrack.fmu (d, file)", "exists");
%! enctrack.fmu (d, file, "force", true);
%! assert (! isempty (strfind (fileread (file), "linux64/enctrack.so")));
%! unlink (file);
%! confirm_recursive_rmdir (false, "local");
%! rmdir (keys, "s");

%!error <needs --fmi 3> enctrack.fmu (d, file, "block", "cloud")
%!error id=enctrack:input:badValue enctrack.fmu (1, file)
