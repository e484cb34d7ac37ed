classdef Controller < enctrack.internal.Block
  ## CLOUD = enctrack.Controller (D, KEYS.controller)
  ##
  ## The controller, which computes on ciphertexts and cannot decrypt them.
  ## cloud.step (FROM_SENSOR, FROM_REFERENCE) returns the ciphertext for the
  ## actuator.  It also has output, update and reset, as enctrack.Sensor does.
  ##
  ## A controller that reads y alone takes no FROM_REFERENCE.  With max_outage,
  ## [] stands for a frame that was lost.
  ##
  ## Example:
  ##   d = enctrack.design (enctrack.example ("deadbeat"));
  ##   keys = enctrack.keygen (d);
  ##   sens = enctrack.Sensor (d, keys.encryptor);
  ##   ref = enctrack.Reference (d, keys.encryptor);
  ##   cloud = enctrack.Controller (d, keys.controller);
  ##   c = cloud.step (sens.step ([-0.9; -0.1]), ref.step ([1.3; 0.3]));

  methods
    function self = Controller (varargin)
      self.open (varargin{:});
    endfunction

    function frame = output (self, from_sensor, from_reference = [])
      frame = __enctrack__ ("control", self.id, enctrack.internal.to_core (from_sensor),
                            enctrack.internal.to_core (from_reference));
    endfunction

    function frame = step (self, from_sensor, from_reference = [])
      if (isobject (from_sensor) || isobject (from_reference))
        self.output (from_sensor, from_reference);  # which refuses it
      endif
      frame = __enctrack__ ("control_step", self.id, from_sensor, from_reference);
    endfunction
  endmethods
endclassdef
