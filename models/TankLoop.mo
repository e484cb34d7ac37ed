model TankLoop "A continuous tank under the encrypted PI of tank_pi.json"
  enctrack_me_FMU controller;
  parameter Real lag = 0.1 / log(2) "so that the level halves in a sample";
  Real level(start = 0, fixed = true);
equation
  lag * der(level) = controller.u1 - level;
  controller.y1 = level;
  controller.r1 = 1;
  annotation(experiment(StopTime = 4, Tolerance = 1e-10));
end TankLoop;
