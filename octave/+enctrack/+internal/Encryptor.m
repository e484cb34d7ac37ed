classdef Encryptor < enctrack.internal.Block
  ## What the sensor and the reference share.

  methods
    function frame = output (self, sample)
      frame = __enctrack__ ("encrypt", self.id, enctrack.internal.to_core (sample));
    endfunction

    function frame = step (self, sample)
      if (isobject (sample))
        sample = enctrack.internal.to_core (sample);
      endif
      frame = __enctrack__ ("encrypt_step", self.id, sample);
    endfunction

    function join_run (self, run)
      __enctrack__ ("join_run", self.id, run);
    endfunction
  endmethods
endclassdef
