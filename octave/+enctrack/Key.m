classdef Key < enctrack.internal.Handle
  ## One party's key, from enctrack.keygen.  The secret stays in the C core, and
  ## is wiped when the object goes.  It has the properties role and cipher.
  ##
  ## Example:
  ##   keys = enctrack.keygen (enctrack.design (enctrack.example ("deadbeat")));
  ##   keys.actuator.role

  properties (SetAccess = private)
    role = "";
    cipher = "";
  endproperties

  methods
    function self = Key (source)
      ## keygen passes a new handle, in a cell.
      id = source{1};
      [role, cipher] = __enctrack__ ("describe_key", id);
      self.id = id;
      self.role = role;
      self.cipher = cipher;
    endfunction

    function disp (self)
      printf ("  %s key for %s\n", self.role, self.cipher);
    endfunction
  endmethods
endclassdef
