# Writes the man page from the program's own help. Takes PROGRAM, PAGE and VERSION.
execute_process(COMMAND ${PROGRAM} --help OUTPUT_VARIABLE text COMMAND_ERROR_IS_FATAL ANY)
string(REPLACE "-" "\\-" text "${text}")
file(WRITE ${PAGE} ".TH ENCTRACK\\-PARTY 1 \"\" \"enctrack ${VERSION}\"\n.SH NAME\n"
  "enctrack\\-party \\- run an encrypted control loop on a real clock\n"
  ".SH SYNOPSIS\n.nf\n${text}.fi\n.SH SEE ALSO\n.BR enctrack (1),\nand deployment.md in the manual.\n")
