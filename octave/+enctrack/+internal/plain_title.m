function plain_title (axis_handle, text)
  ## A title that stays text. gnuplot would run backquotes as a command, and end at a quote.
  text(text < " " | text == "`" | text == "\"" | text == "\\" | text == "@") = " ";
  title (axis_handle, text, "interpreter", "none");
endfunction
