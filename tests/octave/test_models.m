%!test  # the paper's demo checks itself, and saves a picture
%! setenv ("ENCTRACK_FIGURE", [tempname() ".png"]);
%! text = evalc ("source ('models/paper_demo.m')");
%! assert (! isempty (strfind (text, "previous at step 4, centred at step 4")));
%! assert (size (imread (getenv ("ENCTRACK_FIGURE")))(1:2), [420, 1350]);
%! unlink (getenv ("ENCTRACK_FIGURE"));

%!test  # the nonlinear tank settles, and its pumps keep their limits
%! setenv ("ENCTRACK_FIGURE", [tempname() ".png"]);
%! evalc ("source ('models/nonlinear_tank.m')");
%! assert (final_error < 1e-3);
%! assert (max (inputs(:)), 6);
%! unlink (getenv ("ENCTRACK_FIGURE"));

%!test  # a struct gives what the file gives
%! model = struct ("A", [0, 0; 0, 0.5], "B", int8 ([1, -1; 0, 2]), "C", single ([0.1, 1; 0, 0.1]),
%!                 "S", sparse ([1.5, 2; 0, 1]), "K", "[0 -1/4; 0 -1/4]", "L", [0, 0; 0, 5],
%!                 "bounds", struct ("x0", 2, "v0", enctrack.Exact (2)));
%! d = enctrack.design (model);
%! assert (d.residual_bound, 6822.5);

%!test  # continuous systems are sampled, and the loop is the one that lsim finds
%! pkg load control
%! plant = tf (1, [1, 3, 2]);
%! controller = tf ([2, 3], [1, 0]);
%! run = enctrack.simulate (plant, 200, "Ts", 0.1, "controller", controller, "S", 1,
%!                          "gamma", 1, "tolerance", 1e-8, "cipher", "none");
%! loop = feedback (c2d (plant, 0.1) * c2d (controller, 0.1));
%! assert (run.y, lsim (loop, ones (200, 1)), 1e-4);
%! fail ("enctrack.design (plant, 'S', 1)", "needs Ts");
%! fail ("enctrack.design (c2d (plant, 1), 'S', 1, 'Ts', 2)", "sample time of 1");
%! fail ("enctrack.design (ss (0.5, 1, 1, 1, 1), 'controller', 0.1, 'range', 2)", "algebraic loop");

%!test  # the default gains are those of the control package
%! pkg load control
%! model = jsondecode (fileread (enctrack.example ("batch_reactor")));
%! d = enctrack.design (model, "K", [], "L", []);
%! assert (d.K, -dlqr (model.A, model.B, eye (4), eye (2)), 1e-9);
%! assert (d.L, dlqr (model.A', model.C', eye (4), eye (2))', 1e-9);

%!test  # a name is only ever text
%! marker = tempname ();
%! file = [tempname() ".png"];
%! name = sprintf ("a_b \"`touch %s`\"; system 'touch %s'\n\\", marker, marker);
%! plot (enctrack.simulate (enctrack.example ("deadbeat"), 5, "name", name), file);
%! assert ([isfile(file), isfile(marker)], [true, false]);
%! unlink (file);

%!error id=enctrack:file:write plot (enctrack.simulate (enctrack.example ("deadbeat"), 5), "/dev/null/a.png")
%!error <A: Entry \(1,1\) is NaN> enctrack.design (struct ("A", NaN))
%!error id=enctrack:file:read enctrack.design ("absent.json")
%!error id=enctrack:input:badValue enctrack.design (enctrack.example ("paper"), "gamma")
%!error id=enctrack:input:badValue enctrack.simulate (enctrack.example ("deadbeat"), -1)
