%!shared files
%! files = glob ("octave/+enctrack/*.m")';

%!test  # the test blocks that ship with the toolbox
%! total = 0;
%! for file = files(cellfun (@(file) ! isempty (strfind (fileread (file), "\n%!")), files))
%!   [passed, count] = test (file{1}, "quiet", stdout);
%!   assert (passed, count);
%!   total += count;
%! endfor
%! assert (total >= 15);

%!function run_example (code)
%!  evalc (code);
%!endfunction

%!test  # every function and class has help, with an example that runs
%! warning ("off", "enctrack:design:warning", "local");
%! assert (numel (files) >= 18);
%! for file = files
%!   [~, name] = fileparts (file{1});
%!   code = regexp (help (["enctrack." name]), 'Example:\n(.*?)(\n *\n|$)', "tokens", "once");
%!   assert (! isempty (code), "%s has no example", name);
%!   run_example (code{1});
%! endfor

%!test  # both plots save without a display, and a name stays text
%! file = [tempname() ".png"];
%! trap = tempname ();
%! model = {enctrack.example("quadruple_tank"), "cipher", "none", ...
%!          "name", ["a_b^c \\alpha \"; `touch " trap "` '%s"]};
%! for result = {enctrack.simulate(model{1}, 50, model{2:end}), ...
%!               enctrack.sweep(model{1}, [0.5, 0.9], [2^-20, 1], 50, model{2:end}), ...
%!               enctrack.sweep(model{1}, 2, 1, 50, model{2:end})}
%!   plot (result{1}, file);
%!   assert (stat (file).size > 5000);
%!   unlink (file);
%! endfor
%! assert (! isfile (trap));
