classdef Reference < enctrack.internal.Block
  ## REF = enctrack.Reference (D, KEYS.encryptor)
  ##
  ## Quantises and encrypts the exosystem's state v, of which the reference is
  ## r = E v.  It has the methods of enctrack.Sensor.
  ##
  ## Example:
  ##   d = enctrack.design (enctrack.example ("deadbeat"));
  ##   keys = enctrack.keygen (d);
  ##   ref = enctrack.Reference (d, keys.encryptor);
  ##   c = ref.step ([1.3; 0.3]);

  methods
    function self = Reference (varargin)
      self.open (varargin{:});
    endfunction

    function frame = output (self, v)
      frame = __enctrack__ ("encrypt", self.id, enctrack.internal.to_core (v));
    endfunction

    function frame = step (self, v)
      if (isobject (v))
        v = enctrack.internal.to_core (v);
      endif
      frame = __enctrack__ ("encrypt_step", self.id, v);
    endfunction

    function join_run (self, run)
      __enctrack__ ("join_run", self.id, run);
    endfunction
  endmethods
endclassdef
