classdef Sensor < enctrack.internal.Encryptor
  ## SENS = enctrack.Sensor (D, KEYS.encryptor)
  ##
  ## Quantises and encrypts the plant's output.
  ##
  ##   c = sens.output (y)   the ciphertext, a uint8 column; changes no state
  ##   sens.update ()        makes the last output final, and ends the sample
  ##   c = sens.step (y)     output, then update
  ##   sens.reset ()         back to step 0
  ##   sens.join_run (run)   joins the run that the actuator's share_run gave
  ##
  ## y is a real row or column of any numeric class, or an enctrack.Exact.
  ##
  ## Example:
  ##   d = enctrack.design (enctrack.example ("deadbeat"));
  ##   keys = enctrack.keygen (d);
  ##   sens = enctrack.Sensor (d, keys.encryptor);
  ##   c = sens.step ([-0.9; -0.1]);

  methods
    function self = Sensor (varargin)
      self.open (varargin{:});
    endfunction
  endmethods
endclassdef
