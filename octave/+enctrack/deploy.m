function deploy (d, folder, varargin)
  ## enctrack.deploy (D, FOLDER)
  ## enctrack.deploy (D, FOLDER, "force", true)
  ##
  ## Make fresh keys for the design D, and write a folder for each party:
  ## FOLDER/sensor, FOLDER/reference, FOLDER/cloud and FOLDER/actuator.  Each holds
  ## that party's key and parameters, and nothing else.  No file is replaced unless
  ## "force" is true.
  ##
  ## Example:
  ##   enctrack.deploy (enctrack.design (struct ("controller", 2, "range", 10), "verify", true), tempname ());
  ##
  ## See also: enctrack.RemoteController.

  [options, unknown] = enctrack.internal.take_options (varargin, struct ("force", false));
  if (nargin < 2 || ! isa (d, "enctrack.LoopDesign") || ! (ischar (folder) && isrow (folder))
      || ! isempty (unknown))
    error ("enctrack:input:badValue",
           "enctrack.deploy takes a design from enctrack.design, a folder, and then \"force\".");
  endif
  message = __enctrack__ ("deploy", d.id, tilde_expand (folder), options.force);
  if (! isempty (message))
    warning ("off", "backtrace", "local");
    warning ("enctrack:deploy:unverified", "%s", message);
  endif
endfunction
