classdef RemoteController < enctrack.internal.Block
  ## CLOUD = enctrack.RemoteController (D, KEYS.encryptor, ENDPOINT)
  ## CLOUD = enctrack.RemoteController (D, KEYS.encryptor, ENDPOINT, "deadline", SECONDS)
  ##
  ## Stands in for enctrack.Controller, and uses the controller that the command
  ## "enctrack serve" runs at ENDPOINT.  The keys must come from the same keygen.
  ##
  ## Of several endpoints between commas, the next takes over when one dies.
  ##
  ## With max_outage, a step that gets no answer within the deadline, 2 s by
  ## default, makes the actuator late.  Without, it raises enctrack:net:deadline;
  ## to go on, call cloud.update () and act.miss ().
  ##
  ## Example:
  ##   d = enctrack.design (enctrack.example ("deadbeat"));
  ##   keys = enctrack.keygen (d);
  ##   cloud = enctrack.RemoteController (d, keys.encryptor, ["ipc://" tempname()]);

  methods
    function self = RemoteController (d, key, endpoint, varargin)
      [options, unknown] = enctrack.internal.take_options (varargin, struct ("deadline", 0));
      if (nargin < 3 || ! isa (d, "enctrack.LoopDesign") || ! isa (key, "enctrack.Key")
          || ! isempty (unknown))
        error ("enctrack:input:badValue", ["enctrack.RemoteController takes a design, the ", ...
                                           "encryptor key, an endpoint, and then \"deadline\"."]);
      endif
      self.id = __enctrack__ ("RemoteController", d.id, key.id, endpoint, options.deadline);
    endfunction

    function frame = output (self, from_sensor, from_reference = [])
      frame = __enctrack__ ("control", self.id, enctrack.internal.to_core (from_sensor),
                            enctrack.internal.to_core (from_reference));
    endfunction
  endmethods
endclassdef
