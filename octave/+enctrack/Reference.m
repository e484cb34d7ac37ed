classdef Reference < enctrack.internal.Encryptor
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
  endmethods
endclassdef
