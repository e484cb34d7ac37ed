// What batch.sh runs: the loader, and then the user's script.

// Nobody is there to close a box, so Xcos would wait for ever.
enctrack_protection = funcprot(0);
function button = messagebox(text, varargin)
    error(strcat(text, " "));
endfunction
funcprot(enctrack_protection);
clear enctrack_protection

enctrack_failed = execstr(["exec(fullfile(getenv(""ENCTRACK_TOOLBOX""), ""loader.sce""), -1);"; ..
    "exec(getenv(""ENCTRACK_SCRIPT""), -1);"], "errcatch", "m") <> 0;
if enctrack_failed then
    [enctrack_message, enctrack_number, enctrack_line, enctrack_place] = lasterror();
    mprintf("(at line %d %s)\n", enctrack_line, enctrack_place);
end
mputl(msprintf("%d %d", bool2s(enctrack_failed), getpid()), getenv("ENCTRACK_VERDICT"));
exit(bool2s(enctrack_failed));
