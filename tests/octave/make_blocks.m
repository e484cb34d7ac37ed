function b = make_blocks (name, varargin)
  ## The six blocks of an example's loop.
  warning ("off", "enctrack:design:warning", "local");
  b.d = enctrack.design (enctrack.example (name), varargin{:});
  b.keys = enctrack.keygen (b.d);
  b.sens = enctrack.Sensor (b.d, b.keys.encryptor);
  b.ref = enctrack.Reference (b.d, b.keys.encryptor);
  b.cloud = enctrack.Controller (b.d, b.keys.controller);
  b.act = enctrack.Actuator (b.d, b.keys.actuator);
  b.plant = enctrack.Plant (b.d);
  b.exo = enctrack.Exosystem (b.d);
endfunction
