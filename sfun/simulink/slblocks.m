function browser = slblocks()
% SLBLOCKS Lists the library that build_enctrack_library writes in the Library Browser.
browser.Browser = struct('Library', 'enctrack_library', 'Name', 'Encrypted control');
end
