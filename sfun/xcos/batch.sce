// What batch.sh runs: the loader, and then the user's script.
exec(fullfile(getenv("ENCTRACK_TOOLBOX"), "loader.sce"), -1);

// Nobody is there to close a box, so Xcos would wait for ever.
enctrack_protection = funcprot(0);
function button = messagebox(text, varargin)
    error(strcat(text, " "));
endfunction
funcprot(enctrack_protection);
clear enctrack_protection

exec(getenv("ENCTRACK_SCRIPT"), -1);
