classdef Handle < handle
  ## The owner of one object in the C core.

  properties (SetAccess = protected, Hidden = true)
    id = 0;
  endproperties

  methods
    function self = Handle (id)
      if (nargin > 0)
        self.id = id;
      endif
    endfunction

    function delete (self)
      __enctrack__ ("release", self.id);
    endfunction
  endmethods
endclassdef
