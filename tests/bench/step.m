## Prints the microseconds of a step, for the argument "whole" or "separate".
pkg load control
c = enctrack.encrypted (pid (2, 1, 0.1, 0.02), "Ts", 0.01, "range", 10);
[sensor, reference, cloud, actuator] = deal (c.sensor, c.reference, c.cloud, c.actuator);
whole = strcmp (argv (){end}, "whole");
for turn = 1:5
  clock = tic ();
  for k = 1:400
    if (whole)
      u = c.step (1, 1);
    else
      u = actuator.step (cloud.step (sensor.step (1), reference.step (1)));
    endif
  endfor
  times(turn) = toc (clock) / 400;
endfor
printf ("%.1f\n", 1e6 * min (times));
