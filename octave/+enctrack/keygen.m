function keys = keygen (d, folder, varargin)
  ## KEYS = enctrack.keygen (D)
  ## KEYS = enctrack.keygen (D, FOLDER)
  ## KEYS = enctrack.keygen (D, FOLDER, "force", true)
  ##
  ## Make fresh keys for the design D: KEYS.encryptor for the sensor and the
  ## reference, KEYS.controller, which cannot decrypt, and KEYS.actuator.
  ##
  ## With FOLDER, also save them there, as the command "enctrack keygen" does.
  ## No file is replaced unless "force" is true.  enctrack.Key reads one back.
  ##
  ## Example:
  ##   d = enctrack.design (enctrack.example ("deadbeat"));
  ##   keys = enctrack.keygen (d)

  [options, unknown] = enctrack.internal.take_options (varargin, struct ("force", false));
  if (nargin < 1 || ! isa (d, "enctrack.LoopDesign") || ! isempty (unknown)
      || (nargin > 1 && ! (ischar (folder) && isrow (folder))))
    error ("enctrack:input:badValue",
           "enctrack.keygen takes a design from enctrack.design, and then a folder and \"force\".");
  elseif (nargin < 2)
    folder = "";
  endif
  [encryptor, controller, actuator] = __enctrack__ ("keygen", d.id, tilde_expand (folder),
                                                    options.force);
  keys.encryptor = enctrack.Key ({encryptor});
  keys.controller = enctrack.Key ({controller});
  keys.actuator = enctrack.Key ({actuator});
endfunction

%!test
%! keys = enctrack.keygen (enctrack.design (enctrack.example ("deadbeat")));
%! assert ({keys.controller.role, keys.controller.cipher}, {"controller", "joye-libert"});
