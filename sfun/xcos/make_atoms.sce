// Compiles the macros of the folder that atoms.cmake has assembled into a library.
genlib("enctracklib", fullfile(getenv("ENCTRACK_ATOMS"), "macros"), %t);
