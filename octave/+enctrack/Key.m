classdef Key < enctrack.internal.Handle
  ## KEY = enctrack.Key (PATH, ROLE)
  ##
  ## One party's key, from enctrack.keygen or from disk.  PATH is a key file or the
  ## folder of all three, and ROLE is "encryptor", "controller" or "actuator".
  ##
  ## The secret stays in the C core, and is wiped when the object goes.  The
  ## properties are role and cipher.
  ##
  ## Example:
  ##   folder = tempname ();
  ##   enctrack.keygen (enctrack.design (enctrack.example ("deadbeat")), folder);
  ##   key = enctrack.Key (folder, "actuator")

  properties (SetAccess = private)
    role = "";
    cipher = "";
  endproperties

  methods
    function self = Key (source, role)
      if (nargin == 1 && iscell (source))  # a new handle from keygen
        id = source{1};
      elseif (nargin == 2 && ischar (source))
        id = __enctrack__ ("load_key", tilde_expand (source), role);
      else
        error ("enctrack:input:badValue", "enctrack.Key takes a file or a folder, and a role.");
      endif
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
