function run_blocks (file)
  ## Runs the test blocks of a file, and fails unless there are some and all pass.
  [passed, total] = test (file, "quiet", stdout);
  printf ("%s: %d passed, %d failed\n", "octave", passed, total - passed);
  exit (total == 0 || passed != total);
endfunction
