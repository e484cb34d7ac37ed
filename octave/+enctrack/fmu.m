function fmu (d, file, varargin)
  ## enctrack.fmu (D, FILE)
  ## enctrack.fmu (D, FILE, "fmi", 3)
  ## enctrack.fmu (D, FILE, "fmi", 3, "block", NAME, "keys", FOLDER)
  ##
  ## Write the controller of the design D as an FMU, the file by which Simulink,
  ## OpenModelica and others import a block.  "fmi" is the version of the standard,
  ## 2 or 3.  "block" writes the sensor, reference, cloud or actuator alone, with its
  ## key from the FOLDER of enctrack.deploy.  No file is replaced unless "force" is
  ## true.  The FMU holds secret keys.  This needs the enctrack command, which the
  ## Octave package does not bring.
  ##
  ## Example:
  ##   enctrack.fmu (enctrack.design (struct ("controller", 2, "Ts", 0.1, "range", 10)), [tempname() ".fmu"]);
  ##
  ## See also: enctrack.deploy.

  [options, unknown] = enctrack.internal.take_options (
    varargin, struct ("fmi", 2, "block", "", "keys", "", "force", false));
  if (nargin < 2 || ! isa (d, "enctrack.LoopDesign") || ! (ischar (file) && isrow (file))
      || ! isempty (unknown) || ! ischar (options.block) || ! ischar (options.keys))
    error ("enctrack:input:badValue", "%s", ["enctrack.fmu takes a design from enctrack.design, ", ...
           "a file, and then \"fmi\", \"block\", \"keys\" and \"force\"."]);
  endif
  folder = tempname ();
  model = fullfile (folder, "model.json");
  words = {find_command(), "fmu", model, "--out", tilde_expand(file), "--fmi", num2str(options.fmi)};
  for name = {"block", "keys"}
    if (! isempty (options.(name{1})))
      words(end+1:end+2) = {["--" name{1}], tilde_expand(options.(name{1}))};
    endif
  endfor
  if (options.force)
    words{end+1} = "--force";
  endif
  mask = umask (77); # the model has the gains
  unwind_protect
    mkdir (folder);
    d.save (model);
    [status, said] = system ([sprintf("'%s' ", strrep (words, "'", "'\\''"){:}), "2>&1 >/dev/null"]);
  unwind_protect_cleanup
    umask (mask);
    [~] = unlink (model);
    [~] = rmdir (folder);
  end_unwind_protect
  if (status != 0)
    error ("enctrack:fmu:failed", "%s", regexp (strtrim (said), '[^\n]*$', "match", "once")(11:end));
  endif
  limit = regexp (said, 'This FMU is[^\n]*', "match", "once");
  if (! isempty (limit))
    warning ("off", "backtrace", "local");
    warning ("enctrack:fmu:linuxAlone", "%s", limit);
  endif
endfunction

function command = find_command ()
  ## That of this toolbox's own build or installation comes first.
  home = fileparts (which ("__enctrack__"));
  places = strcat (home, {"/../bin", "/../../../bin", "/../../../../bin"});
  command = file_in_path (strjoin ([places, {getenv("PATH")}], pathsep ()), "enctrack");
  if (isempty (command))
    error ("enctrack:design:unsupported",
           "enctrack.fmu needs the enctrack command. Install it, and put it on the PATH.");
  endif
endfunction
