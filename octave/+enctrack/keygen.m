function keys = keygen (d)
  ## KEYS = enctrack.keygen (D)
  ##
  ## Make fresh keys for the design D: KEYS.encryptor for the sensor and the
  ## reference, KEYS.controller, which cannot decrypt, and KEYS.actuator.
  ##
  ## Example:
  ##   d = enctrack.design (enctrack.example ("deadbeat"));
  ##   keys = enctrack.keygen (d)
  if (nargin < 1 || ! isa (d, "enctrack.LoopDesign"))
    error ("enctrack:input:badValue", "enctrack.keygen takes a design from enctrack.design.");
  endif
  [encryptor, controller, actuator] = __enctrack__ ("keygen", d.id);
  keys.encryptor = enctrack.Key ({encryptor});
  keys.controller = enctrack.Key ({controller});
  keys.actuator = enctrack.Key ({actuator});
endfunction

%!test
%! keys = enctrack.keygen (enctrack.design (enctrack.example ("deadbeat")));
%! assert ({keys.controller.role, keys.controller.cipher}, {"controller", "joye-libert"});
