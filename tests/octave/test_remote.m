%!shared d, folder, command
%! d = enctrack.design (enctrack.example ("quadruple_tank"), "cipher", "lwe");
%! folder = tempname ();
%! command = fullfile (getenv ("ENCTRACK_BUILD"), "bin", "enctrack");
%! enctrack.keygen (d, folder);

%!error id=enctrack:file:exists enctrack.keygen (d, folder)
%!error id=enctrack:key:wrong enctrack.Key (fullfile (folder, "actuator.key"), "controller")
%!error <not one of> enctrack.Key (folder, "cloud")
%!error <not an endpoint> enctrack.RemoteController (d, enctrack.Key (folder, "encryptor"), "here")

%!test  # a remote controller gives the local one's u, and its silence the safe action
%! d.export_controller (fullfile (folder, "law.json"));
%! endpoint = ["ipc://" folder "/socket"];
%! server = system (sprintf ("exec '%s' serve %s/law.json --key %s --listen %s >/dev/null 2>&1",
%!                           command, folder, folder, endpoint), false, "async");
%! unwind_protect
%!   encryptor = enctrack.Key (folder, "encryptor");
%!   sens = enctrack.Sensor (d, encryptor);
%!   ref = enctrack.Reference (d, encryptor);
%!   cloud = enctrack.RemoteController (d, encryptor, endpoint, "deadline", 30);
%!   act = enctrack.Actuator (d, enctrack.Key (folder, "actuator"));
%!   plant = enctrack.Plant (d);
%!   exo = enctrack.Exosystem (d);
%!   for k = 1:50
%!     u(k, :) = act.step (cloud.step (sens.step (plant.output ()), ref.step (exo.step ())));
%!     plant.update (u(k, :));
%!   endfor
%!   local = enctrack.simulate (d, 50, "cipher", "none");
%!   assert (u, local.u);
%! unwind_protect_cleanup
%!   kill (server, SIG ().TERM);
%!   waitpid (server);
%! end_unwind_protect
%! silent = enctrack.RemoteController (d, encryptor, endpoint, "deadline", 0.05);
%! sens.reset ();
%! ref.reset ();
%! fail ("silent.step (sens.step ([0; 0]), ref.step ([0; 1]))", "deadline of 0.05 s");
%! [held, status] = act.miss ();
%! assert ({held', status}, {u(end, :), "fault"});
%! confirm_recursive_rmdir (false);
%! rmdir (folder, "s");
